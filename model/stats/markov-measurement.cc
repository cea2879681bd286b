// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-measurement.h"

#include "ns3/markov-number-text.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::markov
{

namespace
{

std::string
Explain(Finding finding)
{
    switch (finding)
    {
    case Finding::RARE_EVENTS:
        return ", from few events or none";
    case Finding::NO_VARIATION:
        return ", with no interval: it hardly ever varied";
    case Finding::TOO_SHORT:
        return ", with no interval: there are too few data";
    case Finding::CORRELATED:
        return ", with no interval: the run is too short for its batches to be independent";
    case Finding::DRIFTING:
        return ", with no interval: the system is still drifting, and may be unstable";
    default:
        return "";
    }
}

} // namespace

Measurement::Measurement(Finding finding,
                         std::optional<double> value,
                         IntervalRule rule,
                         double warmUp)
    : m_finding(finding),
      m_value(value),
      m_rule(std::move(rule)),
      m_warmUp(warmUp)
{
}

Finding
Measurement::GetFinding() const
{
    return m_finding;
}

std::optional<double>
Measurement::GetValue() const
{
    return m_value;
}

std::optional<Interval>
Measurement::GetInterval(double confidence) const
{
    internal::CheckFraction("the confidence level", confidence);
    return m_rule ? std::optional(m_rule(confidence)) : std::nullopt;
}

std::optional<double>
Measurement::GetMargin(double confidence) const
{
    const auto interval = GetInterval(confidence);
    if (!interval || !m_value)
    {
        return std::nullopt;
    }
    return std::max(*m_value - interval->low, interval->high - *m_value);
}

double
Measurement::GetWarmUp() const
{
    return m_warmUp;
}

std::string
Measurement::Describe(double confidence) const
{
    // Enough digits to show the margin.
    const double margin = GetMargin(confidence).value_or(0);
    const double ratio = margin > 0 ? std::abs(m_value.value_or(0)) / margin : 1;
    const auto digits = static_cast<int>(std::clamp(std::log10(ratio) + 3, 4.0, 17.0));
    std::string text = m_value ? FormatNumber(*m_value, digits) : "unknown";
    if (const auto interval = GetInterval(confidence))
    {
        text += " (" + FormatNumber(interval->low, digits) + " to " +
                FormatNumber(interval->high, digits) + " at " + FormatNumber(100 * confidence, 10) +
                "%)";
    }
    return text + Explain(m_finding);
}

} // namespace ns3::markov
