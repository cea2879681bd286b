// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_TICKS_H
#define MARKOV_TICKS_H

#include "ns3/nstime.h"

namespace ns3::markov::internal
{

/// @return how many ticks of ns-3's clock make a second, at the present resolution
inline double
GetTicksPerSecond()
{
    // At a resolution of minutes or coarser, Seconds(1) is 0 ticks.
    return Time::GetResolution() < Time::S ? 1 / TimeStep(1).GetSeconds() : Seconds(1).GetDouble();
}

} // namespace ns3::markov::internal

#endif // MARKOV_TICKS_H
