// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_CHAIN_RECIPES_H
#define MARKOV_CHAIN_RECIPES_H

#include "markov-chain.h"

#include <cstdint>

namespace ns3::markov
{

/**
 * @defgroup markov-link-chain-figures Chains from loss figures
 * @ingroup markov-link-chains
 * Chains from the figures that users know. Each function throws std::invalid_argument, saying what
 * is possible, if no chain has the figures asked for.
 * @{
 */

/**
 * Make a chain that steps once a packet, and loses exactly the packets sent in its bad state.
 * @param lossRate the share of packets lost; 1 is a link that is down, whose one burst never ends
 * @param meanBurst the mean number of packets lost in a row
 */
MarkovChain ChainFromLossAndBurst(double lossRate, double meanBurst);

/**
 * Make a chain that steps once a bit, and damages exactly the bits sent in its bad state.
 * @param lossRate the share of packets lost; 1 is a link that is down, whose one burst never ends
 * @param meanBurst the mean number of packets lost in a row
 * @param packetBits the length of the packets, which follow one another without a gap
 */
MarkovChain ChainFromLossAndBurst(double lossRate, double meanBurst, uint64_t packetBits);

/**
 * @return a chain of packets with this loss and mean burst, whose longest burst is from 1 to 255
 *         packets. State k is the k-th loss in a row. Up to the longest, a burst goes on with a
 *         fixed probability.
 */
MarkovChain ChainFromCappedBursts(double lossRate, double meanBurst, uint32_t longestBurst);

/// @return the chain of packets with which ITU-T G.191 erases this share of the frames
MarkovChain ChainFromBellcore(double lossRate);

/// @return the mean burst that goes with the burst ratio of ITU-T G.107, which is 1 for random loss
double MeanBurstFromBurstRatio(double lossRate, double burstRatio);

/**
 * The figures of an RFC 3611 report, with the durations in packets.
 *
 * A burst begins and ends with a loss, holds at least two, and has fewer than Gmin deliveries in a
 * row. All else is gap.
 */
struct BurstsAndGaps
{
    static constexpr uint32_t USUAL_GMIN = 16; ///< the Gmin that RFC 3611 recommends

    double burstDensity; ///< the share of packets lost within bursts; a report has 256 times that
    double gapDensity;   ///< the share of packets lost within gaps
    double burstPackets; ///< the mean length of a burst
    double gapPackets;   ///< the mean length of a gap
};

/// @return a chain of packets whose loss has exactly these figures, at a Gmin from 1 to 127. State
/// 0 is the quiet one.
MarkovChain ChainFromBurstsAndGaps(const BurstsAndGaps& figures,
                                   uint32_t gmin = BurstsAndGaps::USUAL_GMIN);

/// @return a two-state chain with these mean sojourn times, at stepRate steps a second
MarkovChain ChainFromMeanTimes(double meanGoodSeconds,
                               double meanBadSeconds,
                               double goodErrorRate,
                               double badErrorRate,
                               double stepRate);

/// @}

} // namespace ns3::markov

#endif // MARKOV_CHAIN_RECIPES_H
