// SPDX-License-Identifier: GPL-2.0-or-later

// Sends UDP and TCP over one link under four error models with the same loss rate,
// and sets what they do beside theory.

#include "../scenarios/compared-models.h"
#include "../scenarios/lossy-link.h"
#include "../support/example-program.h"
#include "../support/example-workers.h"
#include "../support/trace-options.h"

#include "ns3/markov-chain-text.h"
#include "ns3/markov-loss-counts.h"
#include "ns3/markov-number-text.h"
#include "ns3/markov-replications.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

using namespace ns3;
using namespace ns3::markov;
using namespace ns3::markov::example;

namespace
{

constexpr double LONGEST_MEAN_BURST = 1000;

constexpr uint32_t FEWEST_REPLICATIONS = 30;
constexpr const char* GOODPUT = "tcp_goodput_mbps";

struct Options
{
    uint32_t jobs{0};
    double loss{0.1};
    double burst{4};
    std::string clock{"traffic"};
    std::string link{"p2p"};
    uint32_t size{1000};
    uint32_t packets{2400};
    uint32_t tcpSeconds{0};
    uint32_t replications{0};
    uint32_t cap{300};
    double precision{0.1};

    /// A second takes long to simulate on LTE, and where retries hide the loss from TCP.
    bool IsTcpSlow() const
    {
        return GetLinkKind(link).hasRetries || GetLinkKind(link).JudgesAtSender();
    }

    uint32_t GetTcpSeconds() const
    {
        return tcpSeconds > 0 ? tcpSeconds : IsTcpSlow() ? 2 : 10;
    }

    /// @param isFixed whether there are no more replications than the fewest
    ReplicationLimits GetLimits(bool isFixed) const
    {
        const uint32_t fewest = replications > 0 ? replications : FEWEST_REPLICATIONS;
        return {fewest, replications > 0 || isFixed ? fewest : cap};
    }
};

struct UdpReplication
{
    LossCounts counts{{false, false, false}, 1};

    auto Fields()
    {
        return std::tie(counts.packets,
                        counts.lost,
                        counts.lostThenLost,
                        counts.lostThenDelivered,
                        counts.bursts,
                        counts.gaps,
                        counts.burstLengths,
                        counts.gapLengths);
    }
};

/// The replications of one model.
struct Runs
{
    RunResult udp{PrecisionGoal{}};
    RunResult tcp{PrecisionGoal{}};
    double bursts{0};
    std::vector<double> burstLengths; ///< how many had each length
};

/// Runs replications in workers, as many at a time as the stopping rule takes before its next
/// check.
struct Replicator
{
    /// A process for each replication would add a fifth to the time.
    static constexpr uint32_t A_TASK = 4;

    static uint32_t CountTasks(uint32_t replications)
    {
        return (replications + A_TASK - 1) / A_TASK;
    }

    template <typename Simulate, typename Read>
    RunResult Run(const std::string& name,
                  const std::vector<Metric>& metrics,
                  const ReplicationLimits& limits,
                  const Simulate& simulate,
                  const Read& read) const
    {
        std::vector<decltype(simulate(0))> batch;
        uint32_t batchStart = 0;
        const auto replicate = [&](uint32_t index) {
            if (index == batchStart + batch.size())
            {
                batchStart = index;
                const uint32_t count =
                    index == 0 ? limits.fewest : std::min((index + 4) / 5, limits.cap - index);
                const auto runTask = [&](std::size_t task) {
                    decltype(batch) results;
                    for (auto i = static_cast<uint32_t>(task * A_TASK);
                         i < count && results.size() < A_TASK;
                         ++i)
                    {
                        results.push_back(simulate(index + i));
                    }
                    return results;
                };
                batch.clear();
                for (const auto& results : workers.Run(CountTasks(count),
                                                       runTask,
                                                       [index](std::size_t) { return index == 0; }))
                {
                    batch.insert(batch.end(), results.begin(), results.end());
                }
            }
            return read(batch[index - batchStart]);
        };
        return ReplicateUntilPrecise(
            metrics,
            {precision},
            limits,
            replicate,
            [&](const RunResult& state) { progress.ShowRun(name, state); });
    }

