// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_KOLMOGOROV_H
#define MARKOV_KOLMOGOROV_H

#include <cstddef>

namespace ns3::markov::internal
{

/**
 * @return the probability that the Kolmogorov-Smirnov distance of so many independent uniform
 *         values is at least this large. GSL has no such distribution.
 */
double GetKolmogorovTail(std::size_t count, double distance);

} // namespace ns3::markov::internal

#endif // MARKOV_KOLMOGOROV_H
