// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef TRACE_BESIDE_MODEL_H
#define TRACE_BESIDE_MODEL_H

#include "../support/example-program.h"

#include "ns3/markov-chain.h"

#include <vector>

namespace ns3::markov::example
{

/// Add a trace's loss, bursts, gaps and autocorrelation to the table and the plot, with the chain's
/// as their theory.
void SetTraceBesideModel(Report& report, const std::vector<bool>& isLost, const MarkovChain& chain);

} // namespace ns3::markov::example

#endif // TRACE_BESIDE_MODEL_H
