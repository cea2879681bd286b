// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_PMP_THEORY_H
#define MARKOV_PMP_THEORY_H

// What the 802.16 link is checked against. Wrong input is a std::invalid_argument, and a queue
// with no steady state a std::domain_error.

#include "ns3/pmp-frame-format.h"

#include <cstdint>
#include <vector>

namespace ns3::markov
{

/// In bits a second, with the PDU overhead.
struct PmpCapacity
{
    double uplink;
    double downlink;
};

/// @return what the frame equations leave for data, when all stations have the format's rates
PmpCapacity SolvePmpFrame(const PmpFrameFormat& format, uint32_t stations);

/// @return the share of Poisson calls that find all circuits busy, for any holding time
double ErlangB(double erlangs, uint32_t circuits);

/// Poisson calls that each hold so many units of a shared capacity.
struct CallClass
{
    uint32_t units;
    double erlangs;
};

/// @return each class's blocking, by Kaufman and Roberts's recursion; up to 10 million units
std::vector<double> KaufmanRoberts(const std::vector<CallClass>& classes, uint32_t capacity);

/**
 * @return the mean time from a Poisson arrival to the end of its transmission, where one packet may
 *         be sent at the same place in each frame
 */
double TdmaMeanDelay(double arrivalRate, double frameSeconds, double transmissionSeconds);

} // namespace ns3::markov

#endif // MARKOV_PMP_THEORY_H
