// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-link.h"

#include "../common/markov-messages.h"

#include <stdexcept>

namespace ns3::markov::internal
{

PmpLink::PmpLink(PmpBaseStationNetDevice& owner, PmpTerminal& base, const PmpTraces& traces)
    : baseDevice(owner),
      m_state(base, traces, [this] { m_cycle.Wake(); }),
      m_path(m_state),
      m_cycle(m_state, m_path)
{
}

void
PmpLink::Join(PmpTerminal& terminal, Ptr<Channel> channel, const Time& delay)
{
    NS_ASSERT(!m_hasStarted);
    if (&terminal != &m_state.base)
    {
        terminal.station = m_state.CountStations();
        m_state.subscribers.push_back(&terminal);
    }
    m_channelDelay = &delay;
    terminal.link = this;
    terminal.channel = channel;
    terminal.device.NoteAttached();
}

void
PmpLink::Start()
{
    if (m_hasStarted)
    {
        return;
    }
    CheckDevices();
    m_state.delay = *m_channelDelay;
    const uint32_t stations = m_state.CountStations();
    std::vector<uint32_t> uplinkQueues(stations);
    for (uint32_t station = 0; station < stations; ++station)
    {
        PmpTerminal& subscriber = *m_state.subscribers[station];
        uplinkQueues[station] = subscriber.queueBytes;
        subscriber.scheduler = subscriber.schedulerFactory.Create<PmpScheduler>();
    }
    m_state.schedulers = {schedulerFactories[0].Create<PmpScheduler>(),
                          schedulerFactories[1].Create<PmpScheduler>()};
    m_state.admission = admissionFactory.Create<PmpAdmissionControl>();
    m_state.table.Start(m_state.base.queueBytes, uplinkQueues);
    for (uint32_t station = 0; station < stations; ++station)
    {
        ApplyRate(station, PmpDirection::UP);
        ApplyRate(station, PmpDirection::DOWN);
    }
    ListAddresses();
    m_cycle.Start();
    m_hasStarted = true;
    if (!m_state.table.IsIdle())
    {
        m_cycle.Wake();
    }
}

void
PmpLink::Stop()
{
    m_state.table.Stop();
    m_state.schedulers = {};
    m_state.admission = nullptr;
}

void
PmpLink::CheckDevices() const
{
    if (m_state.CountStations() == 0)
    {
        StopRun("the 802.16 link has no subscriber station and needs one");
    }
    // Rounding to a coarser clock would bias the delays.
    if (m_state.format.duration.GetTimeStep() < 1000)
    {
        StopRun("FrameDuration is ",
                m_state.format.duration.GetTimeStep(),
                " ticks of ns-3's clock and must be at least 1000");
    }
    for (std::size_t i = 0; i <= m_state.CountStations(); ++i)
    {
        if (!(i == 0 ? m_state.base : *m_state.subscribers[i - 1]).node)
        {
            StopRun("device ", i, " of the 802.16 link is on no node");
        }
    }
}

void
PmpLink::ListAddresses()
{
    m_state.stationsByAddress.clear();
    for (uint32_t station = 0; station < m_state.CountStations(); ++station)
    {
        const Mac48Address address = m_state.subscribers[station]->address;
        if (address == m_state.base.address ||
            !m_state.stationsByAddress.emplace(address, station).second)
        {
            StopRun("two devices of the 802.16 link have the address ", address);
        }
    }
}

void
PmpLink::ApplyRate(uint32_t station, PmpDirection direction)
{
    const bool isUp = direction == PmpDirection::UP;
    const DataRate own =
        m_state.subscribers[station]->ownRates[static_cast<std::size_t>(direction)];
    const DataRate rate = own.GetBitRate() > 0 ? own
                          : isUp               ? m_state.format.uplinkRate
                                               : m_state.format.downlinkRate;
    OrStop(own.GetBitRate() > 0 ? "802.16 link, station " + std::to_string(station) : "802.16 link",
           [&] { m_state.format.CheckRoom(direction, m_state.CountStations(), rate); });
    m_state.table.GetLink(station, direction).bitRate = rate.GetBitRate();
}

void
PmpLink::CheckStation(uint32_t station) const
{
    if (station >= m_state.CountStations())
    {
        StopRun("there is no station ",
                station,
                "; the 802.16 link has ",
                m_state.CountStations(),
                ", numbered from 0");
    }
}

Ptr<PmpConnection>
PmpLink::Request(uint32_t station,
                 const PmpQos& qos,
                 const PmpClassifier& classifier,
                 PmpConnection::AnswerCallback answered)
{
    CheckStation(station);
    OrStop("a connection of station " + std::to_string(station), [&] {
        qos.Check();
        classifier.Check();
        const uint16_t mtu =
            (qos.direction == PmpDirection::UP ? *m_state.subscribers[station] : m_state.base).mtu;
        if (qos.packetBytes > mtu)
        {
            throw std::invalid_argument("the packet size is " + std::to_string(qos.packetBytes) +
                                        " and must not exceed the Mtu of " + std::to_string(mtu));
        }
    });
    return m_state.table.Request(station, qos, classifier, answered);
}

} // namespace ns3::markov::internal
