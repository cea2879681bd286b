// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_PROPORTIONAL_FAIR_SCHEDULER_H
#define PMP_PROPORTIONAL_FAIR_SCHEDULER_H

#include "pmp-priority-scheduler.h"

#include "ns3/markov-attribute-checker.h"

#include <map>

namespace ns3
{

/**
 * @ingroup markov-link-pmp-scheduling
 * Serves the reservations and rtPS as PmpPriorityScheduler does. What they leave goes first to
 * the station whose rate is now the highest, over what it has lately got. So each is served
 * near its own peaks. A station's connections share its part in equal airtime.
 */
class PmpProportionalFairScheduler : public PmpPriorityScheduler
{
  public:
    static TypeId GetTypeId();

  private:
    struct Station
    {
        double served{0}; ///< bytes, each of which counts less as it ages
        Time updated;
        markov::internal::PmpFairShare shares;
        std::vector<std::size_t> claims; ///< in this frame
    };

    void NotifyConstructionCompleted() override;
    void ShareLeftovers(markov::PmpAllocation& allocation,
                        const std::vector<std::size_t>& elastic) override;

    Time m_memory;
    std::map<uint32_t, Station> m_stations;
    std::vector<std::pair<double, uint32_t>> m_ranking; ///< served over rate, and the station
    markov::internal::ConstructionGuard m_guard;
};

} // namespace ns3

#endif // PMP_PROPORTIONAL_FAIR_SCHEDULER_H
