// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_MODULATED_QUEUE_H
#define MARKOV_MODULATED_QUEUE_H

#include "markov-queue-theory.h"

#include "ns3/markov-chain.h"

#include <cstdint>
#include <vector>

namespace ns3::markov
{

/**
 * @defgroup markov-link-modulated-queue Queues whose rates follow a chain
 * @ingroup markov-link-theory
 * The steady state of an M/M/1/K queue whose rates follow a chain.
 *
 * The chain moves in continuous time, with the generator stepRate * (P - I), and its error rates
 * are not used. The lists have a rate for each state, which may be 0. A capacity counts the
 * customer in service, and 0 means that there is no limit. Wrong input is a std::invalid_argument,
 * and a queue with no steady state a std::domain_error.
 * @{
 */

/**
 * Work out the steady state. It takes time and memory in proportion to the capacity, which may be
 * up to ten million.
 * @return the means. The utilization is the share of time with a customer, also at a rate of 0.
 */
QueueMeans SolveModulatedQueue(const MarkovChain& chain,
                               double stepRate,
                               const std::vector<double>& arrivalRates,
                               const std::vector<double>& serviceRates,
                               uint32_t capacity);

/// @return the mean length that arrivals find. It is not the time average if their rate changes.
double ModulatedLengthSeenByArrivals(const MarkovChain& chain,
                                     double stepRate,
                                     const std::vector<double>& arrivalRates,
                                     const std::vector<double>& serviceRates,
                                     uint32_t capacity);

/// @return the share of time for each length of the queue, which must have a limit
std::vector<double> ModulatedQueueOccupancy(const MarkovChain& chain,
                                            double stepRate,
                                            const std::vector<double>& arrivalRates,
                                            const std::vector<double>& serviceRates,
                                            uint32_t capacity);

/// @}

} // namespace ns3::markov

#endif // MARKOV_MODULATED_QUEUE_H
