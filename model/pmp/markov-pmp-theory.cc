// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-pmp-theory.h"

#include <stdexcept>

namespace ns3::markov
{

PmpCapacity
SolvePmpFrame(const PmpFrameFormat& format, uint32_t stations)
{
    const auto upRate = static_cast<double>(format.uplinkRate.GetBitRate());
    const auto downRate = static_cast<double>(format.downlinkRate.GetBitRate());
    if (upRate == 0 || downRate == 0 || !format.duration.IsStrictlyPositive() ||
        format.contention.IsStrictlyNegative())
    {
        throw std::invalid_argument("the rates and the frame's duration must be above 0, and the "
                                    "contention period must not be negative");
    }
    const double frameTicks = format.duration.GetDouble();
    const double bitsAFrame = downRate * frameTicks / Seconds(1).GetDouble();
    const double usable =
        1 -
        (format.mapBits + static_cast<double>(stations) * format.mapBitsPerStation) / bitsAFrame;
    const PmpCapacity capacity{
        upRate * (format.uplinkShare * usable - format.contention.GetDouble() / frameTicks),
        downRate * (1 - format.uplinkShare) * usable};
    if (!(capacity.uplink > 0 && capacity.downlink > 0))
    {
        throw std::invalid_argument("with " + std::to_string(stations) +
                                    " stations, the frame has no room for data in both directions");
    }
    return capacity;
}

} // namespace ns3::markov
