// SPDX-License-Identifier: GPL-2.0-or-later

#include "wired-link.h"

#include "ns3/data-rate.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/simulator.h"

namespace ns3::markov::example
{

WiredLink::WiredLink()
{
    nodes.Create(2);
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", DataRateValue(DataRate(LINK_BITS_PER_SECOND)));
    wire.SetChannelAttribute("Delay", TimeValue(MilliSeconds(LINK_DELAY_MS)));
    devices = wire.Install(nodes);

    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.SetRoutingHelper(Ipv4StaticRoutingHelper());
    internet.Install(nodes);
    Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
    receiver = InetSocketAddress(addresses.Assign(devices).GetAddress(1), 5000);
}

WiredLink::~WiredLink()
{
    Simulator::Destroy();
}

} // namespace ns3::markov::example
