// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_NAMED_CHANNELS_H
#define MARKOV_NAMED_CHANNELS_H

#include "markov-chain.h"

#include <string>
#include <vector>

namespace ns3::markov
{

/// A chain on the time clock.
struct TimedChain
{
    MarkovChain chain;
    double stepRate;
    bool judgesPackets; ///< its error rates are for whole packets, not bits
};

/**
 * @return one of the parameter sets that Ebert and Willig use or list. State 0 is the good one.
 * @throws std::invalid_argument listing the names, for any other
 */
TimedChain GetNamedChannel(const std::string& name);

std::vector<std::string> GetChannelNames();

} // namespace ns3::markov

#endif // MARKOV_NAMED_CHANNELS_H
