// SPDX-License-Identifier: GPL-2.0-or-later

#include "merged-plot.h"

#include "ns3/markov-number-text.h"

#include <algorithm>
#include <map>
#include <optional>
#include <stdexcept>

namespace ns3::markov::example
{

namespace
{

constexpr std::size_t MOST_PANELS = 9;
constexpr std::size_t MOST_CURVES = 6; ///< there are no more colours
constexpr std::size_t MOST_CATEGORIES = 30;
constexpr std::size_t LONGEST_CATEGORY = 44;

struct Entry
{
    const GridPoint* point;
    const ResultRow* row;
};

/// @return the place of the name, which is added if it is new
std::size_t
FindOrAdd(std::vector<std::string>& names, const std::string& name)
{
    const std::size_t place = std::find(names.begin(), names.end(), name) - names.begin();
    if (place == names.size())
    {
        names.push_back(name);
    }
    return place;
}

/// @return the first parameter whose values are all numbers
std::optional<std::size_t>
FindAxis(const Grid& grid)
{
    for (std::size_t parameter = 0; parameter < grid.parameters.size(); ++parameter)
    {
        try
        {
            for (const auto& point : grid.points)
            {
                ParseNumber(point.values[parameter]);
            }
            return parameter;
        }
        catch (const std::invalid_argument&)
        {
            continue;
        }
    }
    return std::nullopt;
}

std::vector<std::string>
ListMetrics(const Grid& grid, bool needsInterval)
{
    std::vector<std::string> metrics;
    for (const auto& point : grid.points)
    {
        for (const auto& row : point.table.GetRows())
        {
            if (row.interval || !needsInterval)
            {
                FindOrAdd(metrics, row.metric);
            }
        }
    }
    return metrics;
}

std::vector<Entry>
ListEntries(const Grid& grid, const std::string& metric)
{
    std::vector<Entry> entries;
    for (const auto& point : grid.points)
    {
        for (const auto& row : point.table.GetRows())
        {
            if (row.metric == metric && row.value)
            {
                entries.push_back({&point, &row});
            }
        }
    }
    return entries;
}

/// @return a curve for each case and value of the other parameters, if they are few enough
std::optional<PlotPanel>
PlotCurves(const Grid& grid, std::size_t axis, const std::vector<Entry>& entries, PlotPanel panel)
{
    std::multimap<double, Entry> sorted;
    for (const Entry& entry : entries)
    {
        sorted.emplace(ParseNumber(entry.point->values[axis]), entry);
    }
    std::vector<std::string> names;
    for (const auto& [x, entry] : sorted)
    {
        const ResultRow& row = *entry.row;
        const std::string name = JoinNames(grid.Describe(entry.point->values, axis), row.caseName);
        const std::size_t curve = FindOrAdd(names, name);
        if (2 * curve == panel.series.size())
        {
            panel.series.push_back({name, PlotSeries::Style::POINTS, curve, {}});
            panel.series.push_back({"", PlotSeries::Style::LINE, curve, {}});
        }
        panel.series[2 * curve].points.push_back({x, *row.value, row.interval});
        if (row.theory)
        {
            panel.series[2 * curve + 1].points.push_back({x, *row.theory});
            panel.title = row.metric + " (lines: theory)";
        }
    }
    panel.xLabel = grid.parameters[axis];
    panel.hasMargins = true;
    return names.size() <= MOST_CURVES ? std::optional(panel) : std::nullopt;
}

/// @return each row in a place of its own
PlotPanel
PlotCategories(const Grid& grid, const std::vector<Entry>& entries, PlotPanel panel)
{
    PlotSeries means{"mean", PlotSeries::Style::POINTS, 0, {}};
    PlotSeries theory{"theory", PlotSeries::Style::POINTS, 1, {}};
    for (std::size_t i = 0; i < std::min(entries.size(), MOST_CATEGORIES); ++i)
    {
        const ResultRow& row = *entries[i].row;
        std::string name = JoinNames(grid.Describe(entries[i].point->values), row.caseName);
        if (name.size() > LONGEST_CATEGORY) // it would leave no room for the points
        {
            constexpr std::size_t KEPT = LONGEST_CATEGORY / 2 - 1;
            name.replace(KEPT, name.size() - 2 * KEPT, "..");
        }
        panel.categories.push_back(name);
        const auto x = static_cast<double>(i);
        means.points.push_back({x, *row.value, row.interval});
        if (row.theory)
        {
            theory.points.push_back({x + 0.25, *row.theory});
        }
    }
    panel.series = {means, theory};
    panel.hasMargins = true;
    return panel;
}

} // namespace

std::string
Grid::Describe(const std::vector<std::string>& values, std::size_t leftOut) const
{
    std::string text;
    for (std::size_t i = 0; i < parameters.size(); ++i)
    {
        if (i != leftOut)
        {
            text.append(text.empty() ? "" : " ").append(parameters[i] + "=" + values[i]);
        }
    }
    return text;
}

std::string
JoinNames(const std::string& first, const std::string& second)
{
    return first.empty() || second.empty() ? first + second : first + ": " + second;
}

std::vector<PlotPanel>
PlotGrid(const Grid& grid, std::vector<std::string> metrics, std::vector<std::string>& notes)
{
    const auto known = ListMetrics(grid, false);
    if (metrics.empty())
    {
        metrics = ListMetrics(grid, true);
        metrics = metrics.empty() ? known : metrics;
        if (metrics.size() > MOST_PANELS)
        {
            notes.push_back("The plot has the first " + std::to_string(MOST_PANELS) + " of " +
                            std::to_string(metrics.size()) + " metrics; see --metrics.");
            metrics.resize(MOST_PANELS);
        }
    }
    const auto axis = FindAxis(grid);
    std::vector<PlotPanel> panels;
    for (const auto& metric : metrics)
    {
        if (std::find(known.begin(), known.end(), metric) == known.end())
        {
            notes.push_back("Warning: the results have no " + QuoteForMessage(metric) +
                            " to plot.");
            continue;
        }
        const auto entries = ListEntries(grid, metric);
        PlotPanel empty{metric, "", "mean and 95% interval"};
        empty.key = KeyCorner::TOP_LEFT;
        const auto curves = axis ? PlotCurves(grid, *axis, entries, empty) : std::nullopt;
        panels.push_back(curves ? *curves : PlotCategories(grid, entries, empty));
        if (!curves && entries.size() > MOST_CATEGORIES)
        {
            notes.push_back("The plot of " + metric + " has the first " +
                            std::to_string(MOST_CATEGORIES) + " of its " +
                            std::to_string(entries.size()) + " rows.");
        }
    }
    return panels.empty() ? std::vector<PlotPanel>(1) : panels;
}

} // namespace ns3::markov::example
