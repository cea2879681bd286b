// SPDX-License-Identifier: GPL-2.0-or-later

#include "wifi-cell.h"

#include "ns3/mobility-helper.h"
#include "ns3/string.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::markov::example
{

NetDeviceContainer
InstallWifiCell(const NodeContainer& nodes, WifiStandard standard, const std::string& mode)
{
    MobilityHelper().Install(nodes);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(standard);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue(mode),
                                 "NonUnicastMode",
                                 StringValue(mode));
    return wifi.Install(phy, mac, nodes);
}

} // namespace ns3::markov::example
