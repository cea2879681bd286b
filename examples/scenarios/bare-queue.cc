// SPDX-License-Identifier: GPL-2.0-or-later

#include "bare-queue.h"

#include "ns3/double.h"
#include "ns3/mm1k-transmitter-helper.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

namespace ns3::markov::example
{

QueueRun
RunBareQueue(const BareQueue& settings, const RunPlan& plan)
{
    const NodeContainer node(CreateObject<Node>());
    Mm1kTransmitterHelper helper;
    helper.SetAttribute("ArrivalRate", DoubleValue(settings.arrivalRate));
    helper.SetAttribute("ServiceRate", DoubleValue(1));
    helper.SetAttribute("Capacity", UintegerValue(settings.capacity));
    if (settings.interArrivalTime)
    {
        helper.SetAttribute("InterArrivalTime", PointerValue(settings.interArrivalTime));
    }
    if (settings.serviceTime)
    {
        helper.SetAttribute("ServiceTime", PointerValue(settings.serviceTime));
    }
    const auto queue = DynamicCast<Mm1kTransmitter>(helper.Install(node).Get(0));
    helper.AssignStreams(node, plan.firstStream);

    RunLengthControl control = plan.MakeControl();
    WatchQueue(control, queue, settings.watch);
    QueueRun run{control.Run(), queue->GetStatistics()};
    Simulator::Destroy();
    return run;
}

std::vector<std::pair<std::string, double>>
NameQueueMeans(const QueueMeans& means, bool hasLimit)
{
    std::vector<std::pair<std::string, double>> named{{"utilization", means.utilization},
                                                      {"mean_in_system", means.meanLength},
                                                      {"seen_by_arrivals", means.meanLength}};
    if (hasLimit)
    {
        named.emplace_back("blocking", means.blocking);
    }
    named.emplace_back("mean_sojourn", means.meanSojourn);
    return named;
}

} // namespace ns3::markov::example
