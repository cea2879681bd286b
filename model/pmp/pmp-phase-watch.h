// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_PHASE_WATCH_H
#define PMP_PHASE_WATCH_H

#include "pmp-qos.h"

#include <array>
#include <bitset>
#include <cstdint>

namespace ns3::markov::internal
{

/// Notices periodic sources whose delay follows from their start times, since they keep their
/// phase to the grants.
class PmpPhaseWatch
{
  public:
    /// Count a packet that has arrived so many ticks after the start of a frame with its grant.
    void Count(const PmpQos& qos, int64_t ticks, int64_t ticksBetweenGrants);

    /// Tell the user if real-time packets have all missed the same part of the interval.
    /// Only the end of the run shows that, since later calls may fill the part.
    void Report() const;

  private:
    struct Arrivals
    {
        uint64_t packets{0};
        std::bitset<4> quarters; ///< of the time between grants, in which a packet has come
    };

    std::array<std::array<Arrivals, 2>, 4> m_arrivals{}; ///< by class and direction
};

} // namespace ns3::markov::internal

#endif // PMP_PHASE_WATCH_H
