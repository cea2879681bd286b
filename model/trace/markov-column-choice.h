// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_COLUMN_CHOICE_H
#define MARKOV_COLUMN_CHOICE_H

#include "markov-table-layout.h"

namespace ns3::markov::internal
{

/**
 * Fill in the layout's column and form, from the first rows of data.
 * @throws std::invalid_argument naming the option that settles it, unless only one fits
 */
void FindColumn(const std::vector<Row>& rows, const TraceOptions& options, TableLayout& layout);

} // namespace ns3::markov::internal

#endif // MARKOV_COLUMN_CHOICE_H
