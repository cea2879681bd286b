// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef WIRED_LINK_H
#define WIRED_LINK_H

#include "ns3/address.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <cstdint>

namespace ns3::markov::example
{

constexpr uint64_t LINK_BITS_PER_SECOND = 10000000;
constexpr int64_t LINK_DELAY_MS = 10;
constexpr uint32_t PPP_AND_IP_BYTES = 2 + 20;
constexpr uint32_t UDP_BYTES = 8;

/// Two nodes with IPv4 on a point-to-point link. The simulation ends with this object.
struct WiredLink
{
    WiredLink();
    ~WiredLink();

    NodeContainer nodes;
    NetDeviceContainer devices;
    Address receiver; ///< a port of the second node
};

} // namespace ns3::markov::example

#endif // WIRED_LINK_H
