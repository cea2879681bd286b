// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_QUEUE_RECORDER_H
#define MARKOV_QUEUE_RECORDER_H

#include "markov-queue-statistics.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ns3::markov::internal
{

/// Keeps a queue's length and its statistics. Times are in ticks of the queue's own clock.
class QueueRecorder
{
  public:
    /// The occupancy distribution counts all longer queues under this length.
    static constexpr uint32_t LONGEST_RECORDED = 65536;

    uint32_t GetLength() const
    {
        return m_counts.length;
    }

    void NoteArrival(int64_t now, bool isDropped)
    {
        ++m_counts.arrivals;
        m_counts.lengthsSeen += m_counts.length;
        if (isDropped)
        {
            ++m_counts.drops;
            return;
        }
        m_counts.busyPeriods += m_counts.length == 0 ? 1 : 0;
        Advance(now);
        if (++m_counts.length == m_ticksAtLength.size() && m_counts.length <= LONGEST_RECORDED)
        {
            m_ticksAtLength.push_back(0);
        }
    }

    void NoteDeparture(int64_t now, int64_t sojourn)
    {
        Advance(now);
        --m_counts.length;
        ++m_counts.departures;
        m_sojournTicks += static_cast<double>(sojourn);
    }

    /// Forget all but the length.
    void Reset(int64_t now);

    QueueStatistics GetStatistics(int64_t now, double ticksPerSecond) const;

    /// @return the share of time at each length; empty if no time has passed
    std::vector<double> GetOccupancy(int64_t now) const;

  private:
    void Advance(int64_t now)
    {
        const int64_t ticks = now - m_lastChange;
        m_ticksAtLength[std::min(m_counts.length, LONGEST_RECORDED)] += ticks;
        m_lengthTicks += static_cast<double>(ticks) * m_counts.length;
        m_lastChange = now;
    }

    QueueStatistics m_counts; ///< its times are filled in on demand
    std::vector<int64_t> m_ticksAtLength{0};
    double m_lengthTicks{0};
    double m_sojournTicks{0};
    int64_t m_start{0};
    int64_t m_lastChange{0};
};

} // namespace ns3::markov::internal

#endif // MARKOV_QUEUE_RECORDER_H
