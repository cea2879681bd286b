// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_INDEPENDENCE_TESTS_H
#define MARKOV_INDEPENDENCE_TESTS_H

#include "markov-goodness-of-fit.h"

namespace ns3::markov
{

/**
 * @defgroup markov-link-independence-tests Tests of independence
 * @ingroup markov-link-random
 * Tests of whether successive values are independent and uniform from 0 to 1; see
 * RandomSample::ToUniform(). Wrong input, and too small a sample, is a std::invalid_argument.
 * @{
 */

/**
 * A chi-square test of pairs, triples or longer tuples, which do not overlap.
 * @param sample values from 0 to 1
 * @param dimensions the length of a tuple, from 2 to 8
 * @param divisions the cells along each axis; 0 for as many as leave 10 tuples to a cell
 */
HypothesisTest SerialTest(const RandomSample& sample,
                          std::size_t dimensions = 2,
                          std::size_t divisions = 0);

/// Counts the runs up and down. The statistic is that count's standard score, of either sign.
HypothesisTest RunsTest(const RandomSample& sample);

/// A chi-square test of the hands that the first decimal digits of five values make.
HypothesisTest PokerTest(const RandomSample& sample);

/**
 * Tests for a flat spectrum: the Kolmogorov-Smirnov test of the cumulative periodogram. It is not
 * Knuth's test of the same name, which examines a generator's lattice.
 */
HypothesisTest SpectralTest(const RandomSample& sample);

/// @}

} // namespace ns3::markov

#endif // MARKOV_INDEPENDENCE_TESTS_H
