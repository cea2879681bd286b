// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-device-port.h"

#include "ns3/csma-channel.h"
#include "ns3/csma-net-device.h"
#include "ns3/ethernet-header.h"
#include "ns3/llc-snap-header.h"
#include "ns3/markov-ns3-compat.h"
#include "ns3/node.h"
#include "ns3/pmp-net-device.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/ppp-header.h"
#include "ns3/simple-net-device.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#ifdef MARKOV_LINK_HAS_LR_WPAN
#include "ns3/lr-wpan-net-device.h"
#include "ns3/lr-wpan-phy.h"
#endif

#include <stdexcept>

namespace ns3::markov::internal
{

namespace
{

uint64_t
GetDataRate(Ptr<Object> deviceOrChannel)
{
    DataRateValue rate;
    deviceOrChannel->GetAttribute("DataRate", rate);
    return rate.Get().GetBitRate();
}

/// A frame arrives at its sender's rate, which on an asymmetric link is not the receiver's.
std::set<uint64_t>
GetPeerRates(Ptr<NetDevice> device)
{
    std::set<uint64_t> rates;
    const auto channel = device->GetChannel();
    for (std::size_t i = 0; channel && i < channel->GetNDevices(); ++i)
    {
        if (channel->GetDevice(i) != device)
        {
            rates.insert(GetDataRate(channel->GetDevice(i)));
        }
    }
    return rates;
}

} // namespace

DevicePort
FindPort(Ptr<NetDevice> device)
{
    const std::string attribute = "ReceiveErrorModel";
    if (DynamicCast<PointToPointNetDevice>(device))
    {
        DevicePort port{device,
                        attribute,
                        GetPeerRates(device),
                        PppHeader().GetSerializedSize(),
                        true};
        port.hasOneSender = true;
        return port;
    }
    if (DynamicCast<SimpleNetDevice>(device))
    {
        return {device, attribute, GetPeerRates(device), 0, true};
    }
    if (const auto csma = DynamicCast<CsmaNetDevice>(device))
    {
        DevicePort port{device,
                        attribute,
                        {},
                        EthernetHeader(false).GetSerializedSize(),
                        true,
                        Medium::CSMA};
        if (csma->GetEncapsulationMode() == CsmaNetDevice::LLC)
        {
            port.framingBytes += LlcSnapHeader().GetSerializedSize();
        }
        if (device->GetChannel())
        {
            port.senderRates = {GetDataRate(device->GetChannel())};
        }
        return port;
    }
    if (const auto wifi = DynamicCast<WifiNetDevice>(device))
    {
        if (wifi->GetNPhys() != 1)
        {
            throw std::invalid_argument("it has " + std::to_string(wifi->GetNPhys()) +
                                        " PHYs and must have one; multi-link devices are not "
                                        "supported");
        }
        return {wifi->GetPhy(), "PostReceptionErrorModel", {}, UINT32_MAX, false, Medium::WIFI};
    }
    if (DynamicCast<PmpNetDevice>(device))
    {
        return {device, attribute, {}, UINT32_MAX, false, Medium::PMP};
    }
#ifdef MARKOV_LINK_HAS_LR_WPAN
    using namespace lrwpan;
    if (const auto wpan = DynamicCast<LrWpanNetDevice>(device))
    {
        const auto rate = static_cast<uint64_t>(wpan->GetPhy()->GetDataOrSymbolRate(true));
        // All bytes count as framing, so that FlipBits, if set later, lets no damage pass unseen.
        return {wpan->GetPhy(), "PostReceptionErrorModel", {rate}, UINT32_MAX, false};
    }
    const std::string supported = "point-to-point, CSMA, Wi-Fi, 802.16, Simple and LR-WPAN devices";
#else
    const std::string supported = "point-to-point, CSMA, Wi-Fi, 802.16 and Simple devices";
#endif
    throw std::invalid_argument("it is not supported; the helper takes " + supported);
}

std::string
DescribeDevice(Ptr<NetDevice> device)
{
    if (!device)
    {
        return "a null device";
    }
    const std::string type = " (" + device->GetInstanceTypeId().GetName() + ")";
    const auto node = device->GetNode();
    return node ? "device " + std::to_string(device->GetIfIndex()) + " of node " +
                      std::to_string(node->GetId()) + type
                : "a device" + type;
}

} // namespace ns3::markov::internal
