// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_TIMED_FIT_H
#define MARKOV_TIMED_FIT_H

#include "markov-chain-fit.h"

#include <optional>
#include <vector>

namespace ns3::markov
{

/**
 * @defgroup markov-link-timed-fit Chains on the time clock from a trace
 * @ingroup markov-link-fitting
 * A chain on the time clock, fitted to packets that were sent at any times. Unlike a chain that
 * steps once a packet, it holds for traffic at another rate too.
 * @{
 */

/// Two states with exponential sojourn times, as GilbertElliottHelper::SetMeanTimes() takes them.
struct TimedFit
{
    FittedParameter goodSeconds; ///< the mean time in the good state, with its 95% interval
    FittedParameter badSeconds;  ///< the same for the bad state
    double goodErrorRate;        ///< the share of packets lost in the good state
    double badErrorRate;         ///< the share of packets lost in the bad state
};

/**
 * Fit two states by maximum likelihood. The Bayesian information criterion chooses between free
 * error rates, and those of 0 and 1.
 * @param isLost whether each packet was lost, in the order of sending
 * @param seconds the time of each packet, in rising order
 * @return nothing if independent loss explains the trace as well, as when the outages are far
 *         shorter than the time between two packets
 * @throws std::invalid_argument unless there are as many finite, rising times as packets
 */
std::optional<TimedFit> FitMeanTimes(const std::vector<bool>& isLost,
                                     const std::vector<double>& seconds);

/// @}

namespace internal
{

/// @throws std::invalid_argument as that does
void CheckTimes(const std::vector<bool>& isLost, const std::vector<double>& seconds);

} // namespace internal

} // namespace ns3::markov

#endif // MARKOV_TIMED_FIT_H
