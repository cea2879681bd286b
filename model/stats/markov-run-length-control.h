// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_RUN_LENGTH_CONTROL_H
#define MARKOV_RUN_LENGTH_CONTROL_H

#include "markov-batch-means.h"
#include "markov-run-result.h"

#include "ns3/nstime.h"

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace ns3::markov
{

/// @addtogroup markov-link-statistics
/// @{

/**
 * Runs one simulation until the steady-state means that it watches are precise enough.
 *
 * It reads running totals a few thousand times a run, so it adds no work to each packet. Wrong
 * input is a std::invalid_argument.
 */
class RunLengthControl
{
  public:
    /// Aim at this goal. The cap is the most simulated time that Run() may take, and must be above
    /// 0.
    RunLengthControl(const PrecisionGoal& goal, Time cap);

    /**
     * Add a mean to those that the run measures.
     * @param metric its name, and whether the run waits for it
     * @param readTotals returns the totals so far. Nothing may reset them during Run().
     * @param countTrials for a share, returns the independent chances for its event so far
     */
    void Watch(const Metric& metric,
               std::function<Tally()> readTotals,
               std::function<double()> countTrials = {});

    /**
     * Let the run end early if the system has no steady state.
     * @param findInstability returns why it has none, once that is known
     */
    void AddStabilityCheck(std::function<std::optional<std::string>()> findInstability);

    /**
     * Run at least this long; by default 1 s. No rule can allow for what has not happened yet, so
     * let it span many of the system's slowest changes.
     */
    void SetShortestRun(Time duration);

    /// Claim no precision before so many seconds, whatever the shortest run and the cap are.
    void DistrustRunsBelow(double seconds);

    /// Have this function told the state of the run at each check but the last.
    void SetProgress(ReportProgress progress);

    /// Use this in place of Simulator::Run(). It measures from now on, and may be called again.
    RunResult Run();

  private:
    struct Series
    {
        std::function<Tally()> readTotals;
        std::function<double()> countTrials;
        BatchMeans means{};
        Tally lastTotals{};
        double lastMean{0};
        double firstTrials{0};
    };

    void BeginSeries();
    void ExtendSeries(Time stretch);
    std::vector<Measurement> Measure() const;
    std::optional<std::string> FindInstability() const;

    RunResult m_result;
    Time m_cap;
    Time m_shortestRun;
    double m_trustedSeconds{0};
    std::vector<Series> m_series;
    std::vector<std::function<std::optional<std::string>()>> m_stabilityChecks;
    ReportProgress m_progress;
};

/// @}

} // namespace ns3::markov

#endif // MARKOV_RUN_LENGTH_CONTROL_H
