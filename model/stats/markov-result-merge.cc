// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-result-merge.h"

#include "markov-replications.h"

#include "ns3/markov-number-text.h"

#include <algorithm>
#include <set>
#include <stdexcept>

namespace ns3::markov
{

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
EndsWith(const std::string& text, const std::string& end)
{
    return text.size() >= end.size() && std::equal(end.rbegin(), end.rend(), text.rbegin());
}

/// @return the allowance that MakeResultRow() has put into a metric's name, or 0
double
ReadAllowance(const std::string& metric)
{
    const std::string start = "_within_";
    const std::string end = "_percent";
    const std::size_t place = metric.rfind(start);
    if (place == std::string::npos || !EndsWith(metric, end))
    {
        return 0;
    }
    try
    {
        const std::size_t first = place + start.size();
        const double percent =
            ParseNumber(metric.substr(first, metric.size() - end.size() - first));
        return percent > 0 && percent < 100 ? percent / 100 : 0;
    }
    catch (const std::invalid_argument&)
    {
        return 0;
    }
}

/// @return the verdict of a row that has none from its interval: the worst of the runs'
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

/// A verdict without an interval is that of an exact check, which a mean must not wash out.
bool
IsExactCheck(const Rows& rows)
{
    return std::all_of(rows.begin(), rows.end(), [](const ResultRow& row) {
        return !row.interval && (row.verdict == Verdict::PASS || row.verdict == Verdict::FAIL);
    });
}

ResultRow
MergeRows(const Rows& rows, std::size_t runs)
{
    const ResultRow& first = rows.front();
    const bool hasOneTheory = std::all_of(rows.begin(), rows.end(), [&first](const ResultRow& row) {
        return row.theory == first.theory;
    });
    const auto theory = hasOneTheory ? first.theory : std::nullopt;
    const bool isJudged = GetWorstVerdict(rows) != Verdict::NONE;
    if (CountValues(rows) < runs)
    {
        const Verdict verdict = isJudged ? Verdict::INCONCLUSIVE : Verdict::NONE;
        return {first.caseName, first.metric, {}, {}, theory, verdict};
    }

    Replications values;
    for (const auto& row : rows)
    {
        values.Add(row.value.value_or(0));
    }
    Tolerance tolerance;
    tolerance.allowance = ReadAllowance(first.metric);
    ResultRow merged = MakeResultRow(first.caseName, "", values.Measure(), theory, tolerance);
    merged.metric = first.metric;
    if (std::all_of(rows.begin(), rows.end(), [&first](const ResultRow& row) {
            return row.value == first.value;
        }))
    {
        merged.value = first.value; // without the rounding of a sum
    }

    const bool isLowerBound = EndsWith(first.metric, "_at_least");
    if (!isJudged || IsExactCheck(rows))
    {
        merged.verdict = GetWorstVerdict(rows);
    }
    else if (!theory)
    {
        merged.verdict = Verdict::INCONCLUSIVE;
    }
    else if (merged.interval && (isLowerBound || EndsWith(first.metric, "_at_most")))
    {
        merged.verdict = CompareWithTarget(*merged.interval, *theory, isLowerBound);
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

ResultTable
ResultMerger::Merge() const
{
    ResultTable table;
    for (const auto& rows : m_rows)
    {
        table.Add(MergeRows(rows, m_runs));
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

bool
ResultMerger::AreRunsIdentical() const
{
    return m_runs > 1 && std::all_of(m_rows.begin(), m_rows.end(), [this](const Rows& rows) {
               return rows.size() == m_runs &&
                      std::all_of(rows.begin(), rows.end(), [&rows](const ResultRow& row) {
                          return row.value == rows.front().value;
                      });
           });
}

} // namespace ns3::markov
