// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_UNIFORM_CELLS_H
#define MARKOV_UNIFORM_CELLS_H

// The grid on which ns-3's uniform numbers lie.

#include <cmath>

namespace ns3::markov::internal
{

/// MRG32k3a yields k / (UNIFORM_CELLS + 1) for k from 1 to UNIFORM_CELLS.
constexpr double UNIFORM_CELLS = 4294967087.0;

/// @return how many of the equal cells of (0, 1) lie below the one that this number names
inline double
CountCellsBelow(double uniform)
{
    return std::round(uniform * (UNIFORM_CELLS + 1)) - 1;
}

} // namespace ns3::markov::internal

#endif // MARKOV_UNIFORM_CELLS_H
