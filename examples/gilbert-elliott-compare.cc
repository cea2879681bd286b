// SPDX-License-Identifier: GPL-2.0-or-later

// Sends UDP and TCP over a point-to-point link under four error models with the same loss rate,
// and sets what they do beside theory.

#include "compared-models.h"
#include "example-program.h"
#include "lossy-link.h"

#include "ns3/markov-loss-counts.h"
#include "ns3/markov-number-text.h"
#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

using namespace ns3;
using namespace ns3::markov;
using namespace ns3::markov::example;

namespace
{

constexpr double LONGEST_MEAN_BURST = 1000;

/// With fewer events than this, Student's interval does not hold its confidence level.
constexpr double FEWEST_EVENTS = 100;

struct Options
{
    double loss{0.1};
    double burst{4};
    std::string clock{"traffic"};
    uint32_t size{1000};
    uint32_t packets{2400};
    uint32_t tcpSeconds{10};
    uint32_t replications{30};
};

/// The replications of one model.
struct Runs
{
    std::vector<LossCounts> udp;
    std::vector<double> goodputs;

    /// @return one count from each replication
    template <typename Count>
    std::vector<double> Collect(Count count) const
    {
        std::vector<double> counts;
        for (const auto& run : udp)
        {
            counts.push_back(static_cast<double>(std::invoke(count, run)));
        }
        return counts;
    }
};

double
Sum(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0);
}

/// @return the 95% interval, less what the quantity cannot be
Interval
GetIntervalWithin(const Estimate& estimate, Interval possible)
{
    const Interval interval = estimate.GetInterval();
    return {std::max(interval.low, possible.low), std::min(interval.high, possible.high)};
}

Runs
Replicate(const ComparedModel& model,
          const Options& options,
          const LossSettings& settings,
          int64_t firstStream,
          Progress& progress)
{
    const uint32_t sent = 1 + options.packets + settings.longestBurst;

    Runs runs;
    int64_t stream = firstStream;
    const auto install = [&](Ptr<NetDevice> device) { model.install(device, stream++); };
    for (uint32_t i = 0; i < options.replications; ++i)
    {
        runs.udp.emplace_back(SendUdp(install, options.size, sent), settings.longestBurst);
        runs.goodputs.push_back(SendTcp(install, options.size, Seconds(options.tcpSeconds)));
        progress.Advance();
    }
    return runs;
}

/// @return whether every row had enough events for an interval
bool
AddUdpRows(ResultTable& table, const ComparedModel& model, const Runs& runs)
{
    const auto packets = runs.Collect(&LossCounts::packets);
    const auto lost = runs.Collect(&LossCounts::lost);
    const auto lostAgain = runs.Collect(&LossCounts::lostThenLost);
    const auto burstEnds = runs.Collect(&LossCounts::lostThenDelivered);

    bool hasAllIntervals = true;
    const auto add = [&](const std::string& metric,
                         const std::vector<double>& numerators,
                         const std::vector<double>& denominators,
                         double events,
                         Interval possible,
                         std::optional<double> theory) {
        ResultRow row{model.name, metric, {}, {}, theory};
        row.verdict = theory ? Verdict::INCONCLUSIVE : Verdict::NONE;
        if (Sum(denominators) > 0)
        {
            const Estimate estimate = EstimateRatio(numerators, denominators);
            row.value = estimate.value;
            if (theory && events >= FEWEST_EVENTS && estimate.standardError > 0)
            {
                row.interval = GetIntervalWithin(estimate, possible);
                row.verdict = CompareWithTheory(estimate, *theory);
            }
        }
        hasAllIntervals = hasAllIntervals && row.interval;
        table.Add(row);
    };

    const auto ifLossy = [&model](double value) {
        return model.loss > 0 ? std::optional(value) : std::nullopt;
    };
    const double meanBurst = std::max(model.meanBurst, 1.0);
    const double rarerSequel = std::min(Sum(lostAgain), Sum(burstEnds));
    add("loss", lost, packets, Sum(burstEnds), {0, 1}, model.loss);
    add("mean_burst", lost, burstEnds, rarerSequel, {1, HUGE_VAL}, ifLossy(meanBurst));
    add("loss_after_loss", lostAgain, lost, rarerSequel, {0, 1}, ifLossy(1 - 1 / meanBurst));
    return hasAllIntervals;
}

void
PlotBursts(PlotPanel& panel, const ComparedModel& model, const Runs& runs, std::size_t colour)
{
    const auto bursts = runs.Collect(&LossCounts::bursts);
    PlotSeries measured{model.name, PlotSeries::Style::POINTS, colour, {}};
    PlotSeries theory{"", PlotSeries::Style::LINE, colour, {}};
    for (std::size_t length = 1; length < model.burstLengths.size(); ++length)
    {
        const auto x = static_cast<double>(length);
        const auto counts =
            runs.Collect([length](const LossCounts& run) { return run.burstLengths[length]; });
        if (Sum(counts) > 0)
        {
            measured.points.push_back({x, Sum(counts) / Sum(bursts)});
        }
        // Theory is drawn only as far down as the run can see.
        if (model.burstLengths[length] * Sum(bursts) > 0.3)
        {
            theory.points.push_back({x, model.burstLengths[length]});
        }
    }
    panel.series.push_back(theory);
    panel.series.push_back(measured);
}

