// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_GOODNESS_OF_FIT_H
#define MARKOV_GOODNESS_OF_FIT_H

#include "markov-random-sample.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace ns3::markov
{

/**
 * @defgroup markov-link-goodness-of-fit Tests of a distribution
 * @ingroup markov-link-random
 * Tests of whether values have a distribution. A sample is tested against the uniform one from 0 to
 * 1; see RandomSample::ToUniform(). Wrong input, and too small a sample, is a
 * std::invalid_argument.
 * @{
 */

/// The outcome of a test. A small p-value speaks against the sample.
struct HypothesisTest
{
    double statistic; ///< each test says what it measures
    double pValue;    ///< the probability of a statistic this extreme, if the hypothesis holds
};

/**
 * Pearson's test of counts. Each cell must expect 5 or more.
 * @param counts the values seen in each cell
 * @param probabilities one for each cell, with a sum of 1, and not estimated from these counts
 */
HypothesisTest ChiSquareTest(const std::vector<uint64_t>& counts,
                             const std::vector<double>& probabilities);

/// Pearson's test of a sample, in so many cells of equal width. With 0, their number is twice the
/// 2/5th power of the sample's size.
HypothesisTest ChiSquareTest(const RandomSample& sample, std::size_t cells = 0);

/// The statistic is the largest distance between the two distribution functions.
HypothesisTest KolmogorovSmirnovTest(const RandomSample& sample);

/// @}

namespace internal
{

/// GSL's chi-square distribution has been checked up to here.
constexpr std::size_t MOST_CELLS = std::size_t{1} << 18U;

/// The chi-square distribution fits the statistic only if each cell expects this many.
constexpr std::size_t FEWEST_IN_A_CELL = 5;

/// @return the sample's values, if they are enough for the named test and lie from 0 to 1
const std::vector<double>& GetUniforms(const RandomSample& sample,
                                       std::size_t fewest,
                                       const std::string& test);

/// @return which of so many equal cells holds a value from 0 to 1
std::size_t FindCell(double uniform, std::size_t cells);

/// Pearson's test of cells that are equally likely.
HypothesisTest TestEqualCells(const std::vector<uint64_t>& counts);

} // namespace internal

} // namespace ns3::markov

#endif // MARKOV_GOODNESS_OF_FIT_H
