// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_TRACE_DATA_H
#define MARKOV_TRACE_DATA_H

// What the readers of traces are told, and what they give.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::markov
{

constexpr uint64_t MOST_TRACE_PACKETS = 50000000;

enum class TraceForm
{
    OUTCOMES, ///< 0 or 1 for each packet
    SEQUENCE, ///< the numbers of the packets that arrived
    PING
};

/// What a file does not show. Messages name each member as the option of gilbert-elliott-fit.
struct TraceOptions
{
    std::optional<TraceForm> form{};    ///< --form
    std::string column{};               ///< --column: a name from the header, or a number from 1
    std::optional<bool> isOneLost{};    ///< --one: by default true, unless a header says otherwise
    std::optional<uint32_t> wrapBits{}; ///< --wrap: 16, 32, or 0 if the counter never wraps
    uint64_t maxGap{10000};             ///< --maxGap: the longest jump that counts as loss
    bool isJumpRestart{false};          ///< --jump: whether a longer one is a restart, or refused
};

/// The fate of each packet in the order of sending, and how the file was read.
struct LossTrace
{
    std::vector<bool> isLost;
    TraceForm form{TraceForm::OUTCOMES};
    std::string column{}; ///< as in: column 2 "fcnt"; empty if there is nothing to choose from
    bool isOneLost{true};
    uint64_t duplicates{0};
    uint64_t reordered{0};
    uint64_t wraps{0};
    uint64_t restarts{0};             ///< the stretches between them are joined without a gap
    std::vector<std::string> notes{}; ///< sentences on what was assumed or left out

    uint64_t CountLost() const;

    /// @return lines that say how the file was read
    std::string Describe() const;
};

} // namespace ns3::markov

#endif // MARKOV_TRACE_DATA_H
