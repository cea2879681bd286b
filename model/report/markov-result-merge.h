// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_RESULT_MERGE_H
#define MARKOV_RESULT_MERGE_H

#include "markov-result-table.h"

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::markov
{

/// @addtogroup markov-link-results
/// @{

/// The metric in which a case gives the length of a run that a stopping rule has ended. A metric
/// with a rule of its own gives it as METRIC_run_length.
constexpr const char* RUN_LENGTH_METRIC = "run_length";

/// Merges the tables of independent runs of one program, which differ only in RngRun.
class ResultMerger
{
  public:
    /**
     * Add the table of one run.
     * @throws std::invalid_argument if a case has a metric twice
     */
    void Add(const ResultTable& run);

    /// @return how many tables have been added
    std::size_t GetRuns() const;

    /**
     * @return each row's mean over the runs, with Student's interval and a verdict of its own.
     *         Estimates are weighted by their case's run length, if it has one. A row that lacks a
     *         value in any run has none, since the mean of the rest may be biased.
     */
    ResultTable Merge() const;

    /// @return how many rows have a value in some runs but not in all
    std::size_t CountIncompleteRows() const;

    /// @return how many estimates lack a run length. They are biased if a rule has ended the runs.
    std::size_t CountUnweightedRows() const;

    /// @return whether there are several runs, and all have the same estimates
    bool AreRunsIdentical() const;

  private:
    using Key = std::pair<std::string, std::string>;

    /// @return the length of each run behind this row, if all are known
    std::optional<std::vector<double>> FindRunLengths(const ResultRow& estimate) const;

    std::size_t m_runs{0};
    std::vector<std::vector<ResultRow>> m_rows; ///< in the order in which they first came
    std::map<Key, std::size_t> m_places;
};

/// @}

} // namespace ns3::markov

#endif // MARKOV_RESULT_MERGE_H
