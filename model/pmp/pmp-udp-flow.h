// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_UDP_FLOW_H
#define PMP_UDP_FLOW_H

// What a PmpWorkload needs to know of UDP over IPv4 and IPv6. A remote address must be one that
// IsUdpAddress() accepts.

#include "pmp-classifier.h"

#include "ns3/inet-socket-address.h"
#include "ns3/node.h"
#include "ns3/socket.h"

#include <cstdint>

namespace ns3::markov::internal
{

/// @return whether it is an InetSocketAddress or an Inet6SocketAddress
bool IsUdpAddress(const Address& address);

/// @return the size of the IP and UDP headers of a packet to this address
inline uint32_t
GetUdpHeaderBytes(const Address& remote)
{
    return InetSocketAddress::IsMatchingType(remote) ? 20 + 8 : 40 + 8;
}

/// @return a socket that only sends, from a port of its own. It stops the run if none is left.
Ptr<Socket> OpenUdpSocket(Ptr<Node> node, const Address& remote);

/// @return a classifier for what this socket sends there. It stops the run if there is no route.
PmpClassifier DescribeUdpFlow(const Socket& socket, const Address& remote);

} // namespace ns3::markov::internal

#endif // PMP_UDP_FLOW_H
