// SPDX-License-Identifier: GPL-2.0-or-later

#include "device-network.h"

#include "ns3/mac48-address.h"
#include "ns3/node-list.h"
#include "ns3/simulator.h"
#include "ns3/virtual-net-device.h"

namespace ns3::markov::example
{

namespace
{

/// A tunnel that hands each packet to the devices of all other nodes.
bool
Deliver(VirtualNetDevice* sender,
        Ptr<Packet> packet,
        const Address& from,
        const Address& to,
        uint16_t protocol)
{
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        if (*node != sender->GetNode())
        {
            Simulator::ScheduleWithContext((*node)->GetId(),
                                           MilliSeconds(1),
                                           &VirtualNetDevice::Receive,
                                           DynamicCast<VirtualNetDevice>((*node)->GetDevice(0)),
                                           packet->Copy(),
                                           protocol,
                                           from,
                                           to,
                                           NetDevice::PACKET_HOST);
        }
    }
    return true;
}

DeviceNetwork
BuildTunnel()
{
    const NodeContainer nodes = MakeNodes();
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto device = CreateObject<VirtualNetDevice>();
        device->SetAddress(Mac48Address::Allocate());
        device->SetSendCallback(MakeBoundCallback(&Deliver, PeekPointer(device)));
        nodes.Get(i)->AddDevice(device);
        devices.Add(device);
    }
    return AddIpv4(nodes, devices);
}

const bool g_hasTunnel = AddDeviceKind("virtual", {BuildTunnel, DeviceKind::REFUSES});

} // namespace

} // namespace ns3::markov::example
