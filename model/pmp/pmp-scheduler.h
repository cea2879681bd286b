// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_SCHEDULER_H
#define PMP_SCHEDULER_H

#include "pmp-allocation.h"

#include "ns3/object.h"

namespace ns3
{

/**
 * @ingroup markov-link-pmp-scheduling
 * Shares time among connections. The base station has one for the downlink and one for the uplink,
 * whose grants it sums for each station; a station has one for its own grant.
 */
class PmpScheduler : public Object
{
  public:
    static TypeId GetTypeId();

    /// Make the grants of one frame. It is called only when there are claims.
    virtual void Allocate(markov::PmpAllocation& allocation) = 0;
};

} // namespace ns3

#endif // PMP_SCHEDULER_H
