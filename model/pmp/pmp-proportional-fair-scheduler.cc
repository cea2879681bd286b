// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-proportional-fair-scheduler.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

using namespace markov;

NS_OBJECT_ENSURE_REGISTERED(PmpProportionalFairScheduler);

TypeId
PmpProportionalFairScheduler::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::PmpProportionalFairScheduler")
            .SetParent<PmpPriorityScheduler>()
            .SetGroupName("MarkovLink")
            .AddConstructor<PmpProportionalFairScheduler>()
            .AddAttribute("Memory",
                          "The time over which a station's throughput is averaged, from 1 us to "
                          "1e6 s. The scheduler waits out fades that are much shorter.",
                          TimeValue(Seconds(1)),
                          MakeTimeAccessor(&PmpProportionalFairScheduler::m_memory),
                          markov::internal::MakeDurationChecker("Memory", 1e-6, 1e6));
    return tid;
}

void
PmpProportionalFairScheduler::NotifyConstructionCompleted()
{
    m_guard.StopIfRefused();
    PmpPriorityScheduler::NotifyConstructionCompleted();
}

void
PmpProportionalFairScheduler::ShareLeftovers(PmpAllocation& allocation,
                                             const std::vector<std::size_t>& elastic)
{
    const Time now = Simulator::Now();
    m_ranking.clear();
    for (const std::size_t i : elastic)
    {
        const PmpClaim& claim = allocation.GetClaims()[i];
        Station& station = m_stations[claim.station];
        if (station.claims.empty())
        {
            station.served *= std::exp((station.updated - now).GetDouble() / m_memory.GetDouble());
            station.updated = now;
            m_ranking.emplace_back(station.served / static_cast<double>(claim.bitRate),
                                   claim.station);
        }
        station.claims.push_back(i);
    }
    std::sort(m_ranking.begin(), m_ranking.end());
    for (const auto& ranked : m_ranking)
    {
        Station& station = m_stations[ranked.second];
        const double seconds = allocation.GetSecondsLeft();
        station.shares.Grant(allocation, station.claims, seconds);
        const auto bitRate =
            static_cast<double>(allocation.GetClaims()[station.claims.front()].bitRate);
        station.served += (seconds - allocation.GetSecondsLeft()) * bitRate / 8;
        station.claims.clear();
    }
}

} // namespace ns3
