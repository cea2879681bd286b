// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_TRACE_TABLE_H
#define MARKOV_TRACE_TABLE_H

#include "markov-text-lines.h"
#include "markov-trace-data.h"

namespace ns3::markov::internal
{

/// Read outcomes or sequence numbers from a table, a list or a string.
LossTrace ReadTraceTable(TextLines& lines, const TraceOptions& options);

} // namespace ns3::markov::internal

#endif // MARKOV_TRACE_TABLE_H
