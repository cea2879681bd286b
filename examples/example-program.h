// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef EXAMPLE_PROGRAM_H
#define EXAMPLE_PROGRAM_H

#include "run-plan.h"

#include "ns3/command-line.h"
#include "ns3/markov-result-plot.h"
#include "ns3/markov-result-table.h"
#include "ns3/markov-run-result.h"

#include <chrono>
#include <functional>
#include <list>
#include <string>
#include <vector>

namespace ns3::markov::example
{

/// Says how to read the columns of a table of comparisons.
constexpr const char* VERDICT_NOTE =
    "low and high bound the 95% interval. A row fails outside its 99.99% interval, and is\n"
    "inconclusive if the 95% one is wider than 10% each way, or if there is none.";

/// @return the seed and the run number, for a heading
std::string DescribeSeed();

/// @throws std::invalid_argument naming the option, unless its value lies in this range
void CheckRange(const std::string& option, double value, double min, double max);

/// @return the CPU time that this thread has used
double GetCpuSeconds();

/// What an example has found.
struct Report
{
    std::string heading;
    ResultTable table;
    std::vector<std::string> notes;
    std::vector<PlotPanel> plot;

    /// Say how long a stopping rule let this case run. A campaign weighs its runs by that.
    void AddRunLength(const std::string& caseName, const RunResult& result);
};

/**
 * The options and the output that all examples share.
 *
 * Run() returns 0, 1 if a verdict is "fail", or 2 after one line that says what input is wrong.
 * Values are read here, since CommandLine would take "5%" for 5 and "-1" for 4294967295.
 */
class Program
{
  public:
    /// @param defaultPlot the value of --plot; empty for no plot
    Program(const std::string& name, const std::string& usage, std::string defaultPlot);

    /// Add an option whose range the example checks itself.
    void AddNumber(const std::string& name, const std::string& help, double& value);

    /// Add an option that takes numbers with commas between them.
    void AddNumbers(const std::string& name, const std::string& help, std::vector<double>& values);

    /// Add an option that takes any text, such as a file's name.
    void AddText(const std::string& name, const std::string& help, std::string& value);

    /// Add --precision, the goal of the run-length control.
    void AddPrecision(double& relative);

    void AddCount(const std::string& name,
                  const std::string& help,
                  uint32_t& value,
                  uint32_t min,
                  uint32_t max);

    void AddChoice(const std::string& name,
                   const std::string& help,
                   std::string& value,
                   const std::vector<std::string>& choices);

    /// @return whether the command line gave this option of the program's own other than its
    /// default
    bool WasChanged(const std::string& name) const;

    /// @throws std::invalid_argument if --csv or --plot would overwrite this input
    void CheckIsNoOutput(const std::string& path) const;

    /// Return 0 from Run() even if a verdict is "fail".
    void IgnoreFailures();

    /// @param work throws a std::exception for bad input
    int Run(int argc, char** argv, const std::function<Report()>& work);

  private:
    struct Option
    {
        std::string name;
        std::string shownDefault;
        std::function<void(const std::string&)> read;
        bool isChanged{false};
    };

    void Add(const std::string& help, Option option);
    void ReadArgument(const std::string& argument);
    void CheckOutputs() const;
    void Publish(const Report& report) const;

    std::string m_name;
    std::string m_csv;
    std::string m_plot;
    bool m_ignoresFailures{false};
    CommandLine m_help;
    std::list<Option> m_options; ///< m_help refers into it
};

/// Shows on standard error how far a program has come.
class Progress
{
  public:
    explicit Progress(uint64_t steps);

    void Advance();

    /// @return a plan whose runs show here, and last at least a second unless the cap is shorter
    RunPlan Plan(const std::string& name, double precision, Time cap, int64_t firstStream);

    /// Show where a run stands, if nothing has been shown for some seconds.
    void ShowRun(const std::string& name, const RunResult& state);

  private:
    uint64_t m_steps;
    uint64_t m_done{0};
    uint64_t m_shownPercent{0};
    std::chrono::steady_clock::time_point m_shownAt{std::chrono::steady_clock::now()};
};

} // namespace ns3::markov::example

#endif // EXAMPLE_PROGRAM_H
