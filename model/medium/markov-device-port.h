// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_DEVICE_PORT_H
#define MARKOV_DEVICE_PORT_H

#include "ns3/net-device.h"

#include <cstdint>
#include <set>
#include <string>

namespace ns3::markov::internal
{

/// How the sender of a frame is found out.
enum class Medium
{
    UNTOLD, ///< it is not, so the device has one chain
    CSMA,
    WIFI,
    PMP
};

/// Where a device takes a receive error model, and what the model must know of the device.
struct DevicePort
{
    Ptr<Object> owner;              ///< the device, or its PHY
    std::string attribute;          ///< the owner's attribute that holds the model
    std::set<uint64_t> senderRates; ///< of those it hears, in bit/s; 0 if frames take no time
    uint32_t framingBytes;          ///< the header that the device must be able to parse
    bool keepsFlippedBits;          ///< false if the model only sees a copy of the frame
    Medium medium{Medium::UNTOLD};
    bool hasOneSender{false}; ///< whether all frames are from one peer, and for this device

    /// @return whether each frame comes with its own rate
    bool HasFrameRates() const
    {
        return medium == Medium::WIFI || medium == Medium::PMP;
    }
};

/// @throws std::invalid_argument for a kind of device that is not supported
DevicePort FindPort(Ptr<NetDevice> device);

/// @return words such as "device 1 of node 0 (ns3::CsmaNetDevice)"
std::string DescribeDevice(Ptr<NetDevice> device);

} // namespace ns3::markov::internal

#endif // MARKOV_DEVICE_PORT_H
