// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_LR_WPAN_H
#define MARKOV_LR_WPAN_H

// All that needs ns-3's lr-wpan module. Without it, markov-no-lr-wpan.cc is built instead.

#include "markov-frame-origin.h"

#include "ns3/net-device.h"

#include <optional>

namespace ns3::markov::internal
{

struct LrWpanPhyFacts
{
    Ptr<Object> object;
    uint64_t bitRate;
};

/// @return nothing for another kind of device
std::optional<LrWpanPhyFacts> FindLrWpanPhy(Ptr<NetDevice> device);

/// Have each frame that this LR-WPAN device sends carry its origin.
void WatchLrWpanSender(Ptr<NetDevice> device, uint32_t number);

/// @return whether this is the short or the extended address of this LR-WPAN device
bool HasLrWpanAddress(Ptr<NetDevice> device, const Address& address);

} // namespace ns3::markov::internal

#endif // MARKOV_LR_WPAN_H
