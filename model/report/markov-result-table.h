// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_RESULT_TABLE_H
#define MARKOV_RESULT_TABLE_H

#include "ns3/markov-estimate.h"
#include "ns3/markov-measurement.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3::markov
{

enum class Verdict
{
    NONE, ///< there is nothing to compare with
    PASS,
    FAIL,
    INCONCLUSIVE ///< the interval is too wide to tell, or there is none
};

/// One result. Whatever is not known is left empty.
struct ResultRow
{
    std::string caseName;
    std::string metric;
    std::optional<double> value;
    std::optional<Interval> interval; ///< at 95% confidence
    std::optional<double> theory;
    Verdict verdict{Verdict::NONE};
};

/**
 * Judge an estimate against an exact value.
 *
 * It fails if the value lies outside the 99.99% interval: at 95%, one correct row in twenty would.
 * Otherwise it passes if the 95% interval is within 10% of the estimate on each side.
 */
Verdict CompareWithTheory(const Estimate& estimate, double theory);

/// @return a row that is judged in the same way, if there is an exact value
ResultRow MakeResultRow(const std::string& caseName,
                        const std::string& metric,
                        const Measurement& measurement,
                        std::optional<double> theory = {});

/// How far from theory a row may be.
struct Tolerance
{
    double confidence{0.9999}; ///< of the interval that must reach the theory
    double allowance{0};       ///< for an approximate theory, as a share of its value
};

/// The same with another tolerance. An allowance of 0.05 adds _allowing_5_percent to the metric.
ResultRow MakeResultRow(const std::string& caseName,
                        const std::string& metric,
                        const Measurement& measurement,
                        std::optional<double> theory,
                        const Tolerance& tolerance);

/// @return a row that fails if the p-value is below 0.0001. Its metric should end in _p.
ResultRow MakePValueRow(const std::string& caseName, const std::string& metric, double pValue);

/// Judge a figure that must be at least, or at most, the target. It passes if all its interval is.
Verdict CompareWithTarget(const Interval& interval, double target, bool isLowerBound);

/// The results of a program, for the screen and for a CSV file.
class ResultTable
{
  public:
    /// @throws std::invalid_argument if a number in the row is not finite
    void Add(ResultRow row);

    const std::vector<ResultRow>& GetRows() const;

    bool HasFailure() const;

    /// @return the header and the rows, rounded for reading
    std::vector<std::vector<std::string>> ToCells() const;

    /// @return the same in aligned columns
    std::string ToText() const;

    /// @return the columns case,metric,value,low,high,theory,verdict, with every digit
    std::string ToCsv() const;

    /// Read what ToCsv() wrote. @throws std::invalid_argument naming the line and the cause
    static ResultTable FromCsv(const std::string& text);

  private:
    std::vector<ResultRow> m_rows;
};

} // namespace ns3::markov

#endif // MARKOV_RESULT_TABLE_H
