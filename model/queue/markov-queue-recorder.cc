// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-queue-recorder.h"

namespace ns3::markov::internal
{

void
QueueRecorder::Reset(int64_t now)
{
    const uint32_t length = m_counts.length;
    *this = {};
    m_counts.initialLength = length;
    m_counts.length = length;
    m_ticksAtLength.resize(std::min(length, LONGEST_RECORDED) + 1);
    m_start = now;
    m_lastChange = now;
}

QueueStatistics
QueueRecorder::GetStatistics(int64_t now, double ticksPerSecond) const
{
    const int64_t openTicks = now - m_lastChange;
    const int64_t idleTicks = m_ticksAtLength[0] + (m_counts.length == 0 ? openTicks : 0);

    QueueStatistics statistics = m_counts;
    statistics.seconds = static_cast<double>(now - m_start) / ticksPerSecond;
    statistics.busySeconds = static_cast<double>(now - m_start - idleTicks) / ticksPerSecond;
    statistics.lengthSeconds =
        (m_lengthTicks + static_cast<double>(openTicks) * m_counts.length) / ticksPerSecond;
    statistics.sojournSeconds = m_sojournTicks / ticksPerSecond;
    return statistics;
}

std::vector<double>
QueueRecorder::GetOccupancy(int64_t now) const
{
    if (now == m_start)
    {
        return {};
    }
    std::vector<double> shares(m_ticksAtLength.begin(), m_ticksAtLength.end());
    shares[std::min(m_counts.length, LONGEST_RECORDED)] += static_cast<double>(now - m_lastChange);
    for (double& share : shares)
    {
        share /= static_cast<double>(now - m_start);
    }
    return shares;
}

} // namespace ns3::markov::internal
