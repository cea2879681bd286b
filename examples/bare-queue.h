// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef BARE_QUEUE_H
#define BARE_QUEUE_H

// One simulation of a transmitter that sends nothing, with a service rate of 1.

#include "ns3/markov-queue-watch.h"

#include <cstdint>

namespace ns3::markov::example
{

/// ns-3's clock ends after 9.2e9 s.
constexpr double LONGEST_CAP = 9e9;

struct BareQueue
{
    double arrivalRate;
    uint32_t capacity;
    int64_t stream; ///< it takes this one and the next
    double precision;
    double capSeconds;
    QueueWatch watch;
    Ptr<RandomVariableStream> interArrivalTime{}; ///< in place of ns-3's exponential, if not null
    Ptr<RandomVariableStream> serviceTime{};
};

struct QueueRun
{
    RunResult result;
    QueueStatistics statistics;
};

QueueRun RunBareQueue(const BareQueue& settings, const ReportProgress& progress = {});

} // namespace ns3::markov::example

#endif // BARE_QUEUE_H
