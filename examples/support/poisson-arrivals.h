// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef POISSON_ARRIVALS_H
#define POISSON_ARRIVALS_H

#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"

#include <functional>
#include <utility>

namespace ns3::markov::example
{

/// Calls a function at the times of a Poisson process.
class PoissonArrivals
{
  public:
    PoissonArrivals(double meanGapSeconds, int64_t stream, std::function<void()> arrive)
        : m_meanGap(meanGapSeconds),
          m_arrive(std::move(arrive))
    {
        m_gap->SetStream(stream);
        ScheduleNext();
    }

    PoissonArrivals(const PoissonArrivals&) = delete;
    PoissonArrivals& operator=(const PoissonArrivals&) = delete;

    void Stop()
    {
        m_next.Cancel();
    }

  private:
    void ScheduleNext()
    {
        m_next = Simulator::Schedule(Seconds(m_gap->GetValue(m_meanGap, 0)), [this] {
            m_arrive();
            ScheduleNext();
        });
    }

    Ptr<ExponentialRandomVariable> m_gap{CreateObject<ExponentialRandomVariable>()};
    double m_meanGap;
    std::function<void()> m_arrive;
    EventId m_next;
};

} // namespace ns3::markov::example

#endif // POISSON_ARRIVALS_H
