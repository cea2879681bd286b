// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-table-layout.h"

#include "ns3/markov-number-text.h"

namespace ns3::markov::internal
{

std::string
TableLayout::Name(std::size_t index) const
{
    std::string name = "column " + std::to_string(index + 1);
    return index < names.size() && !names[index].empty()
               ? name.append(" ").append(QuoteForMessage(names[index]))
               : name;
}

} // namespace ns3::markov::internal
