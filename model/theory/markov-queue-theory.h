// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_QUEUE_THEORY_H
#define MARKOV_QUEUE_THEORY_H

#include <cstdint>
#include <vector>

namespace ns3::markov
{

/**
 * @defgroup markov-link-queue-theory Single-server queues
 * @ingroup markov-link-theory
 * The steady state of single-server queues with Poisson arrivals. Rates are in any one unit of
 * time. A capacity counts the customer in service, and 0 means that there is no limit. Wrong input
 * is a std::invalid_argument, and a queue with no steady state a std::domain_error.
 * @{
 */

/// The means of a queue in its steady state.
struct QueueMeans
{
    double utilization; ///< the share of time with a customer
    double meanLength;  ///< the time average, with the customer in service
    double blocking;    ///< the share of arrivals that are dropped
    double meanSojourn; ///< the time of waiting and service, of those that are admitted
};

/// Exponential service, and no limit.
QueueMeans SolveMm1(double arrivalRate, double serviceRate);

/// Exponential service. It keeps its precision at loads near 1 and at any capacity.
QueueMeans SolveMm1k(double arrivalRate, double serviceRate, uint32_t capacity);

/// Any service time, and no limit, by the Pollaczek-Khinchine formula.
QueueMeans SolveMg1(double arrivalRate, double meanService, double serviceVariance);

/// Constant service. With a limit, the capacity and the load may each be up to 10,000.
QueueMeans SolveMd1k(double arrivalRate, double serviceRate, uint32_t capacity);

/// @return the share of time for which an M/M/1/K queue has this length
double Mm1kOccupancy(double arrivalRate, double serviceRate, uint32_t capacity, uint32_t length);

/// @return the share of time for each length of an M/D/1/K queue, which must have a limit
std::vector<double> Md1kOccupancy(double arrivalRate, double serviceRate, uint32_t capacity);

/// @}

} // namespace ns3::markov

#endif // MARKOV_QUEUE_THEORY_H
