// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-circuit-theory.h"

#include "ns3/markov-number-text.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace ns3::markov
{

namespace
{

constexpr uint32_t MOST_UNITS = 10000000;
constexpr double MOST_ERLANGS = 1e12;

void
CheckErlangs(double erlangs)
{
    if (!(erlangs >= 0 && erlangs <= MOST_ERLANGS))
    {
        throw std::invalid_argument("the load is " + FormatNumber(erlangs) +
                                    " erlangs and must be from 0 to 1e12");
    }
}

void
CheckUnits(uint32_t units)
{
    if (units > MOST_UNITS)
    {
        throw std::invalid_argument("the capacity is " + std::to_string(units) +
                                    " and must be at most " + std::to_string(MOST_UNITS));
    }
}

} // namespace

double
ErlangB(double erlangs, uint32_t circuits)
{
    CheckErlangs(erlangs);
    CheckUnits(circuits);
    double blocking = 1;
    for (uint32_t count = 1; count <= circuits; ++count)
    {
        blocking = erlangs * blocking / (count + erlangs * blocking);
    }
    return blocking;
}

std::vector<double>
KaufmanRoberts(const std::vector<CallClass>& classes, uint32_t capacity)
{
    CheckUnits(capacity);
    uint32_t widest = 1;
    for (const auto& calls : classes)
    {
        CheckErlangs(calls.erlangs);
        if (calls.units == 0)
        {
            throw std::invalid_argument("a call must hold at least one unit");
        }
        widest = std::max(widest, std::min(calls.units, capacity));
    }

    // The weights of 0, 1, 2, ... busy units. Only the latest are needed again, so only they and
    // the total are scaled down before they overflow.
    std::vector<double> weights(capacity + 1);
    weights[0] = 1;
    double total = 1;
    for (uint32_t busy = 1; busy <= capacity; ++busy)
    {
        for (const auto& calls : classes)
        {
            if (calls.units <= busy)
            {
                weights[busy] += calls.erlangs * calls.units * weights[busy - calls.units] / busy;
            }
        }
        total += weights[busy];
        if (total > 1e200)
        {
            for (uint32_t earlier = busy - std::min(widest, busy); earlier <= busy; ++earlier)
            {
                weights[earlier] /= total;
            }
            total = 1;
        }
    }

    std::vector<double> blocking(classes.size());
    std::transform(classes.begin(), classes.end(), blocking.begin(), [&](const CallClass& calls) {
        return calls.units > capacity
                   ? 1
                   : std::accumulate(weights.end() - calls.units, weights.end(), 0.0) / total;
    });
    return blocking;
}

double
TdmaMeanDelay(double arrivalRate, double frameSeconds, double transmissionSeconds)
{
    if (!(arrivalRate >= 0 && frameSeconds > 0 && std::isfinite(frameSeconds) &&
          transmissionSeconds >= 0 && transmissionSeconds <= frameSeconds))
    {
        throw std::invalid_argument("the arrival rate must not be negative, and the transmission "
                                    "must take from 0 to one frame of a finite length");
    }
    const double load = arrivalRate * frameSeconds;
    if (load >= 1)
    {
        throw std::domain_error(FormatNumber(load) + " packets arrive in a frame, and only a queue "
                                                     "with fewer than 1 has a steady state");
    }
    return frameSeconds / (2 * (1 - load)) + transmissionSeconds;
}

} // namespace ns3::markov
