// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-time-average.h"

#include "ns3/simulator.h"

#include <stdexcept>

namespace ns3::markov
{

TimeAverage::TimeAverage(double initialValue)
    : m_value(initialValue),
      m_since(Simulator::Now())
{
}

void
TimeAverage::Set(double value)
{
    m_totals = GetTotals();
    m_since = Simulator::Now();
    m_value = value;
}

Tally
TimeAverage::GetTotals() const
{
    if (Simulator::Now() < m_since)
    {
        throw std::logic_error("a TimeAverage must be read before Simulator::Destroy()");
    }
    const double seconds = (Simulator::Now() - m_since).GetSeconds();
    return {m_totals.amount + m_value * seconds, m_totals.weight + seconds};
}

} // namespace ns3::markov
