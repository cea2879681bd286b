// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef LOSSY_LINK_H
#define LOSSY_LINK_H

// A point-to-point link with the Internet stack, and with errors in the forward direction.

#include "ns3/net-device.h"
#include "ns3/nstime.h"

#include <cstdint>
#include <functional>
#include <vector>

namespace ns3::markov::example
{

constexpr uint64_t LINK_BITS_PER_SECOND = 10000000;
constexpr int64_t LINK_DELAY_MS = 10;

/// Puts an error model on the receiving device.
using InstallErrors = std::function<void(Ptr<NetDevice>)>;

/// Send UDP in frames of this size, back to back. @return which packets the socket never got
std::vector<bool> SendUdp(const InstallErrors& install, uint32_t frameBytes, uint32_t packets);

/// Run one TCP bulk transfer in frames of this size. @return its goodput in Mbit/s
double SendTcp(const InstallErrors& install, uint32_t frameBytes, Time duration);

} // namespace ns3::markov::example

#endif // LOSSY_LINK_H
