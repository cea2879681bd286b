// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-table-layout.h"

#include "markov-column-names.h"

#include "ns3/markov-number-text.h"

#include <algorithm>
#include <functional>
#include <set>
#include <stdexcept>

namespace ns3::markov::internal
{

namespace
{

/// No table is wider than this, and a longer line is not split into cells.
constexpr std::size_t LONGEST_ROW = 100000;

struct Row
{
    uint64_t line;
    Cells cells;
    bool hasDelimiter;
};

bool
IsMissing(std::string_view cell)
{
    const std::string word = ToLower(cell);
    return word == "nan" || word == "na" || word == "n/a" || word == "null" || word == "none" ||
           (word.size() > 1 && word[0] == '#');
}

bool
StartsWithDigit(std::string_view cell)
{
    return cell.find_first_of("0123456789") == (cell.substr(0, 1) == "-" ? 1 : 0);
}

bool
IsValue(std::string_view cell)
{
    return IsBitString(cell) || ReadWholeNumber(cell) || ReadOutcome(cell);
}

std::size_t
CountValues(const Cells& cells)
{
    return std::count_if(cells.begin(), cells.end(), IsValue);
}

std::vector<Row>
SplitRows(const std::deque<TextLine>& head, char delimiter)
{
    std::vector<Row> rows;
    for (const auto& line : head)
    {
        Row row{line.number, {}, Trim(line.text).find(delimiter) != std::string_view::npos};
        SplitCells(std::string_view(line.text).substr(0, LONGEST_ROW), delimiter, row.cells);
        // A rule under the header is left out.
        const bool isRule = line.text.find_first_not_of("-=:+| \t") == std::string::npos &&
                            line.text.size() > 1 &&
                            std::none_of(rows.begin(), rows.end(), [](const Row& above) {
                                return StartsWithDigit(above.cells[0]);
                            });
        if (!row.cells.empty() && !isRule)
        {
            rows.push_back(std::move(row));
        }
    }
    return rows;
}

/// The one that sets a value apart in the most lines. A comma comes after those beside which it
/// may be a decimal one, and a space only counts if nothing else does.
char
FindDelimiter(const std::deque<TextLine>& head)
{
    char best = NO_DELIMITER;
    std::size_t most = 0;
    for (const char delimiter : {NO_DELIMITER, '\t', ';', '|', ',', ' '})
    {
        std::size_t lines = 0;
        for (const auto& row : SplitRows(head, delimiter))
        {
            // Unsplit, the cells 5,0 would pass for a number with a decimal comma.
            const bool isPlausible = delimiter == NO_DELIMITER
                                         ? row.cells[0].find(',') == std::string_view::npos
                                         : row.hasDelimiter;
            lines += isPlausible && CountValues(row.cells) > 0 ? 1 : 0;
        }
        if (lines > (best == NO_DELIMITER && most > 0 ? 1.5 : 1.1) * static_cast<double>(most) +
                        (delimiter == ' ' && most > 0 ? 5 : 0))
        {
            best = delimiter;
            most = lines;
        }
    }
    return best;
}

using RowIterator = std::vector<Row>::const_iterator;

bool
HasTellingName(const Row& row)
{
    return std::any_of(row.cells.begin(), row.cells.end(), [](std::string_view cell) {
        const std::string name(cell);
        return NamesOnlyFate(name) ||
               (cell.find(' ') == std::string_view::npos &&
                (SpeaksOfCounter(name) || SpeaksOfLoss(name) || SpeaksOfSuccess(name)));
    });
}

/// @return the first row below the title and the header
RowIterator
FindFirstData(const std::vector<Row>& rows, std::size_t width)
{
    // "No" is an outcome, but above numbers it is a name.
    const auto isWord = [](std::string_view cell) {
        return !StartsWithDigit(cell) && IsValue(cell);
    };
    const bool hasWords =
        !rows.empty() && std::any_of(rows.back().cells.begin(), rows.back().cells.end(), isWord);
    const auto hasValue = [hasWords](const Row& row) {
        return std::any_of(row.cells.begin(), row.cells.end(), [hasWords](std::string_view cell) {
            return IsValue(cell) && (hasWords || ToLower(cell.substr(0, 3)) != "no");
        });
    };
    auto data = std::find_if(rows.begin(), rows.end(), hasValue);

    // A title may hold a number too, as in "run;7". A header below it shows that it is one.
    for (auto row = data; width > 1 && row != rows.end() && row - data < 20; ++row)
    {
        if (row->cells.size() >= width && !hasValue(*row) && HasTellingName(*row) &&
            std::none_of(rows.begin(), data, HasTellingName))
        {
            return row + 1;
        }
        if (StartsWithDigit(row->cells[0]))
        {
            break;
        }
    }
    // pandas calls its columns 0, 1, ... and leaves that of the rows' numbers without a name.
    if (data == rows.begin() && rows.size() > 1 && width > 1 && data->cells[0].empty() &&
        data->cells[1] == "0")
    {
        return data + 1;
    }
    // A bad first value must not pass for the header, and make a title of the real one.
    const auto isBadValue = [&](RowIterator row) {
        const bool isBelowName =
            row != rows.begin() && HasTellingName(*(row - 1)) && !HasTellingName(*row);
        return IsMissing(row->cells[0]) || (width == 1 && isBelowName);
    };
    while (data != rows.begin() && isBadValue(data - 1))
    {
        --data;
    }
    return data;
}

/// Drop the title and the header from the rows, and note them in the layout.
void
FindData(std::vector<Row>& rows, const std::vector<Row>& comments, TableLayout& layout)
{
    std::vector<std::size_t> widths;
    for (const auto& row : rows)
    {
        if (CountValues(row.cells) > 0)
        {
            widths.push_back(row.cells.size());
        }
    }
    std::sort(widths.begin(), widths.end());
    layout.width = widths.empty() ? 1 : widths[widths.size() / 2];
    const auto data = FindFirstData(rows, layout.width);
    std::vector<Row> above(rows.cbegin(), data);
    layout.firstLine = data == rows.end() ? UINT64_MAX : data->line;
    rows.erase(rows.begin(), data);

    // Between spaces, a name of two words would move all that follow.
    const auto fits = [&layout](const Row& row) {
        return layout.delimiter == ' ' ? row.cells.size() == layout.width
                                       : row.cells.size() >= layout.width;
    };
    const Row* header = !above.empty() && fits(above.back()) ? &above.back() : nullptr;
    layout.titleLines = above.size() - (header ? 1 : 0);
    // The names may stand above a row of units, or in a comment.
    const Row* higher = above.size() > 1                     ? &above[above.size() - 2]
                        : above.empty() && !comments.empty() ? &comments.back()
                                                             : nullptr;
    if (higher && fits(*higher) && HasTellingName(*higher) && !(header && HasTellingName(*header)))
    {
        header = higher;
    }
    if (header)
    {
        layout.names.assign(header->cells.begin(), header->cells.end());
        layout.width = layout.names.size();
    }
}

/// What the first rows show of a column.
struct Column
{
    Column(const std::vector<Row>& rows, std::size_t place, const TableLayout& layout)
        : index(place),
          name(place < layout.names.size() ? layout.names[place] : "")
    {
        std::vector<uint64_t> numbers;
        std::size_t outcomes = 0;
        std::size_t ones = 0;
        std::set<std::string_view> kinds; // all numbers are of one kind
        for (const auto& row : rows)
        {
            const auto cell = index < row.cells.size() ? row.cells[index] : "";
            kinds.insert(StartsWithDigit(cell) ? "0" : cell);
            const auto outcome = ReadOutcome(cell);
            outcomes += outcome ? 1 : 0;
            ones += outcome.value_or(false) ? 1 : 0;
            if (const auto number = ReadWholeNumber(cell))
            {
                numbers.push_back(*number);
            }
        }
        hasFewKinds = kinds.size() == 2 || kinds.size() == 3;
        isAllOutcomes = outcomes == rows.size();
        isMostlyOutcomes = 2 * outcomes > rows.size();
        isConstant = ones == 0 || ones == outcomes;
        hasGaps =
            std::adjacent_find(numbers.begin(), numbers.end(), [](uint64_t one, uint64_t next) {
                return next != one + 1;
            }) != numbers.end();

        std::size_t unitSteps = 0;
        for (std::size_t i = 1; i < numbers.size(); ++i)
        {
            unitSteps += numbers[i] == numbers[i - 1] + 1 ? 1 : 0;
        }
        hasUnitSteps = 50 * unitSteps >= numbers.size();

        // Over a few rows, so that duplicates and reordering do not hide the rise.
        const std::size_t lag = std::clamp<std::size_t>(numbers.size() / 16, 1, 8);
        std::size_t rises = 0;
        std::size_t falls = 0;
        for (std::size_t i = lag; i < numbers.size(); ++i)
        {
            rises += numbers[i] > numbers[i - lag] ? 1 : 0;
            falls += numbers[i] < numbers[i - lag] ? 1 : 0;
        }
        isFalling = !isMostlyOutcomes && falls > 3 * rises + 1;
        isRising = !isAllOutcomes && 2 * numbers.size() > rows.size() &&
                   rises >= (numbers.size() < 32 ? 2 : 3) * falls &&
                   3 * rises + lag >= numbers.size() && !(isMostlyOutcomes && falls > 0);
    }

