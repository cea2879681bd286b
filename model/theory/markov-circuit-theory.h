// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_CIRCUIT_THEORY_H
#define MARKOV_CIRCUIT_THEORY_H

#include <cstdint>
#include <vector>

namespace ns3::markov
{

/**
 * @defgroup markov-link-circuit-theory Calls and slots
 * @ingroup markov-link-theory
 * Calls that share circuits, and packets that wait for their slot. Wrong input is a
 * std::invalid_argument, and a queue with no steady state a std::domain_error.
 * @{
 */

/// @return the share of Poisson calls that find all circuits busy, for any holding time
double ErlangB(double erlangs, uint32_t circuits);

/// Poisson calls that each hold so many units of a shared capacity.
struct CallClass
{
    uint32_t units; ///< the capacity that one call holds
    double erlangs; ///< the offered load: the arrival rate times the mean holding time
};

/// @return each class's blocking, by Kaufman and Roberts's recursion; up to 10 million units
std::vector<double> KaufmanRoberts(const std::vector<CallClass>& classes, uint32_t capacity);

/**
 * @return the mean time from a Poisson arrival to the end of its transmission, where one packet may
 *         be sent at the same place in each frame
 */
double TdmaMeanDelay(double arrivalRate, double frameSeconds, double transmissionSeconds);

/// @}

} // namespace ns3::markov

#endif // MARKOV_CIRCUIT_THEORY_H
