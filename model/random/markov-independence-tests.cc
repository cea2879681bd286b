// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-independence-tests.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_fft_real.h>
#include <memory>
#include <stdexcept>

namespace ns3::markov
{

using namespace internal;

namespace
{

double
CountCells(std::size_t divisions, std::size_t dimensions)
{
    return std::pow(static_cast<double>(divisions), static_cast<double>(dimensions));
}

std::size_t
ChooseDivisions(std::size_t tuples, std::size_t dimensions)
{
    const auto most = static_cast<double>(std::min(tuples / 10, MOST_CELLS));
    std::size_t divisions = 2;
    while (CountCells(divisions + 1, dimensions) <= most)
    {
        ++divisions;
    }
    return divisions;
}

/// GSL's transform takes quadratic time for a length with a large prime factor.
bool
IsQuickToTransform(std::size_t length)
{
    for (const std::size_t factor : {2, 3, 5})
    {
        while (length % factor == 0)
        {
            length /= factor;
        }
    }
    return length == 1;
}

/// @return the power at each frequency strictly between 0 and the highest
std::vector<double>
GetPeriodogram(std::vector<double> series)
{
    const std::size_t length = series.size();
    const std::unique_ptr<gsl_fft_real_wavetable, void (*)(gsl_fft_real_wavetable*)> table(
        gsl_fft_real_wavetable_alloc(length),
        gsl_fft_real_wavetable_free);
    const std::unique_ptr<gsl_fft_real_workspace, void (*)(gsl_fft_real_workspace*)> workspace(
        gsl_fft_real_workspace_alloc(length),
        gsl_fft_real_workspace_free);
    gsl_fft_real_transform(series.data(), 1, length, table.get(), workspace.get());
    std::vector<double> powers((length - 1) / 2);
    for (std::size_t i = 0; i < powers.size(); ++i)
    {
        powers[i] = std::pow(series[2 * i + 1], 2) + std::pow(series[2 * i + 2], 2);
    }
    return powers;
}

} // namespace

HypothesisTest
SerialTest(const RandomSample& sample, std::size_t dimensions, std::size_t divisions)
{
    constexpr std::size_t FEWEST_TUPLES = 100;
    if (dimensions < 2 || dimensions > 8)
    {
        throw std::invalid_argument("a serial test needs 2 to 8 dimensions, and has " +
                                    std::to_string(dimensions));
    }
    const std::size_t tuples = sample.GetValues().size() / dimensions;
    divisions = divisions > 0 ? divisions : ChooseDivisions(tuples, dimensions);
    if (divisions < 2 || CountCells(divisions, dimensions) > MOST_CELLS)
    {
        throw std::invalid_argument("a serial test needs 2 or more divisions that make at most " +
                                    std::to_string(MOST_CELLS) + " cells, and has " +
                                    std::to_string(divisions));
    }
    std::vector<uint64_t> counts(std::llround(CountCells(divisions, dimensions)));
    const auto& values =
        GetUniforms(sample,
                    dimensions * std::max(FEWEST_TUPLES, FEWEST_IN_A_CELL * counts.size()),
                    "serial");
    for (std::size_t tuple = 0; tuple < tuples; ++tuple)
    {
        std::size_t cell = 0;
        for (std::size_t axis = 0; axis < dimensions; ++axis)
        {
            cell = cell * divisions + FindCell(values[tuple * dimensions + axis], divisions);
        }
        ++counts[cell];
    }
    return TestEqualCells(counts);
}

HypothesisTest
RunsTest(const RandomSample& sample)
{
    // With fewer values, the count is too coarse for the normal distribution.
    const auto& values = GetUniforms(sample, 1000, "runs");
    double runs = 1;
    for (std::size_t i = 2; i < values.size(); ++i)
    {
        runs += (values[i] > values[i - 1]) != (values[i - 1] > values[i - 2]) ? 1 : 0;
    }
    const auto n = static_cast<double>(values.size());
    const double score = (runs - (2 * n - 1) / 3) / std::sqrt((16 * n - 29) / 90);
    return {score, 2 * gsl_cdf_ugaussian_Q(std::abs(score))};
}

HypothesisTest
PokerTest(const RandomSample& sample)
{
    constexpr std::size_t HAND = 5;
    // The pairs of equal digits tell the hand: none, one pair, two pairs, three of a kind, a full
    // house, and four or five of a kind, which are too rare to be kept apart.
    const std::vector<double> probabilities{0.3024, 0.504, 0.108, 0.072, 0.009, 0.0046};
    const auto fewestHands =
        static_cast<std::size_t>(std::ceil(FEWEST_IN_A_CELL / probabilities.back()));
    const auto& values = GetUniforms(sample, HAND * fewestHands, "poker");
    std::vector<uint64_t> counts(probabilities.size());
    for (std::size_t first = 0; first + HAND <= values.size(); first += HAND)
    {
        std::array<std::size_t, 10> seen{};
        std::size_t pairs = 0;
        for (std::size_t i = first; i < first + HAND; ++i)
        {
            pairs += seen[FindCell(values[i], seen.size())]++;
        }
        ++counts[std::min(pairs, counts.size() - 1)];
    }
    return ChiSquareTest(counts, probabilities);
}

HypothesisTest
SpectralTest(const RandomSample& sample)
{
    std::vector<double> series = GetUniforms(sample, 64, "spectral");
    while (!IsQuickToTransform(series.size()))
    {
        series.pop_back();
    }
    // For normal values the test is exact at any length.
    for (double& value : series)
    {
        value = gsl_cdf_ugaussian_Pinv(std::clamp(value, 0x1p-53, 1 - 0x1p-53));
    }
    // A constant series must become exactly 0, or the spectrum of its rounding would be tested.
    const double first = series.front();
    for (double& value : series)
    {
        value -= first;
    }

    std::vector<double> shares = GetPeriodogram(std::move(series));
    double total = 0;
    for (double& share : shares)
    {
        total += share;
        share = total;
    }
    if (total == 0)
    {
        return {1, 0};
    }
    shares.pop_back(); // it is always 1
    for (double& share : shares)
    {
        share /= total;
    }
    return KolmogorovSmirnovTest(shares);
}

} // namespace ns3::markov
