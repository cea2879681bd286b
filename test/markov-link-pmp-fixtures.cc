// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-link-pmp-fixtures.h"

#include "ns3/ipv4-header.h"
#include "ns3/simulator.h"
#include "ns3/udp-header.h"

#include <algorithm>

namespace ns3::markov::test
{

Ptr<Packet>
MakeDatagram(uint32_t bytes, uint16_t port)
{
    auto packet = Create<Packet>(bytes - 28);
    UdpHeader udp;
    udp.SetDestinationPort(port);
    packet->AddHeader(udp);
    Ipv4Header ip;
    ip.SetProtocol(17);
    ip.SetPayloadSize(packet->GetSize());
    packet->AddHeader(ip);
    return packet;
}

PmpHelper
MakePmpHelper(const Attributes& baseStation, const std::string& scheduler)
{
    PmpHelper helper;
    for (const auto& [name, value] : baseStation)
    {
        helper.SetBaseStationAttribute(name, StringValue(value));
    }
    if (!scheduler.empty())
    {
        helper.SetScheduler(scheduler);
    }
    return helper;
}

PmpCell::PmpCell(uint32_t stations, const PmpHelper& helper)
    : devices(helper.Install(CreateObject<Node>(), NodeContainer(stations))),
      base(PmpHelper::GetBaseStation(devices))
{
}

PmpCell::~PmpCell()
{
    Simulator::Destroy();
}

Ptr<PmpSubscriberNetDevice>
PmpCell::GetStation(uint32_t station) const
{
    return PmpHelper::GetSubscriber(devices, station);
}

Ptr<PmpConnection>
PmpCell::Request(uint32_t station, const PmpQos& qos, uint16_t port) const
{
    PmpClassifier classifier;
    classifier.destinationPorts = port;
    return GetStation(station)->RequestConnection(qos, classifier);
}

bool
PmpCell::Send(uint32_t station, PmpDirection direction, Ptr<Packet> packet) const
{
    return direction == UP ? GetStation(station)->Send(packet, base->GetAddress(), 0x0800)
                           : base->Send(packet, GetStation(station)->GetAddress(), 0x0800);
}

void
PmpCell::Repeat(uint32_t station, PmpDirection direction, uint32_t bytes, uint16_t port, Time gap)
    const
{
    Send(station, direction, MakeDatagram(bytes, port));
    Simulator::Schedule(gap, &PmpCell::Repeat, this, station, direction, bytes, port, gap);
}

void
PmpCell::Saturate(uint32_t station,
                  PmpDirection direction,
                  uint32_t bytes,
                  uint32_t count,
                  uint16_t port)
{
    if (!std::exchange(m_isRefilling, true))
    {
        Trace<const PmpPacketRecord&>(base, "Packet", [this](const PmpPacketRecord& record) {
            if (record.fate == PmpFate::DELIVERED &&
                std::binary_search(m_refilled.begin(), m_refilled.end(), record.packet->GetUid()))
            {
                Send(record.connection->GetStation(),
                     record.connection->GetQos().direction,
                     record.packet->Copy());
            }
        });
    }
    const auto packet = MakeDatagram(bytes, port);
    m_refilled.push_back(packet->GetUid());
    for (uint32_t i = 0; i < count; ++i)
    {
        Send(station, direction, packet);
    }
}

PmpStatistics
PmpCell::Measure(Time duration, const PmpSelection& selection) const
{
    const PmpStatistics before = base->GetStatistics(selection);
    Wait(duration);
    return base->GetStatistics(selection).Since(before);
}

void
PmpCell::Record()
{
    Trace<const PmpFrame&>(base, "Frame", [this](const PmpFrame& frame) {
        frames.push_back(frame);
    });
    Trace<const PmpPduRecord&>(base, "Pdu", [this](const PmpPduRecord& pdu) {
        pdus.push_back(pdu);
    });
    Trace<const PmpPacketRecord&>(base, "Packet", [this](const PmpPacketRecord& packet) {
        packets.push_back(packet);
    });
}

double
Mean(const Tally& tally)
{
    return tally.amount / tally.weight;
}

} // namespace ns3::markov::test
