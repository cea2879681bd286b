// SPDX-License-Identifier: GPL-2.0-or-later

// The 802.16 frame: its arithmetic, its timing, and fragments.

#include "markov-link-pmp-fixtures.h"

#include "ns3/flow-id-tag.h"
#include "ns3/simulator.h"

#include <cmath>
#include <numeric>

namespace ns3::markov::test
{

namespace
{

/// The baseline's subframes in bits, from the frame equations.
struct Subframes
{
    uint32_t stations;
    double upBits;
    double downBits;
};

constexpr std::array<Subframes, 4> BASELINE{{{1, 22445.792, 26605.104},
                                             {6, 22339.552, 26498.224},
                                             {100, 20342.24, 24488.88},
                                             {600, 9718.24, 13800.88}}};

void
CheckSaturation(Checks& checks, const Subframes& exact, const std::string& scheduler)
{
    PmpCell cell(exact.stations, MakePmpHelper({{"PduOverhead", "0"}}, scheduler));
    for (uint32_t station = 0; station < exact.stations; ++station)
    {
        cell.Saturate(station, UP, 160, 4 + 100 / exact.stations);
        cell.Saturate(station, DOWN, 160, 4 + 100 / exact.stations);
    }
    // Just after a frame's start, so that a PDU which ends with a frame counts for that frame.
    Wait(MilliSeconds(5) + NanoSeconds(1));
    std::array<uint64_t, 2> bytes{};
    Trace<const PmpPduRecord&>(cell.base, "Pdu", [&bytes](const PmpPduRecord& pdu) {
        bytes[pdu.connection->GetQos().direction == UP ? 0 : 1] += pdu.bytes;
    });
    constexpr uint32_t FRAMES = 400;
    const PmpStatistics all = cell.Measure(MilliSeconds(FRAMES));
    checks.Equal(bytes[0], FRAMES * std::floor(exact.upBits / 8), "uplink bytes");
    checks.Equal(bytes[1], FRAMES * std::floor(exact.downBits / 8), "downlink bytes");

    // Each connection may be within a packet at either end.
    const auto sent = static_cast<double>(bytes[0] + bytes[1]);
    checks.Near(Mean(all.GetThroughput()),
                8e3 * sent / FRAMES,
                320.0 * exact.stations / sent,
                "throughput");
    checks.Near(Mean(all.GetFrameUse()), 1, 8 / exact.upBits, "frame use");
}

void
CheckOverhead(Checks& checks)
{
    // 2720 bytes hold 16 PDUs of 170 exactly, so that none is cut.
    PmpCell cell(
        1,
        MakePmpHelper({{"MapBits", "0"}, {"MapBitsPerStation", "0"}, {"UplinkShare", "0.322"}}));
    cell.Saturate(0, UP, 320, 40);
    Wait(MilliSeconds(5) + NanoSeconds(1));
    const PmpStatistics up = cell.Measure(MilliSeconds(100));
    checks.Equal(up.deliveredBytes, 100 * 16 * 160, "payload");
    checks.Equal(up.pdus, 100 * 16, "PDUs");
}

void
CheckLayout(Checks& checks)
{
    PmpHelper helper;
    helper.SetChannelAttribute("Delay", StringValue("7us"));
    PmpCell cell(6, helper);
    cell.Record();
    Wait(MicroSeconds(10100));
    cell.Send(2, DOWN, MakeDatagram(200));
    cell.Send(4, UP, MakeDatagram(100));
    cell.Send(1, UP, MakeDatagram(50));
    Simulator::Run(); // ends by itself

    // Maps of 8300 ns, and 200 ns a byte; the uplink from 720756 ns, and 100 ns a byte.
    std::vector<uint64_t> times;
    for (const auto& pdu : cell.pdus)
    {
        times.push_back(pdu.start.GetNanoSeconds() - 11007000);
        times.push_back(pdu.end.GetNanoSeconds() - 11007000);
    }
    checks.Equal(Show(times), "8300 42300 42300 52300 720756 726756 726756 737756", "PDUs");
    checks.Equal(cell.frames.size(), 1, "frames that are not idle");
    checks.Equal(cell.frames.at(0).number, 11, "its number");
    checks.Equal(cell.frames.at(0).bursts.size(), 3, "its bursts");
}

void
CheckReports(Checks& checks)
{
    for (const auto& [arrival, frame] :
         {std::pair(720755, 1), std::pair(720756, 2), std::pair(999999, 2)})
    {
        PmpCell cell(6);
        cell.Record();
        Wait(NanoSeconds(arrival));
        cell.Send(0, UP, MakeDatagram(100));
        Simulator::Run();
        checks.Equal(cell.pdus.at(0).start.GetMilliSeconds(), frame, "the frame after the report");
    }

    // The grant is for the first packet alone, though the second is there when the maps are made.
    PmpCell cell(6);
    cell.Record();
    cell.Send(0, UP, MakeDatagram(100));
    Wait(MicroSeconds(900));
    cell.Send(0, UP, MakeDatagram(50));
    Simulator::Run();
    checks.Equal(cell.frames.at(0).bursts.at(0).bytes, 110, "the first grant");
    checks.Equal(cell.frames.at(1).bursts.at(0).bytes, 60, "the grant after the burst's report");
}

void
CheckSignalling(Checks& checks,
                PmpDirection direction,
                PmpClass serviceClass,
                int64_t requestNs,
                int64_t n)
{
    PmpCell cell(6);
    cell.Record();
    std::vector<uint64_t> times;
    Trace<Ptr<const PmpConnection>, PmpEvent>(cell.base, "Connection", [&times](auto, PmpEvent) {
        times.push_back(Simulator::Now().GetNanoSeconds());
    });
    Wait(NanoSeconds(requestNs));
    const PmpQos qos{serviceClass, direction, DataRate(serviceClass == PmpClass::BE ? 0 : 2000000)};
    const PmpConnection::AnswerCallback send(std::function<void(Ptr<PmpConnection>)>(
        [&](Ptr<PmpConnection>) { cell.Send(3, direction, MakeDatagram(100)); }));
    const auto connection = direction == UP ? cell.GetStation(3)->RequestConnection(qos, {}, send)
                                            : cell.base->RequestConnection(3, qos, {}, send);
    Wait(MilliSeconds(10));

    const auto frame = static_cast<uint64_t>(1000000 * n);
    checks.Equal(Show(times),
                 Show(std::vector<uint64_t>{uint64_t(requestNs),
                                            frame + 720756,
                                            frame + 1008300,
                                            frame + 2000000}),
                 "requested, decided, answered and opened");
    checks.True(cell.pdus.at(0).connection == connection, "it takes the packet");
    checks.Equal(cell.pdus.at(0).start.GetMilliSeconds(), n + 2, "the frame of the first PDU");
    for (const auto& maps : cell.frames)
    {
        checks.True(maps.bursts.empty() || maps.number >= uint64_t(n + 2), "no grant before");
    }
}

void
CheckOwnRates(Checks& checks)
{
    PmpCell cell(6, MakePmpHelper({{"PduOverhead", "0"}}, "ns3::PmpEqualShareScheduler"));
    cell.GetStation(1)->SetAttribute("UplinkRate", StringValue("20Mbps"));
    cell.GetStation(0)->SetAttribute("DownlinkRate", StringValue("4Mbps"));
    cell.Saturate(0, UP, 160, 60);
    cell.Saturate(1, UP, 160, 60);
    Wait(MilliSeconds(5));
    const auto measure = [&cell](uint32_t station) {
        return Mean(cell.Measure(Seconds(0.5), {{}, UP, station}).GetThroughput());
    };
    checks.Near(measure(0), 22339552 / 2.0, 2e-3, "half the time at 80 Mbit/s");
    checks.Near(measure(1), 22339552 / 8.0, 2e-3, "half the time at 20 Mbit/s");
    cell.GetStation(1)->SetAttribute("UplinkRate", StringValue("40Mbps"));
    Wait(MilliSeconds(2));
    checks.Near(measure(1), 22339552 / 4.0, 2e-3, "after a change");

    cell.Record();
    cell.base->Send(MakeDatagram(100), cell.base->GetBroadcast(), 0x0800);
    Wait(MilliSeconds(2));
    uint32_t receivers = 0;
    for (const auto& pdu : cell.pdus)
    {
        if (pdu.connection->GetStation() == PMP_BROADCAST)
        {
            ++receivers;
            checks.Equal(pdu.end - pdu.start, MicroSeconds(200), "a broadcast at the slowest rate");
        }
    }
    checks.Equal(receivers, 6, "its receivers");
}

void
CheckReassembly(Checks& checks)
{
    PmpCell cell(2);
    cell.Record();
    std::vector<uint8_t> bytes(1500);
    std::iota(bytes.begin(), bytes.end(), 0);
    const auto packet = Create<Packet>(bytes.data(), bytes.size());
    packet->AddPacketTag(FlowIdTag(7));
    packet->AddByteTag(FlowIdTag(8), 300, 700);
    std::vector<Ptr<const Packet>> received;
    Trace<Ptr<const Packet>>(cell.GetStation(1), "MacRx", [&received](Ptr<const Packet> whole) {
        received.push_back(whole);
    });
    cell.GetStation(0)->Send(packet, cell.GetStation(1)->GetAddress(), 0x1234);
    packet->RemoveAtStart(100); // the sender's packet is still its own
    Simulator::Run();

    checks.Equal(cell.pdus.size(), 20, "PDUs, up and then down");
    checks.Equal(received.size(), 1, "packets");
    std::vector<uint8_t> got(received.at(0)->GetSize());
    received[0]->CopyData(got.data(), got.size());
    checks.True(got == bytes, "the bytes");
    FlowIdTag tag;
    checks.True(received[0]->PeekPacketTag(tag) && tag.GetFlowId() == 7, "the packet tag");
    auto tags = received[0]->GetByteTagIterator();
    const auto item = tags.Next();
    checks.True(item.GetStart() == 300 && item.GetEnd() == 700 && !tags.HasNext(), "the byte tag");
}

/// Subframes of 11 and 13 bytes carry one or three bytes of data a frame.
void
CheckTinyGrants(Checks& checks, const std::string& scheduler)
{
    PmpCell cell(5, MakePmpHelper({{"UplinkRate", "330kbps"}}, scheduler));
    for (uint32_t station = 0; station < 5; ++station)
    {
        cell.GetStation(station)->SetAttribute("DownlinkRate", StringValue("160kbps"));
        cell.Send(station, UP, MakeDatagram(200));
        cell.Send(station, DOWN, MakeDatagram(200));
    }
    checks.Equal(cell.Measure(MilliSeconds(1003)).Count(PmpFate::DELIVERED), 10, "delivered");
}

void
CheckCountedDrops(Checks& checks)
{
    PmpHelper helper;
    helper.SetSubscriberAttribute("QueueBytes", StringValue("3000"));
    PmpCell cell(2, helper);
    uint32_t traced = 0;
    Trace<Ptr<const Packet>>(cell.GetStation(0), "MacTxDrop", [&traced](auto) { ++traced; });
    checks.True(!cell.Send(0, UP, MakeDatagram(1501)), "oversized");
    checks.True(!cell.Send(0, UP, Create<Packet>()), "empty");
    checks.True(cell.Send(0, UP, MakeDatagram(1500)) && cell.Send(0, UP, MakeDatagram(1500)),
                "full");
    checks.True(!cell.Send(0, UP, MakeDatagram(28)), "beyond the queue");
    cell.GetStation(1)->Send(MakeDatagram(99), Mac48Address("02:03:04:05:06:07"), 0x0800);
    Simulator::Run();
    const PmpStatistics all = cell.base->GetStatistics();
    checks.Equal(Show(std::vector(all.packetsByFate.begin(), all.packetsByFate.end())),
                 "3 1 0 0 2 1",
                 "fates");
    checks.Equal(traced, 3, "traced drops");
    checks.Near(Mean(all.GetLoss()), 4.0 / 7, 1e-12, "loss");
}

void
CheckStatistics(Checks& checks)
{
    const auto cell = std::make_unique<PmpCell>(6);
    for (const int microseconds : {100, 1600, 1000})
    {
        Wait(MicroSeconds(microseconds));
        cell->Send(0, DOWN, MakeDatagram(90));
    }
    Wait(MicroSeconds(1300));
    const auto base = cell->base;
    Simulator::Destroy();

    // Each ends 28.3 us into the next frame, after 928.3, 328.3 and 328.3 us.
    const PmpStatistics down = base->GetStatistics({PmpClass::BE, DOWN, 0});
    checks.Near(Mean(down.delay), 528.3e-6, 1e-12, "delay");
    checks.Near(Mean(down.jitter), 300e-6, 1e-12, "jitter");
    checks.Near(Mean(down.GetThroughput()), 3 * 720 / 4e-3, 1e-12, "throughput after the end");
    checks.Near(Mean(down.GetFrameUse()), 3 * 800 / (4 * 26498.224), 1e-12, "frame use");
    for (const PmpSelection& other : {PmpSelection{PmpClass::UGS}, {{}, UP}, {{}, {}, 1}})
    {
        checks.Equal(base->GetStatistics(other).offeredPackets, 0, "other connections");
    }
}

void
AddPmpFrameCases(Suite& suite)
{
    for (const std::string scheduler : PMP_SCHEDULERS)
    {
        for (const Subframes& exact : BASELINE)
        {
            suite.Add(scheduler + " fills the frame for " + std::to_string(exact.stations),
                      [=](Checks& checks) { CheckSaturation(checks, exact, scheduler); });
        }
        suite.Add(scheduler + " goes on with grants below a fragment",
                  [=](Checks& checks) { CheckTinyGrants(checks, scheduler); });
    }
    suite.Add("each PDU has its overhead", CheckOverhead);
    suite.Add("bursts lie where the equations put them", CheckLayout);
    suite.Add("the base station grants only what was reported", CheckReports);
    suite.Add("a request is decided in frame n, answered in n+1 and scheduled in n+2",
              [](Checks& checks) {
                  for (const auto direction : {UP, DOWN})
                  {
                      for (const auto serviceClass : {PmpClass::UGS, PmpClass::NRTPS, PmpClass::BE})
                      {
                          CheckSignalling(checks, direction, serviceClass, 0, 0);
                          CheckSignalling(checks, direction, serviceClass, 5720755, 5);
                          CheckSignalling(checks, direction, serviceClass, 5720756, 6);
                          CheckSignalling(checks, direction, serviceClass, 6000000, 6);
                      }
                  }
              });
    suite.Add("a station has its own rates", CheckOwnRates);
    suite.Add("reassembly keeps bytes and tags", CheckReassembly);
    suite.Add("refused packets are counted", CheckCountedDrops);
    suite.Add("statistics of three packets", CheckStatistics);
}

Suite g_pmpFrameSuite("markov-link-pmp-frame", AddPmpFrameCases);

} // namespace

} // namespace ns3::markov::test
