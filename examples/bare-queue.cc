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
RunBareQueue(const BareQueue& settings, const ReportProgress& progress)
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
    helper.AssignStreams(node, settings.stream);

    RunLengthControl control({settings.precision}, Seconds(settings.capSeconds));
    WatchQueue(control, queue, settings.watch);
    control.SetProgress(progress);
    QueueRun run{control.Run(), queue->GetStatistics()};
    Simulator::Destroy();
    return run;
}

} // namespace ns3::markov::example
