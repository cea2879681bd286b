// SPDX-License-Identifier: GPL-2.0-or-later

// Sends Poisson UDP through the queue disc on a point-to-point link, with and without a bursty
// channel behind it, and sets the results beside theory and beside FlowMonitor's counts.

#include "example-program.h"
#include "two-node-link.h"

#include "ns3/double.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/gilbert-elliott-helper.h"
#include "ns3/ipv4-flow-probe.h"
#include "ns3/markov-chain-recipes.h"
#include "ns3/markov-number-text.h"
#include "ns3/markov-queue-theory.h"
#include "ns3/markov-queue-watch.h"
#include "ns3/mm1k-queue-disc-helper.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/queue.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

#include <algorithm>
#include <stdexcept>

using namespace ns3;
using namespace ns3::markov;
using namespace ns3::markov::example;

namespace
{

constexpr double NEGLIGIBLE_BLOCKING = 1e-4;
constexpr uint32_t LONGEST_PLOTTED = 50;

struct Options
{
    double arrivalRate{900};
    double serviceRate{1000};
    uint32_t capacity{10};
    uint32_t size{200};
    uint32_t deviceQueue{100};
    double loss{0.1};
    double burst{4};
    double precision{0.08};
    uint32_t cap{1000000};
};

class PoissonSource
{
  public:
    PoissonSource(const TwoNodeLink& link, const Options& options, int64_t stream)
        : m_socket(Socket::CreateSocket(link.nodes.Get(0), UdpSocketFactory::GetTypeId())),
          m_meanGap(1 / options.arrivalRate),
          m_payload(options.size - link.kind.headerBytes - UDP_BYTES)
    {
        m_socket->Connect(link.receiver);
        m_gap->SetStream(stream);
        ScheduleNext();
    }

    void Stop()
    {
        m_next.Cancel();
    }

  private:
    void ScheduleNext()
    {
        m_next = Simulator::Schedule(Seconds(m_gap->GetValue(m_meanGap, 0)), [this] {
            m_socket->Send(Create<Packet>(m_payload));
            ScheduleNext();
        });
    }

    Ptr<Socket> m_socket;
    Ptr<ExponentialRandomVariable> m_gap{CreateObject<ExponentialRandomVariable>()};
    double m_meanGap;
    uint32_t m_payload;
    EventId m_next;
};

/// FlowMonitor's view of the one flow.
class FlowCounts
{
  public:
    FlowCounts(const TwoNodeLink& link, Time longestDelay)
    {
        // By default it gives up on a packet after 10 s, which a slow server exceeds.
        m_helper.SetMonitorAttribute("MaxPerHopDelay", TimeValue(longestDelay));
        m_helper.SetMonitorAttribute("DelayBinWidth", DoubleValue(longestDelay.GetSeconds()));
        m_helper.SetMonitorAttribute("JitterBinWidth", DoubleValue(longestDelay.GetSeconds()));
        m_monitor = m_helper.Install(link.nodes);
    }

    double GetSent() const
    {
        return GetFlow().txPackets;
    }

    double GetReceived() const
    {
        return GetFlow().rxPackets;
    }

    double GetDiscDrops() const
    {
        const auto drops = GetFlow().packetsDropped;
        return drops.size() > Ipv4FlowProbe::DROP_QUEUE_DISC ? drops[Ipv4FlowProbe::DROP_QUEUE_DISC]
                                                             : 0;
    }

  private:
    FlowMonitor::FlowStats GetFlow() const
    {
        const auto& flows = m_monitor->GetFlowStats();
        return flows.empty() ? FlowMonitor::FlowStats{} : flows.begin()->second;
    }

