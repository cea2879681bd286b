// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-base-station-net-device.h"

#include "pmp-attributes.h"
#include "pmp-priority-scheduler.h"
#include "pmp-subscriber-net-device.h"

#include "ns3/double.h"
#include "ns3/markov-messages.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace ns3
{

using namespace markov;
using namespace markov::internal;

NS_OBJECT_ENSURE_REGISTERED(PmpBaseStationNetDevice);

namespace
{

using Self = PmpBaseStationNetDevice;

} // namespace

TypeId
PmpBaseStationNetDevice::GetTypeId()
{
    static TypeId tid = [] {
        TypeId type =
            TypeId("ns3::PmpBaseStationNetDevice")
                .SetParent<PmpNetDevice>()
                .SetGroupName("MarkovLink")
                .AddConstructor<Self>()
                .AddTraceSource("Frame",
                                "The maps of a frame, at its start. Idle frames are left out.",
                                MakeTraceSourceAccessor(&Self::m_frameTrace),
                                "ns3::PmpBaseStationNetDevice::FrameCallback")
                .AddTraceSource("Connection",
                                "A step in the life of a connection that was requested.",
                                MakeTraceSourceAccessor(&Self::m_connectionTrace),
                                "ns3::PmpBaseStationNetDevice::ConnectionCallback")
                .AddTraceSource("Packet",
                                "A packet has been delivered or dropped, anywhere on the link.",
                                MakeTraceSourceAccessor(&Self::m_packetTrace),
                                "ns3::PmpBaseStationNetDevice::PacketCallback")
                .AddTraceSource("Pdu",
                                "A PDU has ended at a receiver, anywhere on the link.",
                                MakeTraceSourceAccessor(&Self::m_pduTrace),
                                "ns3::PmpBaseStationNetDevice::PduCallback");
        AddFrameAttributes(type);
        AddPolicyAttributes(type);
        return type;
    }();
    return tid;
}

void
PmpBaseStationNetDevice::AddFrameAttributes(TypeId& type)
{
    const PmpFrameFormat baseline;
    AddFixedAttribute<Self>(
        type,
        "FrameDuration",
        "The length of a TDD frame.",
        TimeValue(baseline.duration),
        [](Self& self) -> Time& { return self.m_format.duration; },
        MakeDurationChecker("FrameDuration", 1e-6, 10));
    AddFixedAttribute<Self>(
        type,
        "UplinkRate",
        "The rate of a station that has none of its own.",
        DataRateValue(baseline.uplinkRate),
        [](Self& self) -> DataRate& { return self.m_format.uplinkRate; },
        MakeLinkRateChecker("UplinkRate", false));
    AddFixedAttribute<Self>(
        type,
        "DownlinkRate",
        "The rate of the maps, and to a station that has none of its own.",
        DataRateValue(baseline.downlinkRate),
        [](Self& self) -> DataRate& { return self.m_format.downlinkRate; },
        MakeLinkRateChecker("DownlinkRate", false));
    AddFixedAttribute<Self>(
        type,
        "ContentionDuration",
        "The period for requests, which comes out of the uplink's share.",
        TimeValue(baseline.contention),
        [](Self& self) -> Time& { return self.m_format.contention; },
        MakeDurationChecker("ContentionDuration", 0, 10));
    AddFixedAttribute<Self>(
        type,
        "UplinkShare",
        "The uplink's share of the frame after the maps.",
        DoubleValue(baseline.uplinkShare),
        [](Self& self) -> double& { return self.m_format.uplinkShare; },
        MakeNumberChecker("UplinkShare", "above 0 and below 1", [](double share) {
            return share > 0 && share < 1;
        }));
    AddFixedAttribute<Self>(
        type,
        "MapBits",
        "The size of the maps without any station.",
        UintegerValue(baseline.mapBits),
        [](Self& self) -> uint32_t& { return self.m_format.mapBits; },
        MakeCountChecker("MapBits"));
    AddFixedAttribute<Self>(
        type,
        "MapBitsPerStation",
        "What each station adds to the maps, with or without a grant.",
        UintegerValue(baseline.mapBitsPerStation),
        [](Self& self) -> uint32_t& { return self.m_format.mapBitsPerStation; },
        MakeCountChecker("MapBitsPerStation"));
    AddFixedAttribute<Self>(
        type,
        "FragmentBytes",
        "The most bytes of a packet in one PDU. A fragment is cut shorter to fill a grant.",
        UintegerValue(baseline.fragmentBytes),
        [](Self& self) -> uint32_t& { return self.m_format.fragmentBytes; },
        MakeCountChecker("FragmentBytes", 1, UINT16_MAX));
    AddFixedAttribute<Self>(
        type,
        "PduOverhead",
        "The bytes that each PDU adds: by default the MAC header of 6 and the CRC of 4.",
        UintegerValue(baseline.overheadBytes),
        [](Self& self) -> uint32_t& { return self.m_format.overheadBytes; },
        MakeCountChecker("PduOverhead", 0, 1000));
}

void
PmpBaseStationNetDevice::AddPolicyAttributes(TypeId& type)
{
    AddFixedAttribute<Self>(
        type,
        "UplinkScheduler",
        "Shares the uplink among the stations, by what their connections have reported.",
        MakeFactoryValue(PmpPriorityScheduler::GetTypeId()),
        [](Self& self) -> ObjectFactory& { return self.m_schedulerFactories[0]; },
        MakeSubclassChecker("UplinkScheduler", PmpScheduler::GetTypeId()));
    AddFixedAttribute<Self>(
        type,
        "DownlinkScheduler",
        "Shares the downlink among its connections.",
        MakeFactoryValue(PmpPriorityScheduler::GetTypeId()),
        [](Self& self) -> ObjectFactory& { return self.m_schedulerFactories[1]; },
        MakeSubclassChecker("DownlinkScheduler", PmpScheduler::GetTypeId()));
    AddFixedAttribute<Self>(
        type,
        "AdmissionControl",
        "Decides on the requests for connections.",
        MakeFactoryValue(PmpCapacityAdmission::GetTypeId()),
        [](Self& self) -> ObjectFactory& { return self.m_admissionFactory; },
        MakeSubclassChecker("AdmissionControl", PmpAdmissionControl::GetTypeId()));
}

PmpBaseStationNetDevice::PmpBaseStationNetDevice()
    : m_table(m_format, m_connectionTrace, m_packetTrace, [this] { Wake(); })
{
}

void
PmpBaseStationNetDevice::DoDispose()
{
    m_table.Stop();
    m_schedulers = {};
    m_admission = nullptr;
    PmpNetDevice::DoDispose();
}

void
PmpBaseStationNetDevice::Start()
{
    if (m_hasStarted)
    {
        return;
    }
    CheckDevices();
    m_stations = m_channel->GetNStations();
    std::vector<uint32_t> uplinkQueues(m_stations);
    for (uint32_t station = 0; station < m_stations; ++station)
    {
        PmpSubscriberNetDevice& subscriber = *m_channel->GetSubscriber(station);
        uplinkQueues[station] = subscriber.m_queueBytes;
        subscriber.m_scheduler = subscriber.m_schedulerFactory.Create<PmpScheduler>();
    }
    m_schedulers = {m_schedulerFactories[0].Create<PmpScheduler>(),
                    m_schedulerFactories[1].Create<PmpScheduler>()};
    m_admission = m_admissionFactory.Create<PmpAdmissionControl>();
    m_table.Start(m_queueBytes, uplinkQueues);
    for (uint32_t station = 0; station < m_stations; ++station)
    {
        ApplyRate(station, PmpDirection::UP);
        ApplyRate(station, PmpDirection::DOWN);
    }
    ListAddresses();
    LayOutFrame();
    m_hasStarted = true;
    if (!m_table.IsIdle())
    {
        Wake();
    }
}

void
PmpBaseStationNetDevice::CheckDevices() const
{
    if (m_channel->GetNStations() == 0)
    {
        StopRun("the 802.16 link has no subscriber station and needs one");
    }
    // Rounding to a coarser clock would bias the delays.
    if (m_format.duration.GetTimeStep() < 1000)
    {
        StopRun("FrameDuration is ",
                m_format.duration.GetTimeStep(),
                " ticks of ns-3's clock and must be at least 1000");
    }
    for (std::size_t i = 0; i < m_channel->GetNDevices(); ++i)
    {
        const auto device = StaticCast<PmpNetDevice>(m_channel->GetDevice(i));
        if (!device->m_node)
        {
            StopRun("device ", i, " of the 802.16 link is on no node");
        }
    }
}

void
PmpBaseStationNetDevice::ListAddresses()
{
    m_stationsByAddress.clear();
    for (uint32_t station = 0; station < m_stations; ++station)
    {
        const Mac48Address address = m_channel->GetSubscriber(station)->m_address;
        if (address == m_address || !m_stationsByAddress.emplace(address, station).second)
        {
            StopRun("two devices of the 802.16 link have the address ", address);
        }
    }
}

void
PmpBaseStationNetDevice::ApplyRate(uint32_t station, PmpDirection direction)
{
    const bool isUp = direction == PmpDirection::UP;
    const DataRate own =
        m_channel->GetSubscriber(station)->m_rates[static_cast<std::size_t>(direction)];
    const DataRate rate = own.GetBitRate() > 0 ? own
                          : isUp               ? m_format.uplinkRate
                                               : m_format.downlinkRate;
    OrStop(own.GetBitRate() > 0 ? "802.16 link, station " + std::to_string(station) : "802.16 link",
           [&] { m_format.CheckRoom(direction, m_stations, rate); });
    m_table.GetLink(station, direction).bitRate = rate.GetBitRate();
}

std::optional<uint32_t>
PmpBaseStationNetDevice::FindLink(Mac48Address destination)
{
    if (destination.IsGroup())
    {
        return PMP_BROADCAST;
    }
    const auto found = m_stationsByAddress.find(destination);
    return found == m_stationsByAddress.end() ? std::nullopt : std::optional(found->second);
}

PmpDirection
PmpBaseStationNetDevice::GetDirection() const
{
    return PmpDirection::DOWN;
}

void
PmpBaseStationNetDevice::Accept(const Sdu& sdu)
{
    if (sdu.destination != m_address)
    {
        Offer(sdu.packet, sdu.source, sdu.destination, sdu.protocol);
    }
    PassUp(sdu);
}

void
PmpBaseStationNetDevice::CheckStation(uint32_t station) const
{
    const uint32_t stations = m_channel ? m_channel->GetNStations() : m_stations;
    if (station >= stations && station != PMP_BROADCAST)
    {
        StopRun("there is no station ",
                station,
                "; the 802.16 link has ",
                stations,
                ", numbered from 0");
    }
}

Ptr<PmpConnection>
PmpBaseStationNetDevice::RequestConnection(uint32_t station,
                                           const PmpQos& qos,
                                           const PmpClassifier& classifier,
                                           PmpConnection::AnswerCallback answered)
{
    const auto subscriber = GetBase().m_channel->GetSubscriber(station);
    OrStop("a connection of station " + std::to_string(station), [&] {
        qos.Check();
        classifier.Check();
        const uint16_t mtu = qos.direction == PmpDirection::UP ? subscriber->m_mtu : m_mtu;
        if (qos.packetBytes > mtu)
        {
            throw std::invalid_argument("the packet size is " + std::to_string(qos.packetBytes) +
                                        " and must not exceed the Mtu of " + std::to_string(mtu));
        }
    });
    return m_table.Request(station, qos, classifier, answered);
}

std::vector<Ptr<PmpConnection>>
PmpBaseStationNetDevice::GetConnections(uint32_t station, PmpDirection direction)
{
    CheckStation(station);
    if (!m_hasStarted)
    {
        return {};
    }
    return m_table.GetLink(station, direction).connections;
}

PmpStatistics
PmpBaseStationNetDevice::GetStatistics(const PmpSelection& selection) const
{
    CheckStation(selection.station.value_or(PMP_BROADCAST));
    return m_hasStarted ? m_table.GetStatistics(selection) : PmpStatistics();
}

double
PmpBaseStationNetDevice::GetReservedShare(PmpDirection direction) const
{
    const auto shares = m_table.GetReservedShares(direction);
    return std::accumulate(shares.begin(), shares.end(), 0.0);
}

const PmpFrameFormat&
PmpBaseStationNetDevice::GetFrameFormat() const
{
    return m_format;
}

Ptr<PmpScheduler>
PmpBaseStationNetDevice::GetScheduler(PmpDirection direction) const
{
    return m_schedulers.at(static_cast<std::size_t>(direction));
}

Ptr<PmpAdmissionControl>
PmpBaseStationNetDevice::GetAdmissionControl() const
{
    return m_admission;
}

} // namespace ns3
