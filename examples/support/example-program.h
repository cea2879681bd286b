// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef EXAMPLE_PROGRAM_H
#define EXAMPLE_PROGRAM_H

#include "ns3/command-line.h"
#include "ns3/markov-result-plot.h"
#include "ns3/markov-result-table.h"
#include "ns3/markov-run-result.h"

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

/// @return the words between the commas, without the spaces around them; none for an empty text
std::vector<std::string> SplitAtCommas(const std::string& text);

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

    /// Add an option that takes any text.
    void AddText(const std::string& name, const std::string& help, std::string& value);

    /// Add an option that names a file.
    void AddPath(const std::string& name, const std::string& help, std::string& value);

    /// Add an option that names a folder for output. Run() makes it, so --csv may lie within.
    void AddFolder(const std::string& name, const std::string& help, std::string& value);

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

    /// Warn of each of these options that was changed. A grid may hold them, so it is no error.
    void WarnIfChanged(std::initializer_list<const char*> names,
                       const std::string& condition) const;

    /// @throws std::invalid_argument if --csv or --plot would overwrite this input
    void CheckIsNoOutput(const std::string& path) const;

    /// @throws std::exception if this option's file cannot be written, or is --csv's or --plot's
    void CheckFurtherOutput(const std::string& option, const std::string& path) const;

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
    void PrepareOutputs() const;
    void CheckApartFromPlot(const std::string& option, const std::string& path) const;
    void Publish(const Report& report) const;

    std::string m_name;
    std::string m_csv;
    std::string m_plot;
    std::vector<const std::string*> m_folders;
    bool m_ignoresFailures{false};
    CommandLine m_help;
    std::list<Option> m_options; ///< m_help refers into it
};

} // namespace ns3::markov::example

#endif // EXAMPLE_PROGRAM_H
