// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_CHAIN_RECIPES_H
#define MARKOV_CHAIN_RECIPES_H

// Two-state chains from the figures that users know. Each function throws std::invalid_argument,
// saying what is possible, if no chain has the figures asked for.

#include "markov-chain.h"

#include <cstdint>

namespace ns3::markov
{

/**
 * @param lossRate the share of packets lost; 1 is a link that is down, whose one burst never ends
 * @param meanBurst the mean number of packets lost in a row
 * @return a chain that steps once a packet, and loses exactly the packets sent in its bad state
 */
MarkovChain ChainFromLossAndBurst(double lossRate, double meanBurst);

/**
 * @param lossRate the share of packets lost; 1 is a link that is down, whose one burst never ends
 * @param meanBurst the mean number of packets lost in a row
 * @param packetBits the length of the packets, which follow one another without a gap
 * @return a chain that steps once a bit, and damages exactly the bits sent in its bad state
 */
MarkovChain ChainFromLossAndBurst(double lossRate, double meanBurst, uint64_t packetBits);

/// @return a chain that stays good and bad for these mean times, at stepRate steps a second
MarkovChain ChainFromMeanTimes(double meanGoodSeconds,
                               double meanBadSeconds,
                               double goodErrorRate,
                               double badErrorRate,
                               double stepRate);

} // namespace ns3::markov

#endif // MARKOV_CHAIN_RECIPES_H
