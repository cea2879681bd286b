// SPDX-License-Identifier: GPL-2.0-or-later

#include "device-network.h"

#include "ns3/neighbor-cache-helper.h"
#include "ns3/uan-channel.h"
#include "ns3/uan-helper.h"

namespace ns3::markov::example
{

namespace
{

DeviceNetwork
BuildUan()
{
    const NodeContainer nodes = MakeNodes();
    DeviceNetwork network = AddIpv4(nodes, UanHelper().Install(nodes, CreateObject<UanChannel>()));
    NeighborCacheHelper().PopulateNeighborCache(); // ARP gives up before one request has arrived
    return network;
}

// Its default mode sends 80 bit/s.
const bool g_hasUan = AddDeviceKind("uan", {BuildUan, DeviceKind::REFUSES, 1000});

} // namespace

} // namespace ns3::markov::example
