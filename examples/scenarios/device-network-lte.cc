// SPDX-License-Identifier: GPL-2.0-or-later

#include "device-network.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4.h"
#include "ns3/lte-helper.h"
#include "ns3/point-to-point-epc-helper.h"

namespace ns3::markov::example
{

namespace
{

/// @param gateway which end is the packet gateway; the other two nodes are handsets
template <Role gateway>
DeviceNetwork
BuildLte()
{
    const auto lte = CreateObject<LteHelper>();
    const auto core = CreateObject<PointToPointEpcHelper>();
    lte->SetEpcHelper(core);
    const NodeContainer radios = MakeNodes();
    const NodeContainer handsets(radios.Get(1), radios.Get(2));
    const auto cell = lte->InstallEnbDevice(radios.Get(0));
    const auto devices = lte->InstallUeDevice(handsets);
    InternetStackHelper().Install(handsets);
    const auto interfaces = core->AssignUeIpv4Address(devices);
    lte->Attach(devices, cell.Get(0));

    DeviceNetwork network{{}, {}, {}, lte};
    const auto add = [&network](Ptr<NetDevice> device, Ipv4Address address) {
        network.nodes.Add(device->GetNode());
        network.devices.Add(device);
        network.addresses.emplace_back(address);
    };
    const Ipv4Address gatewayAddress = core->GetUeDefaultGatewayAddress();
    const auto ip = core->GetPgwNode()->GetObject<Ipv4>();
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        if (i == gateway)
        {
            add(ip->GetNetDevice(ip->GetInterfaceForAddress(gatewayAddress)), gatewayAddress);
        }
        add(devices.Get(i), interfaces.GetAddress(i));
    }
    return network;
}

const bool g_areAdded =
    AddDeviceKind("lte downlink",
                  {BuildLte<SENDER>, DeviceKind::REFUSES, 0.002, SENDER, 1400, 0.2}) &&
    AddDeviceKind("lte uplink",
                  {BuildLte<RECEIVER>, DeviceKind::REFUSES, 0.002, RECEIVER, 1400, 0.2});

} // namespace

} // namespace ns3::markov::example
