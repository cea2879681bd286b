// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_MEASUREMENT_H
#define MARKOV_MEASUREMENT_H

#include "markov-estimate.h"

#include <functional>
#include <optional>
#include <string>

namespace ns3::markov
{

namespace internal
{
class Parcel;
}

/// @addtogroup markov-link-statistics
/// @{

/// What the data allow to be said of a mean.
enum class Finding
{
    ESTIMATED,    ///< it has an interval
    RARE_EVENTS,  ///< a share with few events or none; it has cautious bounds
    NO_VARIATION, ///< nearly all values are the same, which shows nothing of the spread
    TOO_SHORT,    ///< there are too few data
    CORRELATED,   ///< even the longest batches depend on one another
    DRIFTING      ///< the warm-up has not ended, or there is no steady state
};

/// A mean with its interval, or with the reason why it has none.
class Measurement
{
  public:
    /// Gives the interval at a confidence level.
    using IntervalRule = std::function<Interval(double)>;

    /**
     * Hold a result, as BatchMeans and Replications make it.
     * @param finding what the data allow to be said
     * @param value the mean, if there are any data
     * @param rule gives the interval; empty if there is none
     * @param warmUp the share of the series that was left out
     */
    explicit Measurement(Finding finding = Finding::TOO_SHORT,
                         std::optional<double> value = {},
                         IntervalRule rule = {},
                         double warmUp = 0);

    /// @return whether there is an interval, or why not
    Finding GetFinding() const;

    /// @return the mean, if there are any data. Without an interval it may be far off.
    std::optional<double> GetValue() const;

    /**
     * @return the interval, if the finding is ESTIMATED or RARE_EVENTS
     * @throws std::invalid_argument unless the level lies strictly between 0 and 1
     */
    std::optional<Interval> GetInterval(double confidence = 0.95) const;

    /// @return how far the interval reaches from the value, on its longer side
    std::optional<double> GetMargin(double confidence = 0.95) const;

    /// @return the share of the series that was left out as warm-up
    double GetWarmUp() const;

    /// @return the value and the interval, or why there is none, in words
    std::string Describe(double confidence = 0.95) const;

  private:
    friend class internal::Parcel;

    Finding m_finding;
    std::optional<double> m_value;
    IntervalRule m_rule;
    double m_warmUp;
};

/// @}

} // namespace ns3::markov

#endif // MARKOV_MEASUREMENT_H
