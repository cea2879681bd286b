// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-goodness-of-fit.h"

#include "markov-kolmogorov.h"

#include "ns3/markov-number-text.h"

#include <algorithm>
#include <cmath>
#include <gsl/gsl_cdf.h>
#include <numeric>
#include <stdexcept>

namespace ns3::markov
{

using namespace internal;

namespace
{

void
CheckCells(std::size_t cells)
{
    if (cells < 2 || cells > MOST_CELLS)
    {
        throw std::invalid_argument("a chi-square test needs 2 to " + std::to_string(MOST_CELLS) +
                                    " cells, and has " + std::to_string(cells));
    }
}

} // namespace

HypothesisTest
ChiSquareTest(const std::vector<uint64_t>& counts, const std::vector<double>& probabilities)
{
    constexpr double ROUNDING = 1e-9;
    CheckCells(counts.size());
    const double sum = std::accumulate(probabilities.begin(), probabilities.end(), 0.0);
    if (probabilities.size() != counts.size() || !(std::abs(sum - 1) <= ROUNDING))
    {
        throw std::invalid_argument("the " + std::to_string(counts.size()) +
                                    " cells need a probability each, with a sum of 1; there are " +
                                    std::to_string(probabilities.size()) + ", with a sum of " +
                                    FormatNumber(sum));
    }
    const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
    double statistic = 0;
    for (std::size_t cell = 0; cell < counts.size(); ++cell)
    {
        const double expected = total * probabilities[cell];
        if (expected < FEWEST_IN_A_CELL - ROUNDING)
        {
            throw std::invalid_argument("the sample is too small: cell " + std::to_string(cell) +
                                        " expects " + FormatNumber(expected, 3) +
                                        " values and must expect 5; merge cells, or draw more");
        }
        statistic += std::pow(static_cast<double>(counts[cell]) - expected, 2) / expected;
    }
    return {statistic, gsl_cdf_chisq_Q(statistic, static_cast<double>(counts.size() - 1))};
}

HypothesisTest
ChiSquareTest(const RandomSample& sample, std::size_t cells)
{
    constexpr std::size_t FEWEST = 50;
    if (cells == 0)
    {
        const auto size = static_cast<double>(std::max(sample.GetValues().size(), FEWEST));
        cells = std::lround(2 * std::pow(size, 0.4));
    }
    CheckCells(cells);
    std::vector<uint64_t> counts(cells);
    for (const double value :
         GetUniforms(sample, std::max(FEWEST, FEWEST_IN_A_CELL * cells), "chi-square"))
    {
        ++counts[FindCell(value, cells)];
    }
    return TestEqualCells(counts);
}

HypothesisTest
KolmogorovSmirnovTest(const RandomSample& sample)
{
    std::vector<double> sorted = GetUniforms(sample, 10, "Kolmogorov-Smirnov");
    std::sort(sorted.begin(), sorted.end());
    const auto count = static_cast<double>(sorted.size());
    double distance = 0;
    for (std::size_t i = 0; i < sorted.size(); ++i)
    {
        const auto below = static_cast<double>(i);
        distance = std::max({distance, sorted[i] - below / count, (below + 1) / count - sorted[i]});
    }
    return {distance, GetKolmogorovTail(sorted.size(), distance)};
}

const std::vector<double>&
internal::GetUniforms(const RandomSample& sample, std::size_t fewest, const std::string& test)
{
    const auto& values = sample.GetValues();
    if (values.size() < fewest)
    {
        throw std::invalid_argument("the sample is too small: it has " +
                                    std::to_string(values.size()) + " values, and this " + test +
                                    " test needs " + std::to_string(fewest));
    }
    for (const double value : values)
    {
        if (value < 0 || value > 1)
        {
            throw std::invalid_argument("the " + test + " test is for values from 0 to 1, and " +
                                        "the sample holds " + FormatNumber(value) +
                                        "; see RandomSample::ToUniform()");
        }
    }
    return values;
}

std::size_t
internal::FindCell(double uniform, std::size_t cells)
{
    return std::min(static_cast<std::size_t>(uniform * static_cast<double>(cells)), cells - 1);
}

HypothesisTest
internal::TestEqualCells(const std::vector<uint64_t>& counts)
{
    return ChiSquareTest(counts,
                         std::vector(counts.size(), 1 / static_cast<double>(counts.size())));
}

} // namespace ns3::markov
