// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-table-rows.h"

#include "../common/markov-messages.h"
#include "../common/markov-plain-text.h"
#include "markov-column-names.h"
#include "markov-counted-packets.h"
#include "markov-log-text.h"
#include "markov-probe-fates.h"
#include "markov-rival-column.h"
#include "markov-trace-times.h"

#include "ns3/markov-number-text.h"

#include <algorithm>

namespace ns3::markov::internal
{

namespace
{

/// Reads the chosen column, row by row.
class ColumnReader
{
  public:
    ColumnReader(LossTrace& trace, const TableLayout& layout, const TraceOptions& options)
        : m_trace(trace),
          m_layout(layout),
          m_options(options),
          m_numbers(trace, options),
          m_rivals(layout.width),
          m_streams(options),
          m_senders(layout.senders.size()),
          m_fates(layout.Name(layout.fates.value_or(layout.column)), options),
          m_timeUnit(layout.times ? FindTimeUnit(layout.names[*layout.times]) : std::nullopt)
    {
    }

    void Read(const TextLine& line)
    {
        const bool isClosed = SplitCells(line.text, m_layout.delimiter, m_cells);
        if (line.isUnended && m_rows > 0 && (!isClosed || IsCut()))
        {
            m_trace.notes.emplace_back(CUT_LINE_NOTE);
            return;
        }
        if (!isClosed)
        {
            RefuseLine(line.number, "a quote is not closed; a cell cannot span lines");
        }
        // In a single column, "" is a value that is missing. Files that were joined repeat the
        // header.
        if ((m_cells.empty() && (m_layout.width > 1 || Trim(line.text) != "\"\"")) ||
            (m_layout.width > 1 && std::equal(m_cells.begin(),
                                              m_cells.end(),
                                              m_layout.names.begin(),
                                              m_layout.names.end())))
        {
            return;
        }
        // With more cells, the column may not be where it was.
        if (m_cells.size() > m_layout.width &&
            (m_layout.column > 0 || m_layout.width == 1 || m_layout.fates))
        {
            RefuseLine(
                line.number,
                Join("it has ", m_cells.size(), " cells, where the table has ", m_layout.width));
        }
        if (m_senders.empty() || m_streams.Takes(ReadSender()))
        {
            ++m_rows;
            m_layout.form == TraceForm::SEQUENCE ? ReadNumber(line.number) : ReadFate(line.number);
        }
    }

    void Finish()
    {
        m_streams.Check(true);
        m_numbers.Finish();
        m_fates.Finish(m_trace);
        CheckRivals();
        const bool isTold =
            m_options.form || !m_options.column.empty() || !m_options.lostValues.empty();
        if (m_layout.form == TraceForm::SEQUENCE)
        {
            CheckCounter();
            if (m_fates.HasLoss())
            {
                m_trace.form = TraceForm::PROBES;
                m_trace.column = m_layout.Name(*m_layout.fates);
            }
        }
        else if (m_layout.form == TraceForm::PROBES && !isTold && !m_fates.HasStatuses() &&
                 m_trace.CountLost() == 0)
        {
            throw std::invalid_argument(
                Join("no value of ",
                     m_layout.Name(m_layout.column),
                     " tells of a loss, and without a packet counter, rows that are missing cannot "
                     "be seen. If each probe has a row, say --form=probes"));
        }
        if (m_lacksTimeUnit)
        {
            m_trace.seconds = {};
            m_trace.notes.push_back(
                Join("The times in ",
                     m_layout.Name(*m_layout.times),
                     " were not used. Give their unit in its name, as in time_s or time_ms."));
        }
        CompleteTimes(m_trace);
        if (!m_trace.seconds.empty())
        {
            m_trace.notes.push_back(
                Join("By ",
                     m_layout.Name(*m_layout.times),
                     ", it spans ",
                     FormatNumber(m_trace.seconds.back() - m_trace.seconds.front(), 4),
                     " s. If that is wrong, give the unit in the name, as in time_ms."));
        }
    }

