// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_TIME_AVERAGE_H
#define MARKOV_TIME_AVERAGE_H

#include "markov-tally.h"

#include "ns3/nstime.h"

namespace ns3::markov
{

/// @addtogroup markov-link-statistics
/// @{

/// Integrates a value, such as a queue's length, over simulated time from its construction on.
class TimeAverage
{
  public:
    /// Begin at the present simulation time, with this value.
    explicit TimeAverage(double initialValue = 0);

    /// The value is this from now on.
    void Set(double value);

    /// The same, with the signature of a TracedValue's callback.
    template <typename Value>
    void Follow(Value /* before */, Value now)
    {
        Set(static_cast<double>(now));
    }

    /**
     * @return the integral, and the seconds that it spans
     * @throws std::logic_error after Simulator::Destroy(), which turns the clock back
     */
    Tally GetTotals() const;

  private:
    double m_value;
    Time m_since;
    Tally m_totals;
};

/// @}

} // namespace ns3::markov

#endif // MARKOV_TIME_AVERAGE_H