    FlowMonitorHelper m_helper;
    Ptr<FlowMonitor> m_monitor;
};

Ptr<Mm1kQueueDisc>
InstallDisc(const TwoNodeLink& link, const Options& options, int64_t stream)
{
    const auto sender = DynamicCast<PointToPointNetDevice>(link.devices.Get(0));
    sender->GetQueue()->SetMaxSize(QueueSize(QueueSizeUnit::PACKETS, options.deviceQueue));
    Mm1kQueueDiscHelper helper;
    helper.SetAttribute("ServiceRate", DoubleValue(options.serviceRate));
    helper.SetAttribute("MaxSize", QueueSizeValue({QueueSizeUnit::PACKETS, options.capacity}));
    auto disc = DynamicCast<Mm1kQueueDisc>(helper.Install(link.devices.Get(0)).Get(0));
    disc->AssignStreams(stream);
    return disc;
}

void
PlotOccupancy(PlotPanel& panel, const std::string& name, const std::vector<double>& occupancy)
{
    PlotSeries points{name, PlotSeries::Style::POINTS, panel.series.size(), {}};
    for (std::size_t length = 0; length < occupancy.size() && length <= LONGEST_PLOTTED; ++length)
    {
        points.points.push_back({static_cast<double>(length), occupancy[length]});
    }
    panel.series.push_back(points);
}

void
AddMeans(Report& report,
         const std::string& name,
         const RunResult& result,
         const QueueMeans& theory,
         double loss)
{
    const auto add = [&](const std::string& metric, double exact) {
        report.table.Add(MakeResultRow(name, metric, result.Get(metric), exact));
    };
    add("utilization", theory.utilization);
    add("mean_in_system", theory.meanLength);
    add("seen_by_arrivals", theory.meanLength);
    add("blocking", theory.blocking);
    add("mean_sojourn", theory.meanSojourn);
    add("flow_monitor_delivered", (1 - theory.blocking) * (1 - loss));
    report.notes.push_back(name + ": " + result.Summarize());

    PlotPanel& panel = report.plot.back();
    const ResultRow& delivered = report.table.GetRows().back();
    const auto x = static_cast<double>(panel.categories.size());
    panel.categories.push_back(name);
    panel.series.push_back({"",
                            PlotSeries::Style::BARS,
                            panel.categories.size(),
                            {{x, delivered.value.value_or(0), delivered.interval}}});
    const double exact = delivered.theory.value_or(0);
    panel.series.push_back(
        {"", PlotSeries::Style::LINE, 0, {{x - 0.45, exact}, {x + 0.45, exact}}});
}

void
RunCase(Report& report, const Options& options, bool hasChannel, Progress& progress)
{
    const std::string name = hasChannel ? "gilbert-elliott" : "clean";
    const int64_t stream = hasChannel ? 10 : 0;
    const TwoNodeLink link(GetLinkKind("p2p"));
    const auto disc = InstallDisc(link, options, stream);
    double channelDrops = 0;
    if (hasChannel)
    {
        GilbertElliottHelper errors;
        errors.SetLossAndBurst(options.loss, options.burst);
        errors.Install(link.devices.Get(1));
        errors.AssignStreams(stream + 1);
        void (*count)(double*, Ptr<const Packet>) = [](double* drops, Ptr<const Packet>) {
            ++*drops;
        };
        link.devices.Get(1)->TraceConnectWithoutContext("PhyRxDrop",
                                                        MakeBoundCallback(count, &channelDrops));
    }
    const auto sink = Socket::CreateSocket(link.nodes.Get(1), UdpSocketFactory::GetTypeId());
    sink->Bind(link.receiver);
    sink->ShutdownRecv();
    PoissonSource source(link, options, stream + 2);
    const Time longestDelay = Seconds(10 + (2.0 * options.capacity + 100) / options.serviceRate);
    const FlowCounts flow(link, longestDelay);

    RunLengthControl control({options.precision}, Seconds(options.cap / options.arrivalRate));
    WatchQueue(
        control,
        disc,
        {{"utilization", "mean_in_system", "blocking", "mean_sojourn"}, NEGLIGIBLE_BLOCKING});
    // Not a share: within a short stretch, more packets may arrive than were sent.
    control.Watch({"flow_monitor_delivered", Quantity::NON_NEGATIVE, 0, hasChannel}, [&flow] {
        return Tally{flow.GetReceived(), flow.GetSent()};
    });
    control.SetProgress([&](const RunResult& state) { progress.ShowRun(name, state); });
    const RunResult result = control.Run();
    const auto theory = SolveMm1k(options.arrivalRate, options.serviceRate, options.capacity);
    AddMeans(report, name, result, theory, hasChannel ? options.loss : 0);
    PlotOccupancy(report.plot.front(), name, disc->GetOccupancy());

    // Once the link has emptied, the counts must agree exactly.
    source.Stop();
    Simulator::Stop(longestDelay);
    Simulator::Run();
    const auto addCount = [&](const std::string& metric, double seen, double ours) {
        report.table.Add(
            {name, metric, seen, {}, ours, seen == ours ? Verdict::PASS : Verdict::FAIL});
    };
    const QueueStatistics totals = disc->GetStatistics();
    addCount("flow_monitor_sent", flow.GetSent(), static_cast<double>(totals.arrivals));
    addCount("flow_monitor_disc_drops", flow.GetDiscDrops(), static_cast<double>(totals.drops));
    addCount("flow_monitor_received",
             flow.GetReceived(),
             static_cast<double>(totals.departures) - channelDrops);
    progress.Advance();
}

void
Check(const Options& options)
{
    CheckRange("arrivalRate", options.arrivalRate, 0.1, 1e6);
    CheckRange("serviceRate", options.serviceRate, 0.1, 1e6);
    ChainFromLossAndBurst(options.loss, options.burst);
    // Nearer the link's limit, served packets would overflow the disc's output.
    const double mostPackets =
        0.95 * static_cast<double>(GetLinkKind("p2p").bitRate) / (8.0 * options.size);
    if (std::min(options.arrivalRate, options.serviceRate) > mostPackets)
    {
        throw std::invalid_argument("the link carries only " + FormatNumber(mostPackets, 4) +
                                    " frames of this size a second; lower --size or a rate");
    }
}

Report
RunBothCases(const Options& options)
{
    Check(options);
    Report report;
    report.heading = FormatNumber(options.arrivalRate) + " UDP packets a second through M/M/1/" +
                     std::to_string(options.capacity) + " with service rate " +
                     FormatNumber(options.serviceRate) + ", and a device queue of " +
                     std::to_string(options.deviceQueue) + ".\nThe channel loses " +
                     FormatNumber(options.loss) + " in bursts of " + FormatNumber(options.burst) +
                     "; " + DescribeSeed() + ".";
    report.notes = {
        VERDICT_NOTE,
        "Beside FlowMonitor's counts stand those of the disc, less the channel's losses."};
    report.plot = {
        {"Occupancy of the disc (line: theory)", "packets in the system", "share of time"},
        {"Delivered, by FlowMonitor (lines: theory)", "", "share of the packets sent"}};
    PlotSeries exact{"", PlotSeries::Style::LINE, 0, {}};
    for (uint32_t length = 0; length <= std::min(options.capacity, LONGEST_PLOTTED); ++length)
    {
        exact.points.push_back(
            {static_cast<double>(length),
             Mm1kOccupancy(options.arrivalRate, options.serviceRate, options.capacity, length)});
    }
    report.plot.front().series = {exact};

    Progress progress(2);
    RunCase(report, options, false, progress);
    RunCase(report, options, true, progress);
    return report;
}

} // namespace

int
main(int argc, char* argv[])
{
    Options options;
    Program program("mm1k-queue-disc",
                    "Sends Poisson UDP through Mm1kQueueDisc on a 10 Mbit/s link, with and without "
                    "a\nGilbert-Elliott channel behind it.",
                    "mm1k-queue-disc.png");
    program.AddNumber("arrivalRate", "packets a second", options.arrivalRate);
    program.AddNumber("serviceRate", "services a second", options.serviceRate);
    program.AddCount("capacity", "K, with the packet in service", options.capacity, 1, 100000);
    program.AddCount("size", "bytes a frame, with all headers", options.size, 31, 1502);
    program.AddCount("deviceQueue",
                     "packets in the device's queue",
                     options.deviceQueue,
                     1,
                     100000);
    program.AddNumber("loss", "the share of packets that the channel loses", options.loss);
    program.AddNumber("burst", "the mean number that it loses in a row", options.burst);
    program.AddPrecision(options.precision);
    program.AddCount("cap", "about the most packets of a case", options.cap, 1, 500000000);
    return program.Run(argc, argv, [&options] { return RunBothCases(options); });
}