    double precision;
    Workers& workers;
    Progress& progress;
};

Runs
Replicate(const ComparedModel& model,
          const Options& options,
          uint32_t longestBurst,
          int64_t firstStream,
          const Replicator& replicator)
{
    const LinkKind& link = GetLinkKind(options.link);
    const auto installOn = [&model](int64_t stream) {
        return [&model, stream](Ptr<NetDevice> device) { model.install(device, stream); };
    };
    Runs runs;
    runs.burstLengths.resize(longestBurst + 1);
    runs.udp = replicator.Run(
        model.name,
        model.MakeMetrics(),
        options.GetLimits(model.loss == 0),
        [&](uint32_t index) {
            const uint32_t packets = 1 + options.packets + longestBurst;
            return UdpReplication{
                {SendUdp(link, installOn(firstStream + index), options.size, packets),
                 longestBurst}};
        },
        [&](const UdpReplication& udp) {
            runs.bursts += static_cast<double>(udp.counts.bursts);
            for (std::size_t length = 1; length <= longestBurst; ++length)
            {
                runs.burstLengths[length] += static_cast<double>(udp.counts.burstLengths[length]);
            }
            return model.Read(udp.counts);
        });

    // Common random numbers: the same transfer has the same stream under every model.
    constexpr int64_t FIRST_TCP_STREAM = int64_t{1} << 31U;
    runs.tcp = replicator.Run(
        model.name + " with TCP",
        {{GOODPUT, Quantity::NON_NEGATIVE}},
        options.GetLimits(model.loss == 0 || options.IsTcpSlow()),
        [&](uint32_t index) {
            return SendTcp(link,
                           installOn(FIRST_TCP_STREAM + index),
                           options.size,
                           Seconds(options.GetTcpSeconds()));
        },
        [](double goodput) { return std::vector<Reading>{goodput}; });
    return runs;
}

void
AddRows(ResultTable& table, const ComparedModel& model, const Runs& runs)
{
    for (const auto& [metric, exact] : model.Solve())
    {
        // Where nothing is lost, bursts have no theory.
        const auto theory =
            model.loss > 0 || metric == "loss" ? std::optional(exact) : std::nullopt;
        table.Add(MakeResultRow(model.name, metric, runs.udp.Get(metric), theory));
    }
    table.Add(MakeResultRow(model.name, GOODPUT, runs.tcp.Get(GOODPUT)));
}

void
PlotBursts(PlotPanel& panel, const ComparedModel& model, const Runs& runs, std::size_t colour)
{
    PlotSeries measured{model.name, PlotSeries::Style::POINTS, colour, {}};
    PlotSeries theory{"", PlotSeries::Style::LINE, colour, {}};
    for (std::size_t length = 1; length < model.burstLengths.size(); ++length)
    {
        const auto x = static_cast<double>(length);
        if (runs.burstLengths[length] > 0)
        {
            measured.points.push_back({x, runs.burstLengths[length] / runs.bursts});
        }
        // Theory is drawn only as far down as the run can see.
        if (model.burstLengths[length] * runs.bursts > 0.3)
        {
            theory.points.push_back({x, model.burstLengths[length]});
        }
    }
    panel.series.push_back(theory);
    panel.series.push_back(measured);
}

void
PlotGoodput(PlotPanel& panel, const ComparedModel& model, const Runs& runs, std::size_t index)
{
    const Measurement& goodput = runs.tcp.Get(GOODPUT);
    panel.categories.push_back(model.name.substr(0, model.name.find("ErrorModel")));
    panel.series.push_back(
        {"",
         PlotSeries::Style::BARS,
         index,
         {{static_cast<double>(index), goodput.GetValue().value_or(0), goodput.GetInterval()}}});
}

std::string
Describe(const Options& options)
{
    return "Loss " + FormatNumber(options.loss, 6) + " in bursts of " +
           FormatNumber(options.burst, 6) + ", " + options.clock + " clock, " +
           std::to_string(options.size) + "-byte frames, " + GetLinkKind(options.link).description +
           ".\n" +
           (options.replications > 0 ? std::to_string(options.replications) + " replications"
                                     : "Replications") +
           " of " + std::to_string(options.packets) + " UDP packets and " +
           std::to_string(options.GetTcpSeconds()) + " s of TCP; " + DescribeSeed() + ".";
}

Report
Compare(const Options& options, const std::optional<FittedTrace>& trace = {})
{
    CheckRange("burst", options.burst, 1, LONGEST_MEAN_BURST);
    CheckRange("size",
               options.size,
               std::max(100U, GetLinkKind(options.link).headerBytes + 60),
               1502);
    if (options.replications > 0)
    {
        CheckRange("replications", options.replications, 10, 10000);
    }
    const LossSettings settings{options.loss,
                                options.burst,
                                options.size,
                                options.clock == "time",
                                static_cast<uint32_t>(5 * options.burst + 3),
                                GetLinkKind(options.link)};
    const auto models = MakeComparedModels(settings, trace);

    for (const auto& model : models)
    {
        // A trial, so that a bad default of an attribute stops the program before the long runs.
        SendUdp(
            settings.link,
            [&model](Ptr<NetDevice> device) { model.install(device, 0); },
            options.size,
            1);
    }

    Report report;
    report.heading = Describe(options);
    report.notes = {VERDICT_NOTE, "TCP has no exact theory."};
    if (settings.link.hasRetries)
    {
        report.notes.emplace_back(
            "UDP is broadcast, so that it has no retries. For TCP, they hide most of the loss.");
    }
    if (settings.link.tddBits > 0)
    {
        report.notes.emplace_back(
            "A UDP packet is one PDU. Chains of bits, and chains on the time clock, can lose\nboth "
            "PDUs of a TCP segment that the end of a subframe cuts.");
    }
    if (settings.link.JudgesAtSender())
    {
        report.notes.emplace_back(
            "The models are in the handset's queue disc, so a frame is an IP packet.");
    }
    PlotPanel bursts{"Burst lengths of UDP (lines: theory)",
                     "packets lost in a row",
                     "share of bursts",
                     true};
    PlotPanel goodput{"TCP goodput (95% intervals)", "", "Mbit/s"};

    Progress progress(2 * models.size() * Replicator::CountTasks(options.GetLimits(true).fewest));
    Workers workers(options.jobs, progress);
    for (std::size_t i = 0; i < models.size(); ++i)
    {
        const auto firstStream = static_cast<int64_t>(i << 32U);
        const Runs runs = Replicate(models[i],
                                    options,
                                    settings.longestBurst,
                                    firstStream,
                                    {options.precision, workers, progress});
        AddRows(report.table, models[i], runs);
        PlotGoodput(goodput, models[i], runs, i);
        PlotBursts(bursts, models[i], runs, i);
        if (options.replications == 0 && options.loss > 0)
        {
            report.AddRunLength(models[i].name, runs.udp);
            report.notes.push_back(models[i].name + ": " + runs.udp.Summarize());
            if (!options.IsTcpSlow())
            {
                report.AddRunLength(models[i].name, runs.tcp, GOODPUT);
                report.notes.push_back("  With TCP: " + runs.tcp.Summarize());
            }
        }
        if (!models[i].note.empty())
        {
            report.notes.push_back(models[i].note);
        }
    }
    const auto& rows = report.table.GetRows();
    if (std::any_of(rows.begin(), rows.end(), [](const ResultRow& row) {
            return row.theory && !row.interval;
        }))
    {
        report.notes.emplace_back("A UDP row without an interval saw too few of the events that it "
                                  "rests on.\nIf those can happen at all, raise --packets.");
    }
    report.plot = {bursts, goodput};
    return report;
}

Report
CompareWithTrace(Options options, const TraceInput& input)
{
    const LossTrace trace = input.Read();
    const auto lost = static_cast<double>(trace.CountLost());
    options.loss = lost / static_cast<double>(trace.isLost.size());
    if (options.loss == 1)
    {
        throw std::invalid_argument(
            "every packet of the trace was lost, so there is nothing to compare");
    }
    options.burst =
        lost > 0 ? lost / static_cast<double>(ListCircularBursts(trace.isLost).size()) : 1;
    if (options.burst > LONGEST_MEAN_BURST)
    {
        throw std::invalid_argument("the trace's mean burst is " + FormatNumber(options.burst, 6) +
                                    " packets, and can be compared only up to " +
                                    FormatNumber(LONGEST_MEAN_BURST));
    }
    const ChainFit fit = FitChains(trace.isLost, input.GetFitOptions()).GetChosen();
    Report report =
        Compare(options, {{std::make_shared<std::vector<bool>>(trace.isLost), fit.chain}});
    report.heading = trace.Describe() + "\nFitted " + fit.name + ": " + FormatChain(fit.chain) +
                     "\n" + report.heading;
    return report;
}

} // namespace

