// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_LINK_OPTIONS_H
#define MARKOV_LINK_OPTIONS_H

#include <array>
#include <optional>

namespace ns3::markov
{

/// @addtogroup markov-link-errors
/// @{

/// Which frames of a shared medium pass through the same chain.
enum class LinkScope
{
    PAIR,      ///< those between two stations, in both directions
    DIRECTION, ///< those from one station to another
    RECEIVER   ///< all that one station receives
};

/// @}

namespace internal
{

/// What is not set depends on the kind of device, and on whether the chain is one of packets.
struct LinkOptions
{
    std::optional<LinkScope> scope;
    std::optional<bool> judgesOverheard;
    std::array<std::optional<bool>, 3> isSpared; ///< by FrameKind
    std::optional<bool> isFrameByFrame;
    bool hasOutages{false}; ///< the chain is on the time clock, but promises a loss of packets
};

} // namespace internal

} // namespace ns3::markov

#endif // MARKOV_LINK_OPTIONS_H
