// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_PING_LOG_H
#define MARKOV_PING_LOG_H

#include "markov-text-lines.h"
#include "markov-trace-data.h"

namespace ns3::markov::internal
{

/// @throws std::invalid_argument for Windows's ping, whose lines have no numbers
bool LooksLikePing(const std::deque<TextLine>& lines);

/// Read the output of Linux, macOS or BusyBox ping. Several runs are joined.
LossTrace ReadPingLog(TextLines& lines, const TraceOptions& options);

} // namespace ns3::markov::internal

#endif // MARKOV_PING_LOG_H
