// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_PEER_RATE_H
#define MARKOV_PEER_RATE_H

#include "ns3/net-device.h"

namespace ns3::markov::internal
{

/// Tell this point-to-point device's model, whichever it has, when its peer's rate changes.
void FollowPeerRate(Ptr<NetDevice> receiver);

} // namespace ns3::markov::internal

#endif // MARKOV_PEER_RATE_H
