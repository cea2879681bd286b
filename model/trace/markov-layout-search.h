// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_LAYOUT_SEARCH_H
#define MARKOV_LAYOUT_SEARCH_H

#include "markov-table-layout.h"

namespace ns3::markov::internal
{

/**
 * Work out the layout from the first lines.
 * @throws std::invalid_argument naming the option that settles it, if more than one would fit
 */
TableLayout FindLayout(const TextLines& lines, const TraceOptions& options);

} // namespace ns3::markov::internal

#endif // MARKOV_LAYOUT_SEARCH_H
