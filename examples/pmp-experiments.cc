// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-experiments.h"

#include "ns3/markov-run-length-control.h"
#include "ns3/pmp-helper.h"
#include "ns3/pmp-workload-helper.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <list>
#include <map>

namespace ns3::markov::example
{

namespace
{

class PoissonPackets
{
  public:
    PoissonPackets(Ptr<NetDevice> sender, uint32_t bytes, double bitRate, int64_t stream)
        : m_sender(sender),
          m_receiver(sender->GetChannel()->GetDevice(0)->GetAddress()),
          m_packet(Create<Packet>(bytes)),
          m_meanGap(8 * bytes / bitRate)
    {
        m_gap->SetStream(stream);
        ScheduleNext();
    }

  private:
    void ScheduleNext()
    {
        Simulator::Schedule(Seconds(m_gap->GetValue(m_meanGap, 0)), [this] {
            m_sender->Send(m_packet, m_receiver, 0x0800);
            ScheduleNext();
        });
    }

    Ptr<NetDevice> m_sender;
    Address m_receiver;
    Ptr<Packet> m_packet;
    double m_meanGap;
    Ptr<ExponentialRandomVariable> m_gap{CreateObject<ExponentialRandomVariable>()};
};

Tally
Scale(Tally tally, double factor)
{
    return {tally.amount * factor, tally.weight};
}

RunResult
RunAndDestroy(RunLengthControl& control, const RunPlan& plan)
{
    control.SetShortestRun(plan.shortest);
    control.SetProgress(plan.progress);
    RunResult result = control.Run();
    Simulator::Destroy();
    return result;
}

} // namespace

std::string
GetSchedulerType(const std::string& name)
{
    static const std::map<std::string, std::string> types{{"equal", "ns3::PmpEqualShareScheduler"},
                                                          {"priority", "ns3::PmpPriorityScheduler"},
                                                          {"drr", "ns3::PmpDrrScheduler"}};
    return types.at(name);
}

UplinkRun
MeasureUplink(const UplinkLoad& load, const RunPlan& plan)
{
    PmpHelper helper;
    helper.SetBaseStationAttribute("PduOverhead", UintegerValue(load.overheadBytes));
    helper.SetScheduler(load.schedulerType);
    const auto devices = helper.Install(CreateObject<Node>(), NodeContainer(load.stations));
    const auto base = PmpHelper::GetBaseStation(devices);
    const PmpFrameFormat format = base->GetFrameFormat();
    std::list<PoissonPackets> sources;
    for (uint32_t station = 0; station < load.stations; ++station)
    {
        sources.emplace_back(devices.Get(station + 1),
                             format.fragmentBytes,
                             load.bitRate,
                             plan.firstStream + station);
    }

    const auto read = [base] { return base->GetStatistics({{}, PmpDirection::UP}); };
    RunLengthControl control(plan.goal, plan.cap);
    control.Watch({"throughput_mbps", Quantity::NON_NEGATIVE},
                  [&] { return Scale(read().GetThroughput(), 1e-6 / load.stations); });
    control.Watch({"delay_ms", Quantity::NON_NEGATIVE}, [&] { return Scale(read().delay, 1e3); });
    control.Watch({"jitter_ms", Quantity::NON_NEGATIVE, 0, false},
                  [&] { return Scale(read().jitter, 1e3); });
    control.Watch({"loss", Quantity::SHARE, 0, false}, [&] { return read().GetLoss(); });
    // Not a share: a short stretch may hold one more burst than it has frames.
    control.Watch({"frame_use", Quantity::NON_NEGATIVE, 0, false},
                  [&] { return read().GetFrameUse(); });
    return {RunAndDestroy(control, plan), format};
}

RunResult
MeasureBlocking(const std::vector<CallClass>& classes,
                uint32_t capacity,
                Time meanDuration,
                double negligible,
                const RunPlan& plan)
{
    // Each class has a station of its own, which gives it its own statistics.
    const auto stations = static_cast<uint32_t>(classes.size());
    const auto devices = PmpHelper().Install(CreateObject<Node>(), NodeContainer(stations));
    const auto base = PmpHelper::GetBaseStation(devices);
    const PmpFrameFormat& format = base->GetFrameFormat();
    const double unitRate = 8 * format.fragmentBytes / format.duration.GetSeconds();
    const double unitAirRate = unitRate * (1 + 1.0 * format.overheadBytes / format.fragmentBytes);
    const double dataShare = SolvePmpFrame(format, stations).uplink /
                             static_cast<double>(format.uplinkRate.GetBitRate());
    base->SetAttribute(
        "UplinkRate",
        DataRateValue(DataRate(static_cast<uint64_t>((capacity + 0.5) * unitAirRate / dataShare))));

    RunLengthControl control(plan.goal, plan.cap);
    int64_t stream = plan.firstStream;
    for (uint32_t station = 0; station < stations; ++station)
    {
        PmpQos qos;
        qos.serviceClass = PmpClass::UGS;
        qos.packetBytes = format.fragmentBytes;
        qos.reservedRate = DataRate(static_cast<uint64_t>(classes[station].units * unitRate));
        PmpWorkloadHelper calls(qos);
        calls.SetCalls(classes[station].erlangs / meanDuration.GetSeconds(), meanDuration);
        const auto device = devices.Get(station + 1);
        stream +=
            PmpWorkloadHelper::AssignStreams(calls.Install(device->GetNode(), device), stream);
        control.Watch({"blocking_" + std::to_string(station), Quantity::SHARE, negligible},
                      [base, station] {
                          return base->GetStatistics({{}, {}, station}).GetBlocking();
                      });
    }
    return RunAndDestroy(control, plan);
}

} // namespace ns3::markov::example
