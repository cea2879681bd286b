// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-trace-table.h"

#include "../common/markov-plain-text.h"
#include "markov-column-names.h"
#include "markov-layout-search.h"
#include "markov-sequence-numbers.h"

#include "ns3/markov-number-text.h"

#include <stdexcept>

namespace ns3::markov::internal
{

namespace
{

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
ReadRunningText(LossTrace& trace, const TextLine& line)
{
    const std::string_view text = line.text;
    for (std::size_t start = text.find_first_not_of(OUTCOME_SEPARATORS); start < text.size();)
    {
        const std::size_t end =
            std::min(text.find_first_of(OUTCOME_SEPARATORS, start), text.size());
        const std::string_view word = text.substr(start, end - start);
        if (IsBitString(word.substr(0, 2)) && word.size() > 1)
        {
            CheckTraceLength(line.number, trace.isLost.size() + word.size());
            for (std::size_t i = 0; i < word.size(); ++i)
            {
                AddOutcome(trace, word.substr(i, 1), line.number);
            }
        }
        else
        {
            AddOutcome(trace, word, line.number);
        }
        start = text.find_first_not_of(OUTCOME_SEPARATORS, end);
    }
}

/// Reads the chosen column, row by row.
class ColumnReader
{
  public:
    ColumnReader(LossTrace& trace, const TableLayout& layout, const TraceOptions& options)
        : m_trace(trace),
          m_layout(layout),
          m_numbers(trace, options)
    {
    }

    void Read(const TextLine& line)
    {
        if (!SplitCells(line.text, m_layout.delimiter, m_cells))
        {
            RefuseLine(line.number, "a quote is not closed; a cell cannot span lines");
        }
        // In a single column, "" is a value that is missing.
        if (m_cells.empty() && (m_layout.width > 1 || Trim(line.text) != "\"\""))
        {
            return;
        }
        // With more cells, the column may not be where it was.
        if (m_cells.size() > m_layout.width && (m_layout.column > 0 || m_layout.width == 1))
        {
            RefuseLine(line.number,
                       "it has " + std::to_string(m_cells.size()) + " cells, where the table has " +
                           std::to_string(m_layout.width));
        }
        const std::string_view cell = GetCell(m_layout.column);
        if (m_layout.form == TraceForm::OUTCOMES)
        {
            CheckRowNumber(line.number);
            AddOutcome(m_trace, cell, line.number);
        }
        else if (const auto number = ReadWholeNumber(cell))
        {
            // pandas heads a column without a name with 0.
            if (++m_rows == 2 && m_layout.names.empty() && m_lastNumber == 0 && *number > 100)
            {
                RefuseLine(m_layout.firstLine,
                           "this 0 may be a header or a packet; remove it, or put a name above it");
            }
            m_lastNumber = number;
            m_numbers.NoteReceived(*number, line.number);
        }
        else
        {
            RefuseLine(line.number,
                       QuoteForMessage(std::string(cell.substr(0, 200))) +
                           " is not a sequence number: a whole number in plain digits");
        }
    }

    void Finish()
    {
        m_numbers.Finish();
    }

  private:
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
    SequenceNumbers m_numbers;
    Cells m_cells;
    uint64_t m_rows{0};
    std::optional<uint64_t> m_lastNumber;
};

void
AddNotes(LossTrace& trace, const TableLayout& layout)
{
    if (layout.titleLines > 0)
    {
        trace.notes.push_back("Lines taken for a title: " + std::to_string(layout.titleLines) +
                              ".");
    }
    if (trace.form != TraceForm::SEQUENCE)
    {
        return;
    }
    if (trace.CountLost() == 0 && layout.width > 1)
    {
        trace.notes.emplace_back(
            "Each row counts as a packet that arrived, whatever its other cells hold.");
    }
    if (5 * (2 * trace.reordered + trace.duplicates) > trace.isLost.size())
    {
        trace.notes.emplace_back("Warning: many numbers are repeated or out of order. If they are "
                                 "from several senders, the loss is too low.");
    }
}

} // namespace

LossTrace
ReadTraceTable(TextLines& lines, const TraceOptions& options)
{
    LossTrace trace;
    const TableLayout layout = FindLayout(lines, options);
    trace.form = layout.form;
    trace.isOneLost = options.isOneLost.value_or(true);
    if (!layout.isRunningText && (layout.width > 1 || !layout.names.empty()))
    {
        trace.column = layout.Name(layout.column);
    }
    const std::string name = layout.column < layout.names.size() ? layout.names[layout.column] : "";
    if (trace.form == TraceForm::OUTCOMES && !options.isOneLost && layout.firstLine != UINT64_MAX &&
        (SpeaksOfSuccess(name) || (layout.mayOneHaveArrived &&
                                   (!SpeaksOfLoss(name) || name.find('=') != std::string::npos))))
    {
        throw std::invalid_argument(
            (SpeaksOfSuccess(name) ? "by the name of " + layout.Name(layout.column)
                                   : "by the words above the data") +
            ", 1 may mean that a packet arrived; say --one=received or --one=lost");
    }

    ColumnReader column(trace, layout, options);
    for (TextLine line{}; lines.Next(line);)
    {
        if (line.number >= layout.firstLine)
        {
            layout.isRunningText ? ReadRunningText(trace, line) : column.Read(line);
        }
    }
    column.Finish();
    AddNotes(trace, layout);
    return trace;
}

} // namespace ns3::markov::internal