void
AddGoodput(Report& report,
           PlotPanel& panel,
           const ComparedModel& model,
           const Runs& runs,
           std::size_t index)
{
    const Estimate goodput = EstimateMean(runs.goodputs);
    ResultRow row{model.name, "tcp_goodput_mbps", goodput.value, {}, {}};
    const auto [least, most] = std::minmax_element(runs.goodputs.begin(), runs.goodputs.end());
    if (*least != *most)
    {
        row.interval = GetIntervalWithin(goodput, {0, HUGE_VAL});
    }
    report.table.Add(row);
    panel.categories.push_back(model.name.substr(0, model.name.find("ErrorModel")));
    panel.series.push_back({"",
                            PlotSeries::Style::BARS,
                            index,
                            {{static_cast<double>(index), goodput.value, row.interval}}});
}

std::string
Describe(const Options& options)
{
    return "Loss " + FormatNumber(options.loss) + " in bursts of " + FormatNumber(options.burst) +
           ", " + options.clock + " clock, " + std::to_string(options.size) + "-byte frames, " +
           std::to_string(LINK_BITS_PER_SECOND / 1000000) + " Mbit/s, " +
           std::to_string(LINK_DELAY_MS) + " ms each way.\n" +
           std::to_string(options.replications) + " replications of " +
           std::to_string(options.packets) + " UDP packets and of " +
           std::to_string(options.tcpSeconds) + " s of TCP; RngSeed " +
           std::to_string(RngSeedManager::GetSeed()) + ", RngRun " +
           std::to_string(RngSeedManager::GetRun()) + ".";
}

Report
Compare(const Options& options)
{
    if (!(options.burst >= 1 && options.burst <= LONGEST_MEAN_BURST))
    {
        throw std::invalid_argument("--burst is " + FormatNumber(options.burst) +
                                    " and must be from 1 to " + FormatNumber(LONGEST_MEAN_BURST));
    }
    const LossSettings settings{options.loss,
                                options.burst,
                                options.size,
                                options.clock == "time",
                                static_cast<uint32_t>(5 * options.burst + 3)};
    const auto models = MakeComparedModels(settings);

    for (const auto& model : models)
    {
        // A trial, so that a bad default of an attribute stops the program before the long runs.
        SendUdp([&model](Ptr<NetDevice> device) { model.install(device, 0); }, options.size, 1);
    }

    Report report;
    report.heading = Describe(options);
    report.notes = {"low and high bound the 95% interval. A row fails outside its 99.99% interval, "
                    "and is\ninconclusive if the 95% one is wider than 10% each way. TCP has no "
                    "exact theory."};
    PlotPanel bursts{"Burst lengths of UDP (lines: theory)",
                     "packets lost in a row",
                     "share of bursts",
                     true};
    PlotPanel goodput{"TCP goodput (95% intervals)", "", "Mbit/s"};

    Progress progress(models.size() * options.replications);
    bool hasAllIntervals = true;
    for (std::size_t i = 0; i < models.size(); ++i)
    {
        const auto firstStream = static_cast<int64_t>(i << 32U);
        const Runs runs = Replicate(models[i], options, settings, firstStream, progress);
        hasAllIntervals = AddUdpRows(report.table, models[i], runs) && hasAllIntervals;
        AddGoodput(report, goodput, models[i], runs, i);
        PlotBursts(bursts, models[i], runs, i);
        if (!models[i].note.empty())
        {
            report.notes.push_back(models[i].note);
        }
    }
    if (!hasAllIntervals)
    {
        report.notes.push_back(
            "A UDP row without an interval saw fewer than " + FormatNumber(FEWEST_EVENTS) +
            " of the events that it rests on.\nIf those can happen at all, raise --packets.");
    }
    report.plot = {bursts, goodput};
    return report;
}

} // namespace

int
main(int argc, char* argv[])
{
    Options options;
    Program program(
        "gilbert-elliott-compare",
        "Sends UDP and TCP over a point-to-point link under RateErrorModel, "
        "BurstErrorModel\nand both Gilbert-Elliott models, all with the same loss rate.",
        "gilbert-elliott-compare.png");
    program.AddNumber("loss", "the share of packets lost, from 0 to below 1", options.loss);
    program.AddNumber("burst", "the mean number of packets lost in a row", options.burst);
    program.AddChoice("clock",
                      "what steps the Gilbert-Elliott chains",
                      options.clock,
                      {"traffic", "time"});
    program.AddCount("size", "bytes a frame, with all headers", options.size, 100, 1502);
    program.AddCount("packets", "UDP packets a replication", options.packets, 100, 100000000);
    program.AddCount("tcpSeconds", "seconds of TCP a replication", options.tcpSeconds, 1, 100000);
    program.AddCount("replications", "runs of each model", options.replications, 10, 10000);
    return program.Run(argc, argv, [&options] { return Compare(options); });
}
