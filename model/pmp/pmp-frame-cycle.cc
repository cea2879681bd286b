// SPDX-License-Identifier: GPL-2.0-or-later

// The part of PmpBaseStationNetDevice that runs the frames.

#include "pmp-base-station-net-device.h"
#include "pmp-subscriber-net-device.h"

#include "ns3/markov-ticks.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3
{

using namespace markov;
using namespace markov::internal;

template <typename Action>
void
PmpBaseStationNetDevice::ScheduleAt(Position position, const PmpNetDevice& device, Action action)
{
    Simulator::ScheduleWithContext(device.m_node->GetId(),
                                   Time(position.GetTick()) - Simulator::Now(),
                                   action);
}

void
PmpBaseStationNetDevice::LayOutFrame()
{
    const double ticksASecond = GetTicksPerSecond();
    m_downlinkStart.offset = m_format.GetMapSeconds(m_stations) * ticksASecond;
    m_uplinkStart.offset =
        m_format.duration.GetDouble() - m_table.GetSubframeSeconds(PmpDirection::UP) * ticksASecond;
    m_hasBurst.resize(m_stations);
}

// The frame under way had nothing in its maps, so only its contention period is left to do.
void
PmpBaseStationNetDevice::Wake()
{
    if (m_isAwake || !m_hasStarted)
    {
        return;
    }
    m_isAwake = true;
    const int64_t now = Simulator::Now().GetTimeStep();
    m_uplinkStart.frameStart = now - now % m_format.duration.GetTimeStep();
    std::fill(m_hasBurst.begin(), m_hasBurst.end(), false);
    ScheduleRestOfFrame();
}

void
PmpBaseStationNetDevice::ScheduleRestOfFrame()
{
    if (Simulator::Now().GetTimeStep() < m_uplinkStart.GetTick())
    {
        ScheduleAt(m_uplinkStart, *this, [this] { EndContention(); });
    }
    ScheduleAt({m_uplinkStart.frameStart + m_format.duration.GetTimeStep(), 0}, *this, [this] {
        BeginFrame();
    });
}

void
PmpBaseStationNetDevice::BeginFrame()
{
    GetBase().m_table.Open();
    if (m_table.IsIdle())
    {
        m_isAwake = false;
        return;
    }
    const int64_t now = Simulator::Now().GetTimeStep();
    m_downlinkStart.frameStart = now;
    m_uplinkStart.frameStart = now;
    m_frame.number = now / m_format.duration.GetTimeStep();
    m_frame.bursts.clear();
    if (m_table.HasAnswers())
    {
        ScheduleAt(m_downlinkStart, *this, [this] { m_table.Answer(); });
    }
    if (m_table.HasPackets(PmpDirection::DOWN))
    {
        SendDownlink();
    }
    GrantUplink();
    ScheduleRestOfFrame();
    m_frameTrace(m_frame);
}

PmpNetDevice::Position
PmpBaseStationNetDevice::AddBurst(PmpDirection direction,
                                  const PmpClaim& claim,
                                  uint64_t bytes,
                                  Position start)
{
    Position end = start;
    end.offset += m_table.GetTicksAByte(claim.bitRate) * static_cast<double>(bytes);
    if (!m_frameTrace.IsEmpty())
    {
        m_frame.bursts.push_back(
            {direction, claim.station, bytes, Time(start.GetTick()), Time(end.GetTick())});
    }
    return end;
}

void
PmpBaseStationNetDevice::SendDownlink()
{
    m_allocation.Reset(m_table.GetSubframeSeconds(PmpDirection::DOWN), m_format);
    uint64_t slowestRate = UINT64_MAX;
    for (uint32_t station = 0; station < m_stations; ++station)
    {
        const auto& link = m_table.GetLink(station, PmpDirection::DOWN);
        slowestRate = std::min(slowestRate, link.bitRate);
        PmpConnectionTable::AddOwnClaims(link, link.bitRate, m_allocation, m_claimants);
    }
    PmpConnectionTable::AddOwnClaims(m_table.GetLink(PMP_BROADCAST, PmpDirection::DOWN),
                                     slowestRate,
                                     m_allocation,
                                     m_claimants);
    Allocate(*m_schedulers[1]);

    Position start = m_downlinkStart;
    for (const std::size_t i : m_allocation.GetOrder())
    {
        const PmpClaim& claim = m_allocation.GetClaims()[i];
        Transmit(m_claimants[i], m_allocation.GetGranted(i), claim.bitRate, start);
        start = AddBurst(PmpDirection::DOWN, claim, m_allocation.GetGranted(i), start);
    }
    m_claimants.clear();
}

void
PmpBaseStationNetDevice::GrantUplink()
{
    m_allocation.Reset(m_table.GetSubframeSeconds(PmpDirection::UP), m_format);
    for (uint32_t station = 0; station < m_stations; ++station)
    {
        m_table.AddReportedClaims(station, m_allocation, m_claimants);
    }
    Allocate(*m_schedulers[0]);
    m_claimants.clear();

    std::fill(m_hasBurst.begin(), m_hasBurst.end(), false);
    const auto& claims = m_allocation.GetClaims();
    Position start = m_uplinkStart;
    uint64_t bytes = 0;
    for (std::size_t i = 0; i < claims.size(); ++i)
    {
        const PmpClaim& claim = claims[i];
        bytes += m_allocation.GetGranted(i);
        if (bytes == 0 || (i + 1 < claims.size() && claims[i + 1].station == claim.station))
        {
            continue;
        }
        m_hasBurst[claim.station] = true;
        PmpSubscriberNetDevice* subscriber = PeekPointer(m_channel->GetSubscriber(claim.station));
        ScheduleAt(start, *subscriber, [subscriber, bytes, bitRate = claim.bitRate, start] {
            subscriber->SendBurst(bytes, bitRate, start);
        });
        start = AddBurst(PmpDirection::UP, claim, bytes, start);
        bytes = 0;
    }
}

void
PmpBaseStationNetDevice::EndContention()
{
    for (uint32_t station = 0; station < m_stations; ++station)
    {
        // A station with a burst in this frame reports in that.
        if (!m_hasBurst[station])
        {
            m_table.Report(station);
        }
    }
    m_table.Decide(*GetBase().m_admission, m_channel->GetDelay());
}

} // namespace ns3
