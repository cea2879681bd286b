// SPDX-License-Identifier: GPL-2.0-or-later

// Measures speed and memory, as ratios to peers in the same run.

#include "benchmark-cases.h"

using namespace ns3::markov;
using namespace ns3::markov::example;

int
main(int argc, char* argv[])
{
    uint32_t rounds = 150;
    uint32_t milliseconds = 3;
    uint32_t links = 100000;
    Program program(
        "markov-link-benchmark",
        "Measures the speed and memory of the error models and the queue beside their peers.",
        "");
    program.AddCount("rounds", "turns that each contestant takes", rounds, 3, 10000);
    program.AddCount("turn", "milliseconds that a turn lasts", milliseconds, 1, 1000);
    program.AddCount("links", "links and customers for the memory cases", links, 10000, 10000000);
    // A missed target is no error: it may be the machine's doing.
    program.IgnoreFailures();
    return program.Run(argc, argv, [&] {
        Report report;
        report.heading = "CPU time for one call of ErrorModel::IsCorrupt, one customer or one "
                         "Wi-Fi frame, and memory.";
        report.notes = {"low and high bound the 95% interval over the rounds. The theory column "
                        "holds the target."};
#if !defined(__OPTIMIZE__) || defined(NS3_ASSERT_ENABLE) || defined(NS3_LOG_ENABLE)
        report.notes.emplace_back("The targets are for an optimised build, which this is not.");
#endif
        report.plot = {{"Margin over each speed target (1 just meets it)", "", "margin"}};
        report.plot.front().series = {{"", PlotSeries::Style::BARS, 0, {}}};

        auto races = MakeErrorModelRaces();
        races.push_back(MakeQueueRace());
        Progress progress(races.size() + 2);
        for (const auto& race : races)
        {
            RunRace(report, race, rounds, milliseconds / 1e3);
            progress.Advance();
        }
        RunRace(report, MakeWifiRace(), rounds, milliseconds / 1e3);
        progress.Advance();
        MeasureErrorModelMemory(report, links);
        MeasureWifiMemory(report);
        MeasureQueueMemory(report, links);
        progress.Advance();
        return report;
    });
}
