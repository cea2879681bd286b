// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef SATURATED_CELL_H
#define SATURATED_CELL_H

// Saturated 802.11a stations at 6 Mbit/s with independent bit errors, as Bianchi's model has them.

#include <cstdint>
#include <vector>

namespace ns3::markov::example
{

struct SaturatedCell
{
    uint32_t stations;
    double bitErrorRate;
};

/// How far Bianchi's model may be from a correct simulation, as a share of its value.
constexpr double BIANCHI_ALLOWANCE = 0.05;

/**
 * @param stream the first of fewer than 100 for each station
 * @return the acknowledged frames a second, in each of 20 batches of the run
 */
std::vector<double> RunSaturatedCell(const SaturatedCell& cell, double seconds, int64_t stream);

/// @return the frames a second of Bianchi's model
double SolveSaturatedCell(const SaturatedCell& cell);

} // namespace ns3::markov::example

#endif // SATURATED_CELL_H
