// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MERGED_PLOT_H
#define MERGED_PLOT_H

// The plot of a campaign, whose parameters and metrics are not known beforehand.

#include "ns3/markov-result-plot.h"
#include "ns3/markov-result-table.h"

#include <string>
#include <vector>

namespace ns3::markov::example
{

/// The merged results for one value of each parameter.
struct GridPoint
{
    std::vector<std::string> values;
    ResultTable table;
};

struct Grid
{
    std::vector<std::string> parameters;
    std::vector<GridPoint> points;

    /// @return "name=value" for each parameter but the one left out
    std::string Describe(const std::vector<std::string>& values,
                         std::size_t leftOut = std::string::npos) const;
};

/// @return the parts that are not empty, with a colon between them
std::string JoinNames(const std::string& first, const std::string& second);

/**
 * @param metrics a panel for each; if there are none, for the first that have intervals
 * @param notes is told of whatever is left out
 */
std::vector<PlotPanel> PlotGrid(const Grid& grid,
                                std::vector<std::string> metrics,
                                std::vector<std::string>& notes);

} // namespace ns3::markov::example

#endif // MERGED_PLOT_H
