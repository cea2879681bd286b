// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef RUN_PLAN_H
#define RUN_PLAN_H

#include "ns3/markov-run-length-control.h"

#include <cstdint>

namespace ns3::markov::example
{

/// ns-3's clock ends after 9.2e9 s.
constexpr double LONGEST_CAP = 9e9;

/// How long to run a scenario, and on which random streams.
struct RunPlan
{
    PrecisionGoal goal;
    Time shortest;
    Time cap;
    int64_t firstStream; ///< a scenario takes fewer than 100000
    ReportProgress progress;

    RunLengthControl MakeControl() const
    {
        RunLengthControl control(goal, cap);
        control.SetShortestRun(shortest);
        control.SetProgress(progress);
        return control;
    }
};

} // namespace ns3::markov::example

#endif // RUN_PLAN_H
