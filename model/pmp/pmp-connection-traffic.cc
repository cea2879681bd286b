// SPDX-License-Identifier: GPL-2.0-or-later

// The part of PmpConnectionTable that follows packets: from the queue, by claims, to their fate.

#include "pmp-connection-table.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::markov::internal
{

using State = PmpConnection::State;

const PmpConnectionTable::Connection&
PmpConnectionTable::Match(const Link& link, const std::optional<IpFlow>& flow)
{
    const auto found = std::find_if(link.connections.begin(),
                                    link.connections.end(),
                                    [&flow](const Connection& connection) {
                                        return flow && connection->m_classifier &&
                                               flow->Matches(*connection->m_classifier);
                                    });
    return found == link.connections.end() ? link.connections.front() : *found;
}

bool
PmpConnectionTable::IsFull(const PmpConnection& connection, bool forRelayed)
{
    return connection.m_queue.CountBytes(forRelayed) >= connection.m_qos.queueBytes;
}

bool
PmpConnectionTable::Offer(Connection connection, Ptr<PmpSdu> sdu, std::optional<PmpFate> refusal)
{
    sdu->arrivalTick = Simulator::Now().GetTimeStep();
    Count(*connection, [bytes = sdu->bytes](PmpStatistics& counts) {
        ++counts.offeredPackets;
        counts.offeredBytes += bytes;
    });
    // A queue disc sends until it is stopped, so a default connection may overshoot by a packet.
    const bool hasRoom =
        connection->IsDefault()
            ? !IsFull(*connection, sdu->isRelayed)
            : connection->m_queue.CountBytes(false) + sdu->bytes <= connection->m_qos.queueBytes;
    if (refusal || !hasRoom)
    {
        Finish(connection, *sdu, refusal.value_or(PmpFate::QUEUE_FULL));
        return false;
    }
    connection->m_queue.Push(sdu);
    ++m_queuedPackets[static_cast<std::size_t>(connection->m_qos.direction)];
    m_wake();
    return true;
}

void
PmpConnectionTable::Report(uint32_t station)
{
    const Link& link = GetLink(station, PmpDirection::UP);
    for (const auto& connection : link.connections)
    {
        connection->m_reportedBacklog = connection->m_queue.GetBacklog();
        if (connection->m_qos.latency.IsStrictlyPositive())
        {
            connection->m_reportedDeadlines = connection->m_queue.ListDeadlines(
                CountBytesWithin(GetSubframeSeconds(PmpDirection::UP), link.bitRate));
        }
    }
}

void
PmpConnectionTable::AddReportedClaims(uint32_t station,
                                      PmpAllocation& allocation,
                                      std::vector<Connection>& claimants)
{
    const Link& link = GetLink(station, PmpDirection::UP);
    for (const auto& connection : link.connections)
    {
        const bool isFixed = connection->m_qos.serviceClass == PmpClass::UGS;
        const uint64_t backlog = connection->m_reportedBacklog;
        const uint64_t reserved = connection->m_reservedBytes;
        if (connection->m_state == State::OPEN && (backlog > 0 || isFixed))
        {
            allocation.AddClaim({connection->m_id,
                                 station,
                                 connection->m_qos.serviceClass,
                                 link.bitRate,
                                 backlog,
                                 isFixed ? reserved : std::min(reserved, backlog),
                                 connection->m_reportedDeadlines});
            claimants.push_back(connection);
        }
    }
}

void
PmpConnectionTable::AddOwnClaims(const Link& link,
                                 uint64_t bitRate,
                                 PmpAllocation& allocation,
                                 std::vector<Connection>& claimants)
{
    for (const auto& connection : link.connections)
    {
        if (connection->m_state != State::OPEN)
        {
            continue;
        }
        const uint64_t backlog = connection->m_queue.GetBacklog();
        if (backlog == 0)
        {
            continue;
        }
        // A grant holds nothing for what came after the report. If that were owed all the same, it
        // would be taken from another connection's reservation.
        const PmpQos& qos = connection->m_qos;
        const bool isReported =
            qos.direction == PmpDirection::UP && qos.serviceClass != PmpClass::UGS;
        allocation.AddClaim({connection->m_id,
                             connection->m_station,
                             qos.serviceClass,
                             bitRate,
                             backlog,
                             std::min(connection->m_reservedBytes,
                                      isReported ? connection->m_reportedBacklog : backlog),
                             qos.latency.IsZero()
                                 ? std::vector<PmpDeadline>()
                                 : connection->m_queue.ListDeadlines(
                                       CountBytesWithin(allocation.GetSecondsLeft(), bitRate))});
        claimants.push_back(connection);
    }
}

std::optional<PmpFragment>
PmpConnectionTable::Cut(PmpConnection& connection, uint64_t room, uint64_t bitRate)
{
    auto fragment = connection.m_queue.Cut(room);
    if (fragment)
    {
        m_queuedPackets[static_cast<std::size_t>(connection.m_qos.direction)] -=
            fragment->IsLast() ? 1 : 0;
        const double seconds =
            8.0 * (fragment->bytes + m_format.overheadBytes) / static_cast<double>(bitRate);
        Count(connection, [seconds](PmpStatistics& counts) {
            ++counts.pdus;
            counts.airSeconds += seconds;
        });
    }
    return fragment;
}

void
PmpConnectionTable::Finish(const Connection& connection, const PmpSdu& sdu, PmpFate fate)
{
    const int64_t ticks = Simulator::Now().GetTimeStep() - sdu.arrivalTick;
    const int64_t latency = connection->m_qos.latency.GetTimeStep();
    const bool hasMissed = latency > 0 && (ticks > latency || fate == PmpFate::QUEUE_FULL);
    // A packet that was cut off in time, or never taken, has neither met nor missed its deadline.
    const bool hasFacedDeadline =
        hasMissed || (latency > 0 && (fate == PmpFate::DELIVERED || fate == PmpFate::CORRUPTED));
    const double delay = static_cast<double>(ticks) / m_ticksASecond;
    Count(*connection, [&](PmpStatistics& counts) {
        ++counts.packetsByFate[static_cast<std::size_t>(fate)];
        if (hasFacedDeadline)
        {
            counts.missedDeadlines.Add(hasMissed ? 1 : 0);
        }
        if (fate == PmpFate::DELIVERED)
        {
            counts.deliveredBytes += sdu.bytes;
            counts.delay.Add(delay);
            if (connection->m_lastDelay)
            {
                counts.jitter.Add(std::abs(delay - *connection->m_lastDelay));
            }
        }
    });
    if (fate == PmpFate::DELIVERED)
    {
        connection->m_lastDelay = delay;
    }
    if (!m_packetTrace.IsEmpty())
    {
        m_packetTrace(
            {connection, sdu.packet, fate, Time(sdu.arrivalTick), Simulator::Now(), hasMissed});
    }
}

} // namespace ns3::markov::internal
