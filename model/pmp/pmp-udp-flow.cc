// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-udp-flow.h"

#include "../common/markov-messages.h"

#include "ns3/inet6-socket-address.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/ipv6-route.h"
#include "ns3/ipv6-routing-protocol.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::markov::internal
{

namespace
{

constexpr uint8_t UDP = 17;

/// @return the address that the node's packets to this one will come from
template <typename Ip, typename Header, typename IpAddress>
PmpPrefix
FindSource(const Node& node, IpAddress destination)
{
    Header header;
    header.SetDestination(destination);
    Socket::SocketErrno error{};
    const auto ip = node.GetObject<Ip>();
    const auto route =
        ip ? ip->GetRoutingProtocol()->RouteOutput(Create<Packet>(), header, nullptr, error)
           : nullptr;
    if (!route)
    {
        StopRun("PmpWorkload: node ", node.GetId(), " has no route to ", destination);
    }
    return route->GetSource();
}

} // namespace

bool
IsUdpAddress(const Address& address)
{
    return InetSocketAddress::IsMatchingType(address) ||
           Inet6SocketAddress::IsMatchingType(address);
}

Ptr<Socket>
OpenUdpSocket(Ptr<Node> node, const Address& remote)
{
    auto socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
    if ((InetSocketAddress::IsMatchingType(remote) ? socket->Bind() : socket->Bind6()) != 0)
    {
        StopRun("PmpWorkload: node ", node->GetId(), " has no UDP port left");
    }
    socket->ShutdownRecv();
    return socket;
}

PmpClassifier
DescribeUdpFlow(const Socket& socket, const Address& remote)
{
    const Ptr<Node> node = socket.GetNode();
    Address local;
    socket.GetSockName(local);
    PmpClassifier flow;
    flow.protocol = UDP;
    if (InetSocketAddress::IsMatchingType(remote))
    {
        flow.source =
            FindSource<Ipv4, Ipv4Header>(*node, InetSocketAddress::ConvertFrom(remote).GetIpv4());
        flow.sourcePorts = InetSocketAddress::ConvertFrom(local).GetPort();
    }
    else
    {
        flow.source =
            FindSource<Ipv6, Ipv6Header>(*node, Inet6SocketAddress::ConvertFrom(remote).GetIpv6());
        flow.sourcePorts = Inet6SocketAddress::ConvertFrom(local).GetPort();
    }
    return flow;
}

} // namespace ns3::markov::internal
