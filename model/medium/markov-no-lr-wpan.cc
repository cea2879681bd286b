// SPDX-License-Identifier: GPL-2.0-or-later

// For an ns-3 that has no lr-wpan module, and so no such devices.

#include "markov-lr-wpan.h"

namespace ns3::markov::internal
{

std::optional<LrWpanPhyFacts>
FindLrWpanPhy(Ptr<NetDevice> /* device */)
{
    return std::nullopt;
}

void
WatchLrWpanSender(Ptr<NetDevice> /* device */, uint32_t /* number */)
{
}

bool
HasLrWpanAddress(Ptr<NetDevice> /* device */, const Address& /* address */)
{
    return false;
}

} // namespace ns3::markov::internal
