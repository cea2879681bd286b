// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-queue-statistics.h"

#include <stdexcept>
#include <string>

namespace ns3::markov
{

namespace
{

constexpr const char* NO_TIME = "no time has passed";
constexpr const char* NO_ARRIVAL = "no packet has arrived";

double
Divide(double amount, double weight, const char* name, const char* lack)
{
    if (weight == 0)
    {
        throw std::domain_error(std::string("the queue has no ") + name + " yet: " + lack);
    }
    return amount / weight;
}

} // namespace

double
QueueStatistics::GetUtilization() const
{
    return Divide(busySeconds, seconds, "utilization", NO_TIME);
}

double
QueueStatistics::GetMeanLength() const
{
    return Divide(lengthSeconds, seconds, "mean length", NO_TIME);
}

double
QueueStatistics::GetMeanLengthSeenByArrivals() const
{
    return Divide(lengthsSeen, arrivals, "length seen by arrivals", NO_ARRIVAL);
}

double
QueueStatistics::GetBlocking() const
{
    return Divide(drops, arrivals, "blocking probability", NO_ARRIVAL);
}

double
QueueStatistics::GetMeanSojourn() const
{
    return Divide(sojournSeconds, departures, "mean sojourn time", "no packet has departed");
}

} // namespace ns3::markov
