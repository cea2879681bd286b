// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-packet-queue.h"

#include <algorithm>
#include <utility>

namespace ns3::markov::internal
{

PmpPacketQueue::PmpPacketQueue(const PmpQos& qos, const PmpFrameFormat& format)
    : m_qos(qos),
      m_format(format)
{
    if (const uint64_t bitRate = qos.sustainedRate.GetBitRate(); bitRate > 0)
    {
        m_ticksAByte = 8 * Seconds(1).GetDouble() / static_cast<double>(bitRate);
    }
}

void
PmpPacketQueue::Push(Ptr<PmpSdu> sdu)
{
    const double ticksAhead = m_ticksAByte * m_qos.packetBytes * (m_qos.burstPackets - 1);
    sdu->releaseTick = std::max(static_cast<double>(sdu->arrivalTick), m_bucketFullAt - ticksAhead);
    m_bucketFullAt = std::max(m_bucketFullAt, sdu->releaseTick) + m_ticksAByte * sdu->bytes;
    m_bytes += sdu->bytes;
    m_packets.push_back(sdu);
}

uint64_t
PmpPacketQueue::GetBacklog(int64_t now)
{
    // Strictly before now, so that the order of simultaneous events does not matter.
    for (; m_released < m_packets.size() &&
           m_packets[m_released]->releaseTick < static_cast<double>(now);
         ++m_released)
    {
        m_backlog += m_format.GetAirBytes(m_packets[m_released]->bytes);
    }
    return m_backlog;
}

std::vector<PmpDeadline>
PmpPacketQueue::ListDeadlines(uint64_t reach) const
{
    std::vector<PmpDeadline> deadlines;
    uint64_t bytes = 0;
    for (std::size_t i = 0; i < m_released && bytes <= reach; ++i)
    {
        bytes += m_format.GetAirBytes(m_packets[i]->bytes - (i == 0 ? m_sentOfFirst : 0));
        deadlines.push_back({Time(m_packets[i]->arrivalTick) + m_qos.latency, bytes});
    }
    return deadlines;
}

std::optional<PmpFragment>
PmpPacketQueue::Cut(uint64_t room)
{
    if (m_released == 0 || room <= m_format.overheadBytes)
    {
        return std::nullopt;
    }
    const uint32_t left = m_packets.front()->bytes - m_sentOfFirst;
    const auto bytes = static_cast<uint32_t>(
        std::min<uint64_t>({left, m_format.fragmentBytes, room - m_format.overheadBytes}));
    PmpFragment fragment{m_packets.front(), m_sentOfFirst, bytes};
    m_backlog -= m_format.GetAirBytes(left) - m_format.GetAirBytes(left - bytes);
    m_sentOfFirst += bytes;
    if (bytes == left)
    {
        m_bytes -= std::exchange(m_sentOfFirst, 0);
        m_packets.pop_front();
        --m_released;
    }
    return fragment;
}

std::deque<Ptr<PmpSdu>>
PmpPacketQueue::Clear()
{
    m_bytes = 0;
    m_sentOfFirst = 0;
    m_released = 0;
    m_backlog = 0;
    return std::exchange(m_packets, {});
}

} // namespace ns3::markov::internal