  private:
    /// @return whether the input may have ended before what is needed of this row, or within it
    bool IsCut() const
    {
        const std::size_t last = std::max({m_layout.column,
                                           m_layout.fates.value_or(0),
                                           m_senders.empty() ? 0 : m_layout.senders.back()});
        if (m_cells.size() != last + 1)
        {
            return m_cells.size() <= last;
        }
        const std::string_view cell = m_cells.back();
        if (last != m_layout.column && last != m_layout.fates)
        {
            return cell != m_senders.back() && m_senders.back().rfind(cell, 0) == 0;
        }
        if (m_layout.form == TraceForm::SEQUENCE && last == m_layout.column)
        {
            // It has lost digits if it is the start of a number that was due.
            const uint64_t number = ReadWholeNumber(cell).value_or(UINT64_MAX);
            uint64_t due = m_lastNumber.value_or(0) / 10;
            while (due > number)
            {
                due /= 10;
            }
            return m_lastNumber > 50 && number > 0 &&
                   (number == due || number == m_lastNumber.value_or(0) / 10 + 1);
        }
        const bool isWord = !StartsWithDigit(cell) && !ReadStatus(cell) && !ReadOutcome(cell);
        return isWord || (m_layout.form != TraceForm::OUTCOMES && cell == "0");
    }

    std::string GetName(std::size_t column) const
    {
        return column < m_layout.names.size() ? m_layout.names[column] : "";
    }

    void WatchRivals(bool isLost)
    {
        m_deliveredRows += isLost ? 0 : 1;
        for (std::size_t column = 0; !isLost && column < m_rivals.size(); ++column)
        {
            if (column != m_layout.column && column != m_layout.fates)
            {
                m_rivals[column].Note(GetCell(column));
            }
        }
    }

    void CheckRivals() const
    {
        for (std::size_t column = 0;
             column < m_rivals.size() && !m_options.form && m_options.column.empty();
             ++column)
        {
            // A column of outcomes or of statuses that shows no loss is in less doubt than a
            // counter.
            const uint64_t lost = std::max<uint64_t>(
                m_trace.CountLost(),
                m_layout.form == TraceForm::SEQUENCE && !m_fates.HasStatuses() ? 0 : 1);
            const bool isSender =
                std::count(m_layout.senders.begin(), m_layout.senders.end(), column) > 0;
            if (!isSender && m_rivals[column].MayTellLoss(GetName(column), m_deliveredRows, lost) &&
                column != m_layout.column && column != m_layout.fates)
            {
                throw std::invalid_argument(
                    Join(m_layout.Name(column),
                         " may tell of a loss that ",
                         m_layout.Name(m_layout.fates.value_or(m_layout.column)),
                         " does not show. If it does, say --form=",
                         m_rivals[column].HasOutcomes() ? "outcomes" : "probes",
                         " --column=",
                         column + 1,
                         "; if not, say --column=",
                         m_layout.fates.value_or(m_layout.column) + 1));
            }
        }
    }

    void CheckCounter() const
    {
        const char* advice =
            ". If these are the numbers of the packets that arrived, say --form=sequence";
        const bool isInDoubt = !m_options.form && !SpeaksOfCounter(GetName(m_layout.column));
        const uint64_t lost = m_trace.CountLost();
        if (isInDoubt && m_layout.width == 1 && (m_rows == 1 || m_lastNumber >= 1000000000000U))
        {
            throw std::invalid_argument(
                Join(m_rows == 1 ? "it holds only one number" : "its numbers look like times",
                     ", so it does not say which packets were lost",
                     advice));
        }
        if (isInDoubt && m_layout.width == 1 && !m_hasFallen && m_rows >= 10 &&
            (10 * m_trace.duplicates > m_rows || 2 * lost > m_trace.isLost.size()))
        {
            throw std::invalid_argument(
                Join("it looks like a Mahimahi trace, which has the times at which a link can "
                     "send, and does not say which packets were lost; measure with irtt or ping",
                     advice));
        }
        CheckDuplicates(m_trace, m_options);
        if (isInDoubt && m_layout.width > 1 && lost == 0 && m_options.column.empty())
        {
            throw std::invalid_argument(Join(m_layout.Name(m_layout.column),
                                             " has no gaps, and may only number the rows",
                                             advice));
        }
    }

    /// A cell that is empty, as for a reply that never came, stands for the sender before it.
    std::string ReadSender()
    {
        std::string name;
        for (std::size_t i = 0; i < m_senders.size(); ++i)
        {
            const std::string_view cell = GetCell(m_layout.senders[i]);
            m_senders[i] = cell.empty() || cell == "*" ? m_senders[i] : cell;
            name.append(i == 0 ? "" : "/").append(m_senders[i]);
        }
        return name;
    }

