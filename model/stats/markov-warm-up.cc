// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-warm-up.h"

#include "markov-interval-rules.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace ns3::markov
{

std::optional<std::size_t>
FindWarmUp(const std::vector<Tally>& series)
{
    for (const auto& part : series)
    {
        internal::CheckTally(part, Quantity::REAL);
        if (part.weight == 0)
        {
            throw std::invalid_argument("each part of a series must have a weight");
        }
    }
    if (series.empty())
    {
        return 0;
    }

    // Amounts are taken relative to a late mean, so that the sums of squares do not cancel.
    const double origin = series.back().amount / series.back().weight;
    Tally rest;
    double amountSquares = 0;
    double products = 0;
    double weightSquares = 0;
    std::size_t best = 0;
    double leastVariance = HUGE_VAL;
    for (std::size_t first = series.size(); first-- > 0;)
    {
        const double weight = series[first].weight;
        const double amount = series[first].amount - origin * weight;
        rest += {amount, weight};
        amountSquares += amount * amount;
        products += amount * weight;
        weightSquares += weight * weight;

        const double mean = rest.amount / rest.weight;
        const double squares = amountSquares - 2 * mean * products + mean * mean * weightSquares;
        const double variance = std::max(squares, 0.0) / (rest.weight * rest.weight);
        // The last few parts may well be alike by chance.
        if (4 * first < 3 * series.size() && variance <= leastVariance)
        {
            best = first;
            leastVariance = variance;
        }
    }
    return 2 * best <= series.size() ? std::optional(best) : std::nullopt;
}

} // namespace ns3::markov
