// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-subscriber-net-device.h"

#include "pmp-attributes.h"
#include "pmp-base-station-net-device.h"
#include "pmp-priority-scheduler.h"

#include "ns3/pointer.h"

namespace ns3
{

using namespace markov;
using namespace markov::internal;

NS_OBJECT_ENSURE_REGISTERED(PmpSubscriberNetDevice);

TypeId
PmpSubscriberNetDevice::GetTypeId()
{
    using Self = PmpSubscriberNetDevice;
    static TypeId tid = [] {
        TypeId type =
            TypeId("ns3::PmpSubscriberNetDevice")
                .SetParent<PmpNetDevice>()
                .SetGroupName("MarkovLink")
                .AddConstructor<Self>()
                .AddAttribute("UplinkRate",
                              "This station's own rate. With 0, it has that of the base station.",
                              DataRateValue(DataRate(0)),
                              MakeDataRateAccessor(&Self::SetRate<PmpDirection::UP>,
                                                   &Self::GetRate<PmpDirection::UP>),
                              MakeLinkRateChecker("UplinkRate", true))
                .AddAttribute("DownlinkRate",
                              "This station's own rate. With 0, it has that of the base station.",
                              DataRateValue(DataRate(0)),
                              MakeDataRateAccessor(&Self::SetRate<PmpDirection::DOWN>,
                                                   &Self::GetRate<PmpDirection::DOWN>),
                              MakeLinkRateChecker("DownlinkRate", true))
                .AddAttribute("UplinkErrorModel",
                              "Judges each PDU from this station, as it ends at the base station.",
                              PointerValue(),
                              MakePointerAccessor(&Self::m_uplinkErrorModel),
                              MakePointerChecker<ErrorModel>());
        AddFixedAttribute<Self>(
            type,
            "Scheduler",
            "Shares this station's grant among its connections.",
            MakeFactoryValue(PmpPriorityScheduler::GetTypeId()),
            [](Self& self) -> ObjectFactory& { return self.m_schedulerFactory; },
            MakeSubclassChecker("Scheduler", PmpScheduler::GetTypeId()));
        return type;
    }();
    return tid;
}

void
PmpSubscriberNetDevice::DoDispose()
{
    m_uplinkErrorModel = nullptr;
    m_scheduler = nullptr;
    PmpNetDevice::DoDispose();
}

uint32_t
PmpSubscriberNetDevice::GetStation() const
{
    return m_station;
}

Ptr<PmpConnection>
PmpSubscriberNetDevice::RequestConnection(const PmpQos& qos,
                                          const PmpClassifier& classifier,
                                          PmpConnection::AnswerCallback answered)
{
    return GetBase().RequestConnection(m_station, qos, classifier, answered);
}

Ptr<PmpScheduler>
PmpSubscriberNetDevice::GetScheduler() const
{
    return m_scheduler;
}

std::optional<uint32_t>
PmpSubscriberNetDevice::FindLink(Mac48Address /* destination */)
{
    return m_station;
}

PmpDirection
PmpSubscriberNetDevice::GetDirection() const
{
    return PmpDirection::UP;
}

void
PmpSubscriberNetDevice::Accept(const Sdu& sdu)
{
    PassUp(sdu);
}

template <PmpDirection direction>
void
PmpSubscriberNetDevice::SetRate(DataRate rate)
{
    m_rates[static_cast<std::size_t>(direction)] = rate;
    if (HasStarted())
    {
        m_base->ApplyRate(m_station, direction);
    }
}

template <PmpDirection direction>
DataRate
PmpSubscriberNetDevice::GetRate() const
{
    return m_rates[static_cast<std::size_t>(direction)];
}

void
PmpSubscriberNetDevice::SendBurst(uint64_t bytes, uint64_t bitRate, Position start)
{
    PmpConnectionTable& table = GetBase().m_table;
    m_allocation.Reset(8 * static_cast<double>(bytes) / static_cast<double>(bitRate),
                       table.GetFormat());
    PmpConnectionTable::AddOwnClaims(table.GetLink(m_station, PmpDirection::UP),
                                     bitRate,
                                     m_allocation,
                                     m_claimants);
    Allocate(*m_scheduler);
    for (const std::size_t claim : m_allocation.GetOrder())
    {
        start = Transmit(m_claimants[claim], m_allocation.GetGranted(claim), bitRate, start);
    }
    m_claimants.clear();
    table.Report(m_station);
}

} // namespace ns3
