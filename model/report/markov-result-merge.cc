// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-result-merge.h"

#include "markov-metric-name.h"

#include "ns3/markov-number-text.h"
#include "ns3/markov-replications.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>

namespace ns3::markov
{

using namespace internal;

namespace
{

using Rows = std::vector<ResultRow>;

std::size_t
CountValues(const Rows& rows)
{
    return std::count_if(rows.begin(), rows.end(), [](const ResultRow& row) {
        return row.value.has_value();
    });
}

bool
HasInterval(const ResultRow& row)
{
    return row.interval.has_value();
}

/// @return whether the row is a measured mean, and not a count, a time or an exact check
bool
IsEstimate(const Rows& rows)
{
    return std::any_of(rows.begin(), rows.end(), HasInterval);
}

template <typename Member>
bool
AllAgree(const Rows& rows, Member member)
{
    return std::all_of(rows.begin(), rows.end(), [&](const ResultRow& row) {
        return row.*member == rows.front().*member;
    });
}

Verdict
GetWorstVerdict(const Rows& rows)
{
    for (const Verdict verdict : {Verdict::FAIL, Verdict::INCONCLUSIVE, Verdict::PASS})
    {
        if (std::any_of(rows.begin(), rows.end(), [verdict](const ResultRow& row) {
                return row.verdict == verdict;
            }))
        {
            return verdict;
        }
    }
    return Verdict::NONE;
}

/// @return whether the run saw so few events that its interval is a bound, which lies mostly above
bool
ShowsRareEvent(const ResultRow& row)
{
    const double value = row.value.value_or(0);
    return row.interval &&
           (value == 0 ||
            row.interval->high - value > std::max(value / 2, 1.25 * (value - row.interval->low)));
}

bool
AreAllWithin(const Rows& rows, double highest)
{
    return std::all_of(rows.begin(), rows.end(), [highest](const ResultRow& row) {
        const double value = row.value.value_or(0);
        return row.interval && std::min(row.interval->low, value) >= 0 &&
               std::max(row.interval->high, value) <= highest;
    });
}

Measurement
MeasureAcrossRuns(const Rows& rows, const std::vector<double>& weights)
{
    const bool isEstimate = IsEstimate(rows);
    const bool isNonNegative = AreAllWithin(rows, HUGE_VAL);
    const bool areCopies = rows.front().value != 0 && AllAgree(rows, &ResultRow::value);
    const bool isRareShare = !areCopies && AreAllWithin(rows, 1) &&
                             std::any_of(rows.begin(), rows.end(), ShowsRareEvent);
    const bool isRare =
        isRareShare || std::any_of(rows.begin(), rows.end(), [](const ResultRow& row) {
            return row.interval && row.value == 0;
        });
    Replications runs(isRareShare     ? Quantity::SHARE
                      : isNonNegative ? Quantity::NON_NEGATIVE
                                      : Quantity::REAL);
    for (std::size_t i = 0; i < rows.size(); ++i)
    {
        // A rule stops early on some values and late on others, so their plain mean is biased.
        const double weight = isEstimate ? weights[i] : 1;
        const double value = rows[i].value.value_or(0);
        const double events = value != 0 ? 1 : 0;
        // So many trials without an event give the run's bound at 95%.
        const double trials =
            isRareShare ? -std::log(0.025) / std::max(rows[i].interval->high - value, 1e-100) : 1;
        runs.Add(
            {Tally{value * weight, weight}, isRare ? std::optional(events) : std::nullopt, trials});
    }
    return isRare ? runs.MeasureWithSkew() : runs.Measure();
}

/// The smallest of many p-values, with Bonferroni's correction, is a p-value for them all.
ResultRow
MergePValues(const Rows& rows)
{
    double pValue = 1;
    for (const auto& row : rows)
    {
        pValue = std::min(pValue, row.value.value_or(1) * static_cast<double>(rows.size()));
    }
    return MakePValueRow(rows.front().caseName, rows.front().metric, pValue);
}

/// @param rows one from each run, all with a value
ResultRow
MergeValues(const Rows& rows, const std::vector<double>& weights, std::optional<double> theory)
{
    const ResultRow& first = rows.front();
    const Verdict worst = GetWorstVerdict(rows);
    if (NamesPValue(first.metric) && worst != Verdict::NONE && !first.theory && !IsEstimate(rows))
    {
        return MergePValues(rows);
    }
    Tolerance tolerance;
    tolerance.allowance = ReadAllowance(first.metric);
    ResultRow merged =
        MakeResultRow(first.caseName, "", MeasureAcrossRuns(rows, weights), theory, tolerance);
    merged.metric = first.metric;
    if (AllAgree(rows, &ResultRow::value))
    {
        merged.value = first.value; // without the rounding of a sum
    }

    const Reference reference = ReadReference(first.metric);
    if (worst == Verdict::NONE || !IsEstimate(rows))
    {
        merged.verdict = worst; // a mean must not wash out an exact check
    }
    else if (!theory)
    {
        merged.verdict = Verdict::INCONCLUSIVE;
    }
    else if (merged.interval && reference != Reference::THEORY)
    {
        merged.verdict =
            CompareWithTarget(*merged.interval, *theory, reference == Reference::LOWER_BOUND);
    }
    return merged;
}

/// @param weights one for each run
ResultRow
MergeRows(const Rows& rows, const std::vector<double>& weights)
{
    const ResultRow& first = rows.front();
    const auto theory = AllAgree(rows, &ResultRow::theory) ? first.theory : std::nullopt;
    const Verdict worst = GetWorstVerdict(rows);
    ResultRow merged{first.caseName,
                     first.metric,
                     {},
                     {},
                     theory,
                     worst == Verdict::NONE ? Verdict::NONE : Verdict::INCONCLUSIVE};
    if (CountValues(rows) == weights.size())
    {
        merged = MergeValues(rows, weights, theory);
    }
    if (worst == Verdict::FAIL &&
        (merged.verdict == Verdict::INCONCLUSIVE || AllAgree(rows, &ResultRow::verdict)))
    {
        merged.verdict = Verdict::FAIL; // nothing speaks against the runs' own finding
    }
    return merged;
}

} // namespace

void
ResultMerger::Add(const ResultTable& run)
{
    std::set<Key> keys;
    for (const auto& row : run.GetRows())
    {
        if (!keys.emplace(row.caseName, row.metric).second)
        {
            throw std::invalid_argument("the case " + QuoteForMessage(row.caseName) +
                                        " has the metric " + QuoteForMessage(row.metric) +
                                        " twice");
        }
    }
    for (const auto& row : run.GetRows())
    {
        const auto [place, isNew] = m_places.try_emplace({row.caseName, row.metric}, m_rows.size());
        if (isNew)
        {
            m_rows.emplace_back();
        }
        m_rows[place->second].push_back(row);
    }
    ++m_runs;
}

std::size_t
ResultMerger::GetRuns() const
{
    return m_runs;
}

std::optional<std::vector<double>>
ResultMerger::FindRunLengths(const ResultRow& estimate) const
{
    auto place = m_places.find({estimate.caseName, estimate.metric + "_" + RUN_LENGTH_METRIC});
    if (place == m_places.end())
    {
        place = m_places.find({estimate.caseName, RUN_LENGTH_METRIC});
    }
    std::vector<double> lengths;
    if (place != m_places.end())
    {
        for (const auto& row : m_rows[place->second])
        {
            if (row.value.value_or(0) > 0)
            {
                lengths.push_back(row.value.value_or(0));
            }
        }
    }
    return lengths.size() == m_runs ? std::optional(lengths) : std::nullopt;
}

ResultTable
ResultMerger::Merge() const
{
    ResultTable table;
    for (const auto& rows : m_rows)
    {
        table.Add(MergeRows(rows, FindRunLengths(rows.front()).value_or(std::vector(m_runs, 1.0))));
    }
    return table;
}

std::size_t
ResultMerger::CountIncompleteRows() const
{
    return std::count_if(m_rows.begin(), m_rows.end(), [this](const Rows& rows) {
        return CountValues(rows) > 0 && CountValues(rows) < m_runs;
    });
}

std::size_t
ResultMerger::CountUnweightedRows() const
{
    return std::count_if(m_rows.begin(), m_rows.end(), [this](const Rows& rows) {
        return m_runs > 1 && CountValues(rows) == m_runs && IsEstimate(rows) &&
               !FindRunLengths(rows.front());
    });
}

bool
ResultMerger::AreRunsIdentical() const
{
    // Times of the CPU differ even so, and count only if there are no estimates.
    const bool hasEstimates = std::any_of(m_rows.begin(), m_rows.end(), IsEstimate);
    return m_runs > 1 && std::all_of(m_rows.begin(), m_rows.end(), [&](const Rows& rows) {
               return (hasEstimates && !IsEstimate(rows)) ||
                      (rows.size() == m_runs && AllAgree(rows, &ResultRow::value));
           });
}

} // namespace ns3::markov
