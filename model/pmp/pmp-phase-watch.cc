// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-phase-watch.h"

#include "../common/markov-messages.h"

namespace ns3::markov::internal
{

void
PmpPhaseWatch::Count(const PmpQos& qos, int64_t ticks, int64_t ticksBetweenGrants)
{
    // In the other classes, TCP and flow control follow the frames whenever they start.
    if (qos.serviceClass != PmpClass::UGS && qos.serviceClass != PmpClass::RTPS)
    {
        return;
    }
    Arrivals& arrivals = m_arrivals[static_cast<std::size_t>(qos.serviceClass)]
                                   [static_cast<std::size_t>(qos.direction)];
    // Under 2 ms, the phase moves the delay by less than a millisecond from its mean.
    if (arrivals.quarters.all() || Time(ticksBetweenGrants) < MilliSeconds(2))
    {
        return;
    }
    ++arrivals.packets;
    arrivals.quarters.set(4 * (ticks % ticksBetweenGrants) / ticksBetweenGrants);
}

void
PmpPhaseWatch::Report() const
{
    // So many Poisson arrivals miss a quarter about once in 400,000 runs.
    const uint64_t enoughPackets = 50;
    for (const PmpClass serviceClass : {PmpClass::UGS, PmpClass::RTPS})
    {
        for (const Arrivals& arrivals : m_arrivals[static_cast<std::size_t>(serviceClass)])
        {
            if (arrivals.packets >= enoughPackets && !arrivals.quarters.all())
            {
                NoteOnce("phase to the grants",
                         Join(serviceClass,
                              " packets kept their phase to the 802.16 grants, so their delay "
                              "follows from when their sources started, and may be anything up to "
                              "the time between grants. Start such sources at random times, and "
                              "take the mean over many of them or over several runs."));
            }
        }
    }
}

} // namespace ns3::markov::internal
