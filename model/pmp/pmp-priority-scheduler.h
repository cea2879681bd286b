// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_PRIORITY_SCHEDULER_H
#define PMP_PRIORITY_SCHEDULER_H

#include "pmp-fair-share.h"
#include "pmp-scheduler.h"

namespace ns3
{

/**
 * @ingroup markov-link-pmp-scheduling
 * Class priority. First come the reservations: UGS, rtPS by earliest deadline, and nrtPS. Then
 * come the arrears of UGS and rtPS, and the rest of rtPS, packet by packet by earliest deadline.
 * nrtPS and BE connections share what is left in equal airtime.
 */
class PmpPriorityScheduler : public PmpScheduler
{
  public:
    static TypeId GetTypeId();

    void Allocate(markov::PmpAllocation& allocation) override;

  protected:
    /// Share what is left among these nrtPS and BE claims.
    virtual void ShareLeftovers(markov::PmpAllocation& allocation,
                                const std::vector<std::size_t>& elastic);

  private:
    /// A claim, and the deadline of its next packet.
    using Due = std::pair<Time, std::size_t>;

    void GrantByDeadline(markov::PmpAllocation& allocation);

    markov::internal::PmpFairShare m_leftovers;
    std::vector<Due> m_realTime;
    std::vector<std::size_t> m_elastic;
};

} // namespace ns3

#endif // PMP_PRIORITY_SCHEDULER_H
