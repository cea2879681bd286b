// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-equal-share-scheduler.h"

namespace ns3
{

using namespace markov;

NS_OBJECT_ENSURE_REGISTERED(PmpEqualShareScheduler);

TypeId
PmpEqualShareScheduler::GetTypeId()
{
    static TypeId tid = TypeId("ns3::PmpEqualShareScheduler")
                            .SetParent<PmpScheduler>()
                            .SetGroupName("MarkovLink")
                            .AddConstructor<PmpEqualShareScheduler>();
    return tid;
}

void
PmpEqualShareScheduler::Allocate(PmpAllocation& allocation)
{
    const auto& claims = allocation.GetClaims();
    m_stations.clear();
    for (std::size_t i = 0; i < claims.size(); ++i)
    {
        if (m_stations.empty() || m_stations.back().key != claims[i].station)
        {
            m_stations.push_back({claims[i].station, 0, claims[i].bitRate, i});
        }
        m_stations.back().wanted += claims[i].backlog;
    }
    m_amongStations.Divide(m_stations, allocation.GetSecondsLeft(), allocation);

    for (const auto& station : m_stations)
    {
        if (station.share == 0)
        {
            continue;
        }
        m_claims.clear();
        for (std::size_t i = station.index; i < claims.size() && claims[i].station == station.key;
             ++i)
        {
            m_claims.push_back(i);
        }
        const double seconds =
            8 * static_cast<double>(station.share) / static_cast<double>(station.bitRate);
        m_withinStation[station.key].Grant(allocation, m_claims, seconds);
    }
}

} // namespace ns3
