// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_RANDOM_SAMPLE_H
#define MARKOV_RANDOM_SAMPLE_H

#include "ns3/random-variable-stream.h"

#include <cstddef>
#include <functional>
#include <vector>

namespace ns3::markov
{

/// @addtogroup markov-link-random
/// @{

/// Gives the probability of a value at or below its argument.
using DistributionFunction = std::function<double(double)>;

/// Random values in the order of their drawing. Wrong input is a std::invalid_argument.
class RandomSample
{
  public:
    /// Hold these values, which must all be finite.
    RandomSample(std::vector<double> values);

    /// Draw so many values from any random variable.
    RandomSample(Ptr<RandomVariableStream> variable, std::size_t count);

    /// @return the values in the order of their drawing
    const std::vector<double>& GetValues() const;

    /// @return values that are uniform from 0 to 1, if these have this continuous distribution
    RandomSample ToUniform(const DistributionFunction& distribution) const;

    /**
     * Make uniform values from those of a distribution over whole numbers.
     * @param distribution the distribution that the values should have
     * @param jitter spreads each value over its step of the distribution function
     * @param lowest the least possible value; the distribution is asked only from there up
     */
    RandomSample ToUniform(const DistributionFunction& distribution,
                           Ptr<UniformRandomVariable> jitter,
                           double lowest = 0) const;

  private:
    std::vector<double> m_values;
};

/**
 * @return a value of each sample in turn. A serial test of it shows whether they are independent.
 * @throws std::invalid_argument unless there are samples, all of one size
 */
RandomSample Interleave(const std::vector<RandomSample>& samples);

/// @}

} // namespace ns3::markov

#endif // MARKOV_RANDOM_SAMPLE_H
