// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_TABLE_CELLS_H
#define MARKOV_TABLE_CELLS_H

// The cells of a line of CSV, and the values that a trace has in them.

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace ns3::markov::internal
{

using Cells = std::vector<std::string_view>;

struct Row
{
    uint64_t line;
    Cells cells;
    bool hasDelimiter;
};

/// For a table of one column.
constexpr char NO_DELIMITER = '\n';

/**
 * Split a line into cells without their quotes and padding, and drop the empty ones at its end.
 * @param delimiter a space stands for any run of spaces and tabs
 * @return false if a quote is not closed
 */
bool SplitCells(std::string_view line, char delimiter, Cells& cells);

/// @return the value of 0 or 1, also with decimals; of true or false; or of yes or no
std::optional<bool> ReadOutcome(std::string_view cell);

/// @return a whole number below 2^62, also with zeros for decimals or with an exponent
std::optional<uint64_t> ReadWholeNumber(std::string_view cell);

/// @return whether the cell begins as a number does
bool StartsWithDigit(std::string_view cell);

/// @return whether the cell is nothing but the digits 0 and 1
bool IsBitString(std::string_view cell);

} // namespace ns3::markov::internal

#endif // MARKOV_TABLE_CELLS_H