int
main(int argc, char* argv[])
{
    Options options;
    Program program(
        "gilbert-elliott-compare",
        "Sends UDP and TCP over one link under RateErrorModel, "
        "BurstErrorModel\nand both Gilbert-Elliott models, all with the same loss rate.",
        "gilbert-elliott-compare.png");
    program.AddNumber("loss", "the share of packets lost, from 0 to below 1", options.loss);
    program.AddNumber("burst", "the mean number of packets lost in a row", options.burst);
    program.AddChoice("clock",
                      "what steps the Gilbert-Elliott chains",
                      options.clock,
                      {"traffic", "time"});
    program.AddChoice("link",
                      "the kind of link",
                      options.link,
                      {"p2p", "csma", "wifi", "pmp", "lte"});
    program.AddCount("size", "bytes a frame, with all headers", options.size, 100, 1502);
    program.AddCount("packets", "UDP packets a replication", options.packets, 100, 100000000);
    program.AddCount("tcpSeconds",
                     "seconds of TCP a replication; 0 for 10, or 2 on Wi-Fi and LTE",
                     options.tcpSeconds,
                     0,
                     100000);
    program.AddPrecision(options.precision);
    program.AddCount("cap", "the most replications", options.cap, FEWEST_REPLICATIONS, 10000);
    program.AddCount("replications",
                     "a fixed number of replications, from 10; 0 to stop at --precision",
                     options.replications,
                     0,
                     10000);
    TraceInput input;
    input.AddOptions(program,
                     "a measured trace, in place of --loss and --burst; - for standard input");
    program.AddJobs(options.jobs);
    return program.Run(argc, argv, [&] {
        const bool hasTrace = input.IsGiven(program);
        for (const std::string option :
             hasTrace ? std::array{"loss", "burst"} : std::array{"states", "maxStates"})
        {
            if (program.WasChanged(option))
            {
                throw std::invalid_argument(std::string("--")
                                                .append(option)
                                                .append(hasTrace ? " cannot go with" : " needs")
                                                .append(" --input"));
            }
        }
        return hasTrace ? CompareWithTrace(options, input) : Compare(options);
    });
}
