// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-kolmogorov.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace ns3::markov::internal
{

namespace
{

/// From this count * distance^2 on, fewer than one in a million samples leave the band both ways.
constexpr double FAR_TAIL = 2.4;

/// For more values, the corrected limit is within 4e-5.
constexpr std::size_t MOST_FOR_EXACT = 1000;

/// The exact probability of passing one side of the band: Smirnov's sum.
double
GetOneSidedTail(std::size_t count, double distance)
{
    const auto n = static_cast<double>(count);
    const double logFactorial = std::lgamma(n + 1);
    double sum = 0;
    for (std::size_t i = 0; i < count; ++i)
    {
        const auto j = static_cast<double>(i);
        const double point = distance + j / n;
        if (point >= 1)
        {
            break;
        }
        sum += std::exp(logFactorial - std::lgamma(j + 1) - std::lgamma(n - j + 1) +
                        (n - j) * std::log1p(-point) + (j - 1) * std::log(point));
    }
    return distance * sum;
}

/// A Poisson process of rate 1, without the paths that have left a band.
class BandedPoissonProcess
{
  public:
    explicit BandedPoissonProcess(std::size_t mostPoints)
        : m_probabilities(mostPoints + 1)
    {
        m_probabilities[0] = 1;
    }

    /// Go on by at most one unit of time, keeping the paths with `fewest` to `most` points.
    void Advance(double duration, std::size_t fewest, std::size_t most)
    {
        constexpr std::size_t LONGEST_JUMP = 20; // 1 / 20! is below a double's precision
        const double none = std::exp(-duration);
        for (std::size_t points = most + 1; points-- > fewest;)
        {
            double sum = 0;
            double weight = none;
            for (std::size_t jump = 0; jump <= std::min(points - fewest, LONGEST_JUMP); ++jump)
            {
                sum += m_probabilities[points - jump] * weight;
                weight *= duration / static_cast<double>(jump + 1);
            }
            m_probabilities[points] = sum;
        }
    }

    double GetProbabilityOfAll() const
    {
        return m_probabilities.back();
    }

  private:
    std::vector<double> m_probabilities;
};

/// Sorted uniforms are a Poisson process that is known to have `count` points by time `count`.
double
GetExactTail(std::size_t count, double distance)
{
    const auto n = static_cast<double>(count);
    const double reach = n * distance;
    // Point i, from 0, may come after time i + 1 - reach, and must come before time i + reach.
    auto allowed = static_cast<std::size_t>(reach);
    std::size_t due = 0;
    BandedPoissonProcess process(count);
    for (double now = 0; now < n;)
    {
        const double opening = allowed < count ? static_cast<double>(allowed + 1) - reach : n;
        const double closing = static_cast<double>(due) + reach;
        const double next = std::min({opening, closing, now + 1, n});
        process.Advance(next - now, due, allowed);
        now = next;
        allowed += next == opening && allowed < count ? 1 : 0;
        due += next == closing && next < n ? 1 : 0;
    }
    return 1 - process.GetProbabilityOfAll() / std::exp(n * std::log(n) - n - std::lgamma(n + 1));
}

/// Kolmogorov's limit, with its argument shifted by the terms in 1 / sqrt(count) and 1 / count.
double
GetLimitTail(std::size_t count, double distance)
{
    const auto n = static_cast<double>(count);
    const double scaled = std::sqrt(n) * distance;
    const double x = scaled + 1 / (6 * std::sqrt(n)) + (scaled - 1) / (4 * n);
    double sum = 0;
    for (int odd = 1; odd < 20; odd += 2)
    {
        sum += std::exp(-std::pow(odd * M_PI / x, 2) / 8);
    }
    return 1 - std::sqrt(2 * M_PI) / x * sum;
}

} // namespace

double
GetKolmogorovTail(std::size_t count, double distance)
{
    const auto n = static_cast<double>(count);
    if (2 * n * distance <= 1) // no sample comes closer
    {
        return 1;
    }
    const double tail = distance >= 0.5 || n * distance * distance >= FAR_TAIL
                            ? 2 * GetOneSidedTail(count, distance)
                        : count <= MOST_FOR_EXACT ? GetExactTail(count, distance)
                                                  : GetLimitTail(count, distance);
    return std::clamp(tail, 0.0, 1.0);
}

} // namespace ns3::markov::internal
