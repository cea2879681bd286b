// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_FIT_STARTS_H
#define MARKOV_FIT_STARTS_H

// Where the search for the likeliest chain sets out from.

#include "ns3/markov-chain.h"

#include <vector>

namespace ns3::markov::internal
{

/// @return chains with about this loss rate, whose bad spells range from one packet to many
std::vector<MarkovChain> ListTwoStateStarts(double lossRate, std::size_t packets);

/// @return chains with one state more than this one, which is the best of its size
std::vector<MarkovChain> ListLargerStarts(const MarkovChain& smaller, std::size_t packets);

/// @return the same process, with a copy of one state as the last
MarkovChain DoubleState(const MarkovChain& chain, std::size_t state);

} // namespace ns3::markov::internal

#endif // MARKOV_FIT_STARTS_H
