// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_METRIC_NAME_H
#define MARKOV_METRIC_NAME_H

// A result file has no column for how a row was judged, so the end of its metric's name says that.

#include <string>

namespace ns3::markov::internal
{

/// What a row's theory column is to its value.
enum class Reference
{
    THEORY,
    LOWER_BOUND, ///< the name ends in _at_least
    UPPER_BOUND  ///< the name ends in _at_most
};

Reference ReadReference(const std::string& metric);

/// @return whether the name ends in _p
bool NamesPValue(const std::string& metric);

/// @return the name with _allowing_5_percent for an allowance of 0.05, and unchanged for 0
std::string AppendAllowance(const std::string& metric, double allowance);

/// @return the allowance in such a name, or 0
double ReadAllowance(const std::string& metric);

} // namespace ns3::markov::internal

#endif // MARKOV_METRIC_NAME_H