    bool NamesOutcomes() const
    {
        return SpeaksOfLoss(name) || SpeaksOfSuccess(name);
    }

    bool NamesCounter() const
    {
        return SpeaksOfCounter(name);
    }

    bool MayBeCounter() const
    {
        return !NamesOnlyFate(name) && (isRising || (NamesCounter() && !isAllOutcomes));
    }

    std::size_t index;
    std::string name;
    bool isAllOutcomes;
    bool isMostlyOutcomes;
    bool isConstant;
    bool hasFewKinds; ///< such as "ok" and "timeout", or numbers and empty cells
    bool hasGaps;
    bool hasUnitSteps;
    bool isRising;
    bool isFalling;
};

/// Keep the columns for which this holds, if there are any.
template <typename Test>
void
Prefer(std::vector<Column>& columns, Test test)
{
    if (std::any_of(columns.begin(), columns.end(), test))
    {
        columns.erase(std::remove_if(columns.begin(),
                                     columns.end(),
                                     [test](const Column& column) { return !test(column); }),
                      columns.end());
    }
}

std::string
ListColumns(const std::vector<Column>& columns, const TableLayout& layout)
{
    std::string list;
    for (std::size_t i = 0; i < std::min<std::size_t>(columns.size(), 8); ++i)
    {
        list.append(i == 0 ? "" : ", ").append(layout.Name(columns[i].index));
    }
    return list.append(columns.size() > 8 ? ", ..." : "");
}

const Column&
FindNamed(const std::vector<Column>& columns, const TableLayout& layout, const std::string& wanted)
{
    const auto isNamed = [&wanted](const Column& column) {
        return ToLower(column.name) == ToLower(Trim(wanted));
    };
    const auto named = std::count_if(columns.begin(), columns.end(), isNamed);
    if (named == 1)
    {
        return *std::find_if(columns.begin(), columns.end(), isNamed);
    }
    if (const uint64_t number = ReadWholeNumber(wanted).value_or(0);
        number >= 1 && number <= columns.size())
    {
        return columns[number - 1];
    }
    throw std::invalid_argument("--column is " + QuoteForMessage(wanted) +
                                " and must be the name or the number of one of " +
                                ListColumns(columns, layout));
}

void
TakeColumn(const Column& column, const TraceOptions& options, TableLayout& layout)
{
    layout.column = column.index;
    const bool isCounter = column.MayBeCounter() || (column.isRising && !column.isMostlyOutcomes &&
                                                     SpeaksOfSuccess(column.name));
    if (column.isFalling && options.form != TraceForm::OUTCOMES &&
        (isCounter || options.form || layout.width == 1))
    {
        throw std::invalid_argument(
            "the numbers fall from row to row; put the oldest packet first");
    }
    if (!options.form && !isCounter && !column.isMostlyOutcomes && !column.NamesOutcomes())
    {
        throw std::invalid_argument(
            (layout.width > 1 ? layout.Name(column.index) : "it") +
            " holds neither outcomes of 0 and 1 nor rising sequence "
            "numbers; say which it is with --form=outcomes or --form=sequence");
    }
    layout.form = options.form.value_or(isCounter ? TraceForm::SEQUENCE : TraceForm::OUTCOMES);
}

void
ChooseColumn(const std::vector<Column>& columns, const TraceOptions& options, TableLayout& layout)
{
    std::vector<Column> outcomes;
    std::vector<Column> counters;
    for (const auto& column : columns)
    {
        if (column.MayBeCounter())
        {
            if (options.form != TraceForm::OUTCOMES && !SpeaksOfTimeOrRow(column.name) &&
                (column.NamesCounter() || column.hasUnitSteps))
            {
                counters.push_back(column);
            }
        }
        // One that is called "lost" is never passed over, whatever it holds.
        else if (options.form != TraceForm::SEQUENCE &&
                 (column.isAllOutcomes || NamesOnlyFate(column.name) ||
                  (column.isMostlyOutcomes && column.NamesOutcomes())))
        {
            outcomes.push_back(column);
        }
    }
    Prefer(outcomes, std::mem_fn(&Column::NamesOutcomes));
    // A name settles nothing for a counter without gaps, which may only count the rows.
    const bool hasGaps =
        std::any_of(counters.begin(), counters.end(), std::mem_fn(&Column::hasGaps));
    Prefer(counters, [hasGaps](const Column& column) {
        return column.NamesCounter() && column.hasGaps == hasGaps;
    });
    Prefer(counters, [](const Column& column) { return column.NamesCounter() || column.hasGaps; });
    const bool isEvident =
        outcomes.size() == 1 && (outcomes[0].NamesOutcomes() ||
                                 (!outcomes[0].isConstant && NamesNothingElse(outcomes[0].name)));
    if (outcomes.size() == 1 && (counters.empty() || (isEvident && !hasGaps)))
    {
        layout.rowNumbers = counters.empty() ? std::nullopt : std::optional(counters[0].index);
        return TakeColumn(outcomes[0], options, layout);
    }
    // Beside a counter without gaps, another column may tell of the loss in its own way.
    if (!hasGaps && !counters.empty() && outcomes.empty() && !options.form)
    {
        std::copy_if(columns.begin(),
                     columns.end(),
                     std::back_inserter(outcomes),
                     [&counters](const Column& column) {
                         return column.hasFewKinds && column.index != counters[0].index;
                     });
    }
    const bool hasRival = std::any_of(outcomes.begin(), outcomes.end(), [](const Column& column) {
        return column.NamesOutcomes() || !column.isConstant;
    });
    if (counters.size() == 1 && (outcomes.empty() || (hasGaps && !hasRival)))
    {
        return TakeColumn(counters[0], options, layout);
    }
    counters.insert(counters.end(), outcomes.begin(), outcomes.end());
    throw std::invalid_argument(
        (counters.empty() ? "no column holds outcomes of 0 and 1 or rising sequence numbers: " +
                                ListColumns(columns, layout)
                          : "the trace may be in any of " + ListColumns(counters, layout)) +
        "; choose with --column" +
        (layout.names.empty() && outcomes.size() == columns.size()
             ? ", or read them all in turn with --form=outcomes"
             : ""));
}

bool
IsRunningText(const std::deque<TextLine>& head,
              const std::vector<Row>& rows,
              const TableLayout& layout,
              const TraceOptions& options)
{
    if (options.form == TraceForm::SEQUENCE || !options.column.empty() || layout.names.size() > 1)
    {
        return false;
    }
    std::size_t strings = 0;
    std::size_t cells = 0;
    std::size_t outcomes = 0;
    bool isUnlikeNumbers = false;
    for (const auto& row : rows)
    {
        for (std::string_view cell : row.cells)
        {
            cell.remove_prefix(std::min(cell.find_first_not_of(OUTCOME_SEPARATORS), cell.size()));
            const std::size_t digits = std::min(cell.find_first_not_of("01"), cell.size());
            const bool isString =
                digits > 1 && (digits == cell.size() || digits > 19 || cell[0] == '0');
            ++cells;
            strings += isString ? 1 : 0;
            outcomes += ReadOutcome(cell.substr(0, cell.find(']'))) ? 1 : 0;
            isUnlikeNumbers = isUnlikeNumbers || (isString && (cell[0] == '0' || digits > 10));
        }
    }
    const bool isOneLine = head.back().number == layout.firstLine;
    const bool isTold = options.form == TraceForm::OUTCOMES;
    if (2 * strings >= cells && strings > 0 && 10 * (strings + outcomes) >= 9 * cells)
    {
        if (!isUnlikeNumbers && !isOneLine && !isTold)
        {
            throw std::invalid_argument("lines of the digits 0 and 1 may be outcomes or numbers; "
                                        "say which with --form=outcomes or --form=sequence");
        }
        return true;
    }
    return layout.width > 1 && 10 * outcomes >= 7 * cells &&
           (isOneLine || (isTold && outcomes == cells));
}

} // namespace

std::string
TableLayout::Name(std::size_t index) const
{
    std::string name = "column " + std::to_string(index + 1);
    return index < names.size() && !names[index].empty()
               ? name.append(" ").append(QuoteForMessage(names[index]))
               : name;
}

TableLayout
FindLayout(const TextLines& lines, const TraceOptions& options)
{
    const auto& head = lines.GetHead();
    TableLayout layout;
    layout.delimiter = FindDelimiter(head);
    std::vector<Row> rows = SplitRows(head, layout.delimiter);
    const bool isOneString = rows.size() == 1 && rows[0].cells[0].find_first_of("01") == 0;
    if (!isOneString)
    {
        FindData(rows, SplitRows(lines.GetComments(), layout.delimiter), layout);
    }
    else
    {
        layout.firstLine = rows[0].line;
        layout.width = rows[0].cells.size();
    }
    for (const auto* part : {&lines.GetComments(), &head})
    {
        for (auto line = part->begin(); line != part->end() && line->number < layout.firstLine;
             ++line)
        {
            layout.mayOneHaveArrived =
                layout.mayOneHaveArrived || HintsThatOneArrived(line->text.substr(0, 1000));
        }
    }
    if (rows.empty())
    {
        // A header alone is an empty trace.
        if (layout.titleLines > 0)
        {
            RefuseLine(head[1].number,
                       QuoteForMessage(head[1].text) +
                           " holds no outcome (0, 1, true or false), "
                           "sequence number or ping reply, nor do the other first lines");
        }
        return layout;
    }
    layout.isRunningText = IsRunningText(head, rows, layout, options);
    if (layout.isRunningText)
    {
        return layout;
    }
    if (layout.width > 1000 || (rows.size() == 1 && layout.width > 1 && layout.names.empty()))
    {
        RefuseLine(rows[0].line,
                   "a row of cells must be outcomes of 0 and 1; give sequence numbers a line each");
    }

    std::vector<Column> columns;
    columns.reserve(layout.width);
    for (std::size_t index = 0; index < layout.width; ++index)
    {
        columns.emplace_back(rows, index, layout);
    }
    if (!options.column.empty())
    {
        TakeColumn(FindNamed(columns, layout, options.column), options, layout);
    }
    else if (columns.size() == 1 &&
             (options.form || !SpeaksOfTimeOrRow(columns[0].name) || columns[0].isMostlyOutcomes))
    {
        TakeColumn(columns[0], options, layout);
    }
    else if (layout.delimiter == ',' && layout.names.empty() &&
             std::all_of(rows.begin(), rows.end(), [](const Row& row) {
                 return row.cells.size() == 2 && row.cells[0].size() <= 3 &&
                        row.cells[1].size() == 3 && CountValues(row.cells) == 2;
             }))
    {
        RefuseLine(rows[0].line,
                   "the comma may part thousands or columns; remove it, or choose with --column");
    }
    else
    {
        ChooseColumn(columns, options, layout);
    }
    return layout;
}

} // namespace ns3::markov::internal
