// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-dcf-theory.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace ns3::markov
{

namespace
{

/// @return a frame's attempts over the slots that it takes, if each attempt fails with this chance
double
GetAttemptProbability(const DcfCell& cell, double failure)
{
    double attempts = 0;
    double slots = 0;
    double reached = 1;
    double window = cell.minWindow;
    for (uint32_t attempt = 0; attempt < cell.attempts; ++attempt)
    {
        attempts += reached;
        slots += reached * (window / 2 + 1);
        reached *= failure;
        window = std::min<double>(2 * window + 1, cell.maxWindow);
    }
    return attempts / slots;
}

void
Check(const DcfCell& cell)
{
    if (cell.stations == 0 || cell.attempts == 0 || cell.attempts > 65535)
    {
        throw std::invalid_argument("there must be a station, and from 1 to 65535 attempts");
    }
    if (cell.minWindow == 0 || cell.maxWindow < cell.minWindow)
    {
        throw std::invalid_argument("the least window must be from 1 to the largest");
    }
    for (const double time : {cell.slot, cell.successTime, cell.collisionTime, cell.errorTime})
    {
        if (!(time > 0 && std::isfinite(time)))
        {
            throw std::invalid_argument("each time must be positive and finite");
        }
    }
    if (!(cell.frameErrorRate >= 0 && cell.frameErrorRate <= 1))
    {
        throw std::invalid_argument("the frame error rate must be from 0 to 1");
    }
}

} // namespace

DcfRates
SolveBianchi(const DcfCell& cell)
{
    Check(cell);
    // More attempts mean more failures and so fewer attempts: there is one fixed point.
    double low = 0;
    double high = 1;
    double othersSilent = 1;
    for (int i = 0; i < 100; ++i)
    {
        const double middle = (low + high) / 2;
        othersSilent = std::pow(1 - middle, cell.stations - 1);
        const double failure = 1 - othersSilent * (1 - cell.frameErrorRate);
        (GetAttemptProbability(cell, failure) > middle ? low : high) = middle;
    }
    const double idle = othersSilent * (1 - low);
    const double single = cell.stations * low * othersSilent;
    const double success = single * (1 - cell.frameErrorRate);
    const double meanSlot = idle * cell.slot + success * cell.successTime +
                            (single - success) * cell.errorTime +
                            (1 - idle - single) * cell.collisionTime;
    return {low, 1 - othersSilent, success / meanSlot};
}

} // namespace ns3::markov
