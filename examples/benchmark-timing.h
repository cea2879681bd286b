// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef BENCHMARK_TIMING_H
#define BENCHMARK_TIMING_H

// Times error models through ErrorModel::IsCorrupt, in turns, so that all see the same machine.

#include "ns3/error-model.h"
#include "ns3/markov-estimate.h"
#include "ns3/nstime.h"

#include <cstdint>
#include <functional>
#include <vector>

namespace ns3::markov::example
{

using MakeModel = std::function<Ptr<ErrorModel>()>;

/// Makes about so many calls, and returns the CPU nanoseconds that one took.
using Workload = std::function<double(uint64_t calls)>;

/// @return calls from a tight loop, with packets of these sizes in turn
Workload CallDirectly(const MakeModel& make, const std::vector<uint32_t>& sizes);

/// @return calls from events this far apart, less the time of the same events without a call
Workload CallFromEvents(const MakeModel& make, uint32_t size, Time interval);

/// @return for each workload, its time for one call in each round
std::vector<std::vector<double>> TimeInTurns(const std::vector<Workload>& workloads,
                                             uint32_t rounds,
                                             double secondsATurn);

} // namespace ns3::markov::example

#endif // BENCHMARK_TIMING_H
