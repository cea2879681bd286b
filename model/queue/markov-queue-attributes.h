// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_QUEUE_ATTRIBUTES_H
#define MARKOV_QUEUE_ATTRIBUTES_H

// The attribute checkers of the transmitter and the queue disc.

#include "ns3/attribute.h"

#include <string>

namespace ns3::markov::internal
{

Ptr<const AttributeChecker> MakeArrivalRateChecker();

Ptr<const AttributeChecker> MakeServiceRateChecker();

/// @return a checker for a QueueSizeValue of one packet or more
Ptr<const AttributeChecker> MakePacketLimitChecker(const std::string& name);

} // namespace ns3::markov::internal

#endif // MARKOV_QUEUE_ATTRIBUTES_H
