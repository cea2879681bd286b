// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-run-result.h"

#include "markov-interval-rules.h"

#include "ns3/markov-number-text.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace ns3::markov
{

RunResult::RunResult(const PrecisionGoal& goal)
    : m_goal(goal)
{
    internal::CheckFraction("the relative precision", goal.relative);
    internal::CheckFraction("the confidence level", goal.confidence);
}

void
RunResult::AddMetric(const Metric& metric)
{
    if (std::any_of(m_metrics.begin(), m_metrics.end(), [&metric](const Metric& other) {
            return other.name == metric.name;
        }))
    {
        throw std::invalid_argument("two metrics are named " + QuoteForMessage(metric.name));
    }
    if (!(metric.negligible >= 0 && std::isfinite(metric.negligible)))
    {
        throw std::invalid_argument("the negligible margin of " + QuoteForMessage(metric.name) +
                                    " is " + FormatNumber(metric.negligible) +
                                    " and must be finite and not negative");
    }
    if (!metric.witness.empty())
    {
        Get(metric.witness); // throws if there is none
    }
    m_metrics.push_back(metric);
    m_measurements.emplace_back();
}

const std::vector<Metric>&
RunResult::GetMetrics() const
{
    return m_metrics;
}

void
RunResult::Record(std::vector<Measurement> measurements, const Check& check)
{
    if (measurements.size() != m_metrics.size())
    {
        throw std::invalid_argument("there must be one measurement for each metric");
    }
    m_measurements = std::move(measurements);
    m_check = check;

    const bool drifts =
        check.otherwise == Ending::UNSTABLE ||
        std::any_of(m_measurements.begin(), m_measurements.end(), [](const Measurement& m) {
            return m.GetFinding() == Finding::DRIFTING;
        });
    bool isAnyRequired = false;
    bool isAnyShort = false;
    for (std::size_t i = 0; i < m_metrics.size(); ++i)
    {
        if (drifts)
        {
            m_measurements[i] = Measurement(Finding::DRIFTING, m_measurements[i].GetValue());
        }
        else if (!m_metrics[i].witness.empty() && m_measurements[i].GetInterval() &&
                 !Get(m_metrics[i].witness).GetInterval())
        {
            m_measurements[i] =
                Measurement(Get(m_metrics[i].witness).GetFinding(), m_measurements[i].GetValue());
        }
        isAnyRequired = isAnyRequired || m_metrics[i].isRequired;
        isAnyShort = isAnyShort || FallsShort(i, m_metrics[i].negligible);
    }
    m_ending = check.mayEnd && isAnyRequired && !isAnyShort ? Ending::PRECISE : check.otherwise;
}

bool
RunResult::FallsShort(std::size_t index, double negligible) const
{
    const auto margin = m_measurements[index].GetMargin(m_goal.confidence);
    // Bounds near 1 are narrow at once, even if the run has only missed the long bursts so far.
    const bool isUnproven = m_measurements[index].GetFinding() == Finding::RARE_EVENTS &&
                            m_metrics[index].witness.empty();
    const double size = isUnproven ? 0 : std::abs(m_measurements[index].GetValue().value_or(0));
    return m_metrics[index].isRequired &&
           !(margin && *margin <= std::max(m_goal.relative * size, negligible));
}

Ending
RunResult::GetEnding() const
{
    return m_ending;
}

bool
RunResult::IsPrecise() const
{
    return m_ending == Ending::PRECISE;
}

double
RunResult::GetLength() const
{
    return m_check.length;
}

const Measurement&
RunResult::Get(const std::string& name) const
{
    std::string names;
    for (std::size_t i = 0; i < m_metrics.size(); ++i)
    {
        if (m_metrics[i].name == name)
        {
            return m_measurements[i];
        }
        names += (i == 0 ? "" : ", ") + m_metrics[i].name;
    }
    throw std::invalid_argument("no metric is named " + QuoteForMessage(name) + "; there are " +
                                names);
}

std::string
RunResult::ListShortfalls() const
{
    if (!m_measurements.empty() && m_measurements.front().GetFinding() == Finding::DRIFTING)
    {
        return "the system is still drifting, and may be unstable";
    }
    std::string list;
    for (std::size_t i = 0; i < m_metrics.size(); ++i)
    {
        if (FallsShort(i, m_metrics[i].negligible))
        {
            list += (list.empty() ? "" : "; ") + m_metrics[i].name + " is " +
                    m_measurements[i].Describe(m_goal.confidence);
        }
    }
    return !list.empty()    ? list
           : m_check.mayEnd ? "no metric is required"
                            : "the run must be longer to be trusted";
}

std::string
RunResult::ListNegligible() const
{
    std::string list;
    for (std::size_t i = 0; i < m_metrics.size(); ++i)
    {
        if (FallsShort(i, 0))
        {
            list += ", except that " + m_metrics[i].name + " is known only to within " +
                    FormatNumber(m_metrics[i].negligible);
        }
    }
    return list;
}

std::string
RunResult::Summarize() const
{
    const std::string length = FormatNumber(m_check.length, 6) + " " + m_check.unit;
    const std::string goal = FormatNumber(100 * m_goal.relative, 10) + "% precision at " +
                             FormatNumber(100 * m_goal.confidence, 10) + "% confidence";
    switch (m_ending)
    {
    case Ending::PRECISE:
        return "Reached " + goal + " after " + length + ListNegligible() + ".";
    case Ending::CAP:
        return "The cap of " + length + " came before " + goal + ": " + ListShortfalls() + ".";
    case Ending::UNSTABLE:
        return "Unstable, so no precision is claimed: " + m_check.cause + ".";
    case Ending::INTERRUPTED:
        return "The simulation was stopped after " + length + ", before " + goal + ": " +
               ListShortfalls() + ".";
    default:
        return "After " + length + ": " + ListShortfalls() + ".";
    }
}

std::string
RunResult::Describe() const
{
    std::string text = Summarize() + '\n';
    for (std::size_t i = 0; i < m_metrics.size(); ++i)
    {
        text += m_metrics[i].name + ": " + m_measurements[i].Describe(m_goal.confidence) + '\n';
    }
    return text;
}

} // namespace ns3::markov
