// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef LOSSY_LINK_H
#define LOSSY_LINK_H

// Traffic over a TwoNodeLink that has errors in the forward direction.

#include "two-node-link.h"

#include "ns3/net-device.h"
#include "ns3/nstime.h"

#include <cstdint>
#include <functional>
#include <vector>

namespace ns3::markov::example
{

/// Puts an error model on the link's error device.
using InstallErrors = std::function<void(Ptr<NetDevice>)>;

/// Send UDP in frames of this size at an even pace. @return which packets the socket never got
std::vector<bool> SendUdp(const LinkKind& kind,
                          const InstallErrors& install,
                          uint32_t frameBytes,
                          uint32_t packets);

/// Run one TCP bulk transfer in frames of this size. @return its goodput in Mbit/s
double SendTcp(const LinkKind& kind,
               const InstallErrors& install,
               uint32_t frameBytes,
               Time duration);

} // namespace ns3::markov::example

#endif // LOSSY_LINK_H
