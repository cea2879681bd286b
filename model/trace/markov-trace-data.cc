// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-trace-data.h"

#include <algorithm>

namespace ns3::markov
{

uint64_t
LossTrace::CountLost() const
{
    return std::count(isLost.begin(), isLost.end(), true);
}

std::string
LossTrace::Describe() const
{
    std::string text = !format.empty()               ? "Read as " + format
                       : form == TraceForm::PING     ? "Read as ping output"
                       : form == TraceForm::PROBES   ? "Read as one row for each probe"
                       : form == TraceForm::SEQUENCE ? "Read as received sequence numbers"
                       : isOneLost                   ? "Read as outcomes (1 = lost)"
                                                     : "Read as outcomes (1 = received)";
    text.append(column.empty() ? "" : " in ").append(column).append(": ");
    text.append(std::to_string(isLost.size())).append(" packets, ");
    text.append(std::to_string(CountLost())).append(" lost.");
    if (duplicates + reordered + wraps + restarts > 0)
    {
        text.append("\nDuplicates: ").append(std::to_string(duplicates));
        text.append("; out of order: ").append(std::to_string(reordered));
        text.append("; wrap-arounds: ").append(std::to_string(wraps));
        text.append("; restarts: ").append(std::to_string(restarts)).append(".");
    }
    for (const auto& note : notes)
    {
        text.append("\n").append(note);
    }
    return text;
}

} // namespace ns3::markov
