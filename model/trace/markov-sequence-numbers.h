// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_SEQUENCE_NUMBERS_H
#define MARKOV_SEQUENCE_NUMBERS_H

#include "markov-trace-data.h"

#include <cstdint>
#include <deque>
#include <vector>

namespace ns3::markov::internal
{

/**
 * Turns the numbers of the packets that arrived into the fates of all, at the end of a trace.
 *
 * A number below the highest may be late, a duplicate, or the first after a restart. Such numbers
 * are held back until those that follow tell which. Doubt is a std::invalid_argument.
 */
class SequenceNumbers
{
  public:
    /// The two must outlast this object.
    SequenceNumbers(LossTrace& trace, const TraceOptions& options);

    /// The numbers have 16 bits and do not restart, so any jump ahead is loss.
    void ExpectOneRun();

    void NoteReceived(uint64_t number, uint64_t line);

    /// This packet was sent, so it is lost unless it turns up.
    void NoteSent(uint64_t number, uint64_t line);

    /// Settle what has been held back.
    void Finish();

  private:
    struct Entry
    {
        uint64_t number;
        uint64_t line;
    };

    /// @return how far the number lies above the highest, allowing for a wrap-around
    int64_t GetStep(const Entry& entry) const;

    void Drain();
    void Begin(const Entry& entry);
    void Advance(const Entry& entry, int64_t step);
    void MarkEarlier(const Entry& entry);
    [[noreturn]] static void RefuseStray(const Entry& entry, uint64_t near);
    bool HasArrived(const Entry& entry) const;
    void SettleHeld(bool hasMovedOn);
    bool IsRestart(std::size_t first, bool hasMovedOn) const;

    LossTrace& m_trace;
    const TraceOptions& m_options;
    bool m_hasBegun{false};
    std::size_t m_first{0}; ///< where the counter's present run begins in the trace
    uint64_t m_highest{0};  ///< the number of the trace's last packet
    uint64_t m_modulus;     ///< 0 until it is known
    bool m_isOneRun{false};
    uint64_t m_highestLine{0};
    uint64_t m_lastGap{0}; ///< below the highest
    uint64_t m_longestGap{0};
    uint64_t m_longestGapLine{0};
    uint64_t m_secondGap{0};
    uint64_t m_restarts{0};
    std::vector<Entry> m_held;
    std::deque<Entry> m_waiting;
};

} // namespace ns3::markov::internal

#endif // MARKOV_SEQUENCE_NUMBERS_H
