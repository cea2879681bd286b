// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef BARE_CHAIN_H
#define BARE_CHAIN_H

// Packets back to back through one error model, with no device around it.

#include "../support/run-plan.h"

#include "ns3/markov-named-channels.h"

#include <string>
#include <utility>
#include <vector>

namespace ns3::markov::example
{

struct BareChain
{
    std::string method; ///< the bit model's, or "packet"
    TimedChain channel; ///< it steps once a bit
    uint32_t packetBytes;

    /// The names of the states, in order, to measure them; with none, the model may jump over them.
    std::vector<std::string> states;
};

/// @return probability_STATE, sojourn_s_STATE, packet_error_rate, and for the bit model mean_ber
RunResult RunBareChain(const BareChain& settings, const RunPlan& plan);

/// @return each of those metrics with its exact value
std::vector<std::pair<std::string, double>> SolveBareChain(const BareChain& settings);

} // namespace ns3::markov::example

#endif // BARE_CHAIN_H
