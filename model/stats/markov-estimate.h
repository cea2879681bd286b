// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_ESTIMATE_H
#define MARKOV_ESTIMATE_H

#include <cstddef>
#include <vector>

namespace ns3::markov
{

/// @addtogroup markov-link-statistics
/// @{

/// A range with both its ends, in the unit of the value that it is for.
struct Interval
{
    double low;  ///< the lower end
    double high; ///< the upper end, which is not below the lower
};

/// A value estimated from independent replications.
struct Estimate
{
    double value;                 ///< the mean or the ratio
    double standardError;         ///< that of the value, in its unit
    std::size_t degreesOfFreedom; ///< for Student's t: the replications less one

    /**
     * @return Student's interval at this confidence level
     * @throws std::invalid_argument unless the level lies strictly between 0 and 1
     */
    Interval GetInterval(double confidence = 0.95) const;
};

/**
 * Estimate a mean.
 * @param samples one value from each replication
 * @throws std::invalid_argument for fewer than two, or for one that is not finite
 */
Estimate EstimateMean(const std::vector<double>& samples);

/**
 * Estimate a ratio of totals, such as lost packets per burst, by the delta method. The mean of each
 * replication's own ratio would be biased.
 * @throws std::invalid_argument also if the sizes differ, or the denominators sum to 0
 */
Estimate EstimateRatio(const std::vector<double>& numerators,
                       const std::vector<double>& denominators);

/// @}

namespace internal
{

/// @throws std::invalid_argument with this name, unless the value lies strictly between 0 and 1
void CheckFraction(const char* name, double value);

} // namespace internal

} // namespace ns3::markov

#endif // MARKOV_ESTIMATE_H
