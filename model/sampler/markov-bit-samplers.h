// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_BIT_SAMPLERS_H
#define MARKOV_BIT_SAMPLERS_H

// Three ways to find the wrong bits of a frame, all with the same distribution. Each walks through
// the frame and appends the positions in rising order.

#include "markov-chain-walker.h"

#include <cstdint>
#include <vector>

namespace ns3::markov::internal
{

/// One draw for each bit, and one for each step.
void SampleBitByBit(ChainWalker& walker, const FrameSteps& frame, std::vector<uint64_t>& errors);

/// One draw for each bit, and one for each change of state.
void SampleBySojourn(ChainWalker& walker, const FrameSteps& frame, std::vector<uint64_t>& errors);

/// One draw for each error, and about one for each change of state.
void SampleByGaps(ChainWalker& walker, const FrameSteps& frame, std::vector<uint64_t>& errors);

} // namespace ns3::markov::internal

#endif // MARKOV_BIT_SAMPLERS_H
