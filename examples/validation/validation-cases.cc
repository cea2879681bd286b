// SPDX-License-Identifier: GPL-2.0-or-later

#include "validation-cases.h"

#include "ns3/markov-replications.h"

#include <cmath>

namespace ns3::markov::example
{

Comparison
CompareExactly(const std::string& metric, double value, double theory, double allowance)
{
    return {metric, Measurement(Finding::NO_VARIATION, value), theory, allowance, true};
}

Comparison
CompareMean(const std::string& metric,
            const std::vector<double>& values,
            double theory,
            double allowance)
{
    Replications replications(Quantity::NON_NEGATIVE);
    for (const double value : values)
    {
        replications.Add(value);
    }
    return {metric, replications.Measure(), theory, allowance};
}

std::vector<Comparison>
CompareRun(const RunResult& result, const std::vector<std::pair<std::string, double>>& theory)
{
    std::vector<Comparison> comparisons;
    comparisons.reserve(theory.size());
    for (const auto& [metric, exact] : theory)
    {
        comparisons.push_back({metric, result.Get(metric), exact});
    }
    return comparisons;
}

RunPlan
Effort::Plan(double seconds) const
{
    // It goes on only if chance has left a metric without an interval.
    return {{precision}, Seconds(scale * seconds), Seconds(20 * scale * seconds), firstStream, {}};
}

uint32_t
Effort::Count(double countAtScaleOne) const
{
    return static_cast<uint32_t>(std::ceil(scale * countAtScaleOne));
}

} // namespace ns3::markov::example
