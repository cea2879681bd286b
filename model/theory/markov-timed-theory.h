// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_TIMED_THEORY_H
#define MARKOV_TIMED_THEORY_H

#include "ns3/markov-chain.h"

#include <cstdint>
#include <optional>

namespace ns3::markov
{

/**
 * @defgroup markov-link-timed-theory Packets on the time clock
 * @ingroup markov-link-theory
 * Exact results for equal packets on a stationary chain of bits, at any ratio of step to bit. The
 * functions throw std::invalid_argument for wrong input, if the chain has no single stationary
 * distribution, or if the sum would need too much time or memory.
 * @{
 */

/// Packets on the time clock, where a bit has the error rate of the step in which its middle lies.
struct TimedPackets
{
    uint64_t bits;      ///< the length of each packet
    double stepsPerBit; ///< StepRate over DataRate
    double gapSteps{0}; ///< from the end of one packet to the start of the next; need not be whole
    uint32_t correctableErrors{0}; ///< a packet with more wrong bits than this is lost

    /// How far into its step a packet begins, from 0 to below 1. By default all are equally likely.
    std::optional<double> phase{};
};

/// @return the probability that a packet has more wrong bits than are corrected
double TimedPacketErrorRate(const MarkovChain& chain, const TimedPackets& packets);

/// @return the probability that the packet after a lost one is lost; it throws if none is lost
double TimedLossAfterLoss(const MarkovChain& chain, const TimedPackets& packets);

/// @}

} // namespace ns3::markov

#endif // MARKOV_TIMED_THEORY_H