    double ReadTime()
    {
        const std::string_view cell = m_layout.times ? GetCell(*m_layout.times) : "";
        const auto number = ReadLeadingDecimal(cell);
        if (!number || !number->rest.empty())
        {
            return cell.empty() ? NAN : FindTime(cell);
        }
        if (const double seconds = ReadUnixTime(number->value); !m_timeUnit && !std::isnan(seconds))
        {
            return seconds;
        }
        // Seconds nearly always have decimals, and the ticks of another clock have none.
        m_lacksTimeUnit = !m_timeUnit && number->lastDigit >= 1 && (m_lacksTimeUnit || m_rows == 1);
        return number->value * m_timeUnit.value_or(1);
    }

    void ReadFate(uint64_t line)
    {
        CheckRowNumber(line);
        const std::string_view cell = GetCell(m_layout.column);
        if (m_layout.form == TraceForm::OUTCOMES)
        {
            AddOutcome(m_trace, cell, line);
        }
        else
        {
            CheckTraceLength(line, m_trace.isLost.size() + 1);
            m_trace.isLost.push_back(m_fates.IsLost(cell, line));
        }
        WatchRivals(m_trace.isLost.back());
        NoteTime(m_trace, m_trace.isLost.size() - 1, ReadTime());
    }

    void ReadNumber(uint64_t line)
    {
        const std::string_view cell = GetCell(m_layout.column);
        const auto number = ReadWholeNumber(cell);
        if (!number)
        {
            RefuseLine(line,
                       QuoteForMessage(std::string(cell.substr(0, 200))) +
                           " is not a sequence number: a whole number in plain digits");
        }
        // pandas heads a column without a name with 0.
        if (m_rows == 2 && m_layout.names.empty() && m_lastNumber == 0 && *number > 100 &&
            !m_options.form)
        {
            RefuseLine(m_layout.firstLine,
                       "this 0 may be a header or a packet; remove it, or put a name above it. If "
                       "this is a Mahimahi trace, it does not say which packets were lost");
        }
        m_hasFallen = m_hasFallen || number < m_lastNumber;
        m_lastNumber = number;
        const bool isLost = m_layout.fates && m_fates.IsLost(GetCell(*m_layout.fates), line);
        WatchRivals(isLost);
        m_numbers.Note({*number, line, ReadTime(), isLost});
    }

    std::string_view GetCell(std::size_t column) const
    {
        return column < m_cells.size() ? m_cells[column] : "";
    }

    void CheckRowNumber(uint64_t line)
    {
        if (!m_layout.rowNumbers)
        {
            return;
        }
        const auto number = ReadWholeNumber(GetCell(*m_layout.rowNumbers));
        if (number && m_lastNumber && *number > *m_lastNumber + 1)
        {
            RefuseLine(line,
                       m_layout.Name(*m_layout.rowNumbers) +
                           " has a gap, so the trace may be in it or in " +
                           m_layout.Name(m_layout.column) + "; choose with --column");
        }
        m_lastNumber = number;
    }

    LossTrace& m_trace;
    const TableLayout& m_layout;
    const TraceOptions& m_options;
    SequenceNumbers m_numbers;
    std::vector<RivalColumn> m_rivals;
    uint64_t m_deliveredRows{0};
    bool m_hasFallen{false};
    StreamChoice m_streams;
    std::vector<std::string> m_senders; ///< the latest value in each of their columns
    ProbeFates m_fates;
    std::optional<double> m_timeUnit;
    bool m_lacksTimeUnit{false};
    Cells m_cells;
    uint64_t m_rows{0};
    std::optional<uint64_t> m_lastNumber;
};

} // namespace

void
AddOutcome(LossTrace& trace, std::string_view cell, uint64_t line)
{
    const auto isOne = ReadOutcome(cell);
    if (!isOne)
    {
        RefuseLine(line,
                   QuoteForMessage(std::string(cell.substr(0, 200))) +
                       " is not an outcome: 0, 1, true or false");
    }
    CheckTraceLength(line, trace.isLost.size() + 1);
    trace.isLost.push_back(*isOne == trace.isOneLost);
}

void
ReadRows(TextLines& lines, const TableLayout& layout, const TraceOptions& options, LossTrace& trace)
{
    ColumnReader column(trace, layout, options);
    for (TextLine line{}; lines.Next(line);)
    {
        if (line.number >= layout.firstLine)
        {
            column.Read(line);
        }
    }
    column.Finish();
}

} // namespace ns3::markov::internal
