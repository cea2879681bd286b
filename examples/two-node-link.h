// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef TWO_NODE_LINK_H
#define TWO_NODE_LINK_H

#include "ns3/address.h"
#include "ns3/error-model.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <cstdint>
#include <string>

namespace ns3::markov::example
{

constexpr uint32_t UDP_BYTES = 8;

struct LinkKind
{
    std::string description;
    NetDeviceContainer (*install)(const NodeContainer&);
    uint64_t bitRate;
    uint32_t headerBytes; ///< those of the link and of IPv4
    uint32_t gapBits;     ///< the bit times between two frames in which the sender is surely ready
    bool hasRetries;
    uint32_t tddBits{0}; ///< on 802.16, the bit times of a TDD frame, in which one frame is sent

    /// @return the bit times from one frame to the next, which make whole nanoseconds
    uint64_t GetBitsAPeriod(uint32_t frameBytes) const;
};

/// @param name p2p, csma, wifi or pmp
const LinkKind& GetLinkKind(const std::string& name);

/// Give a device of one of these links an error model, in ns-3's own way.
void SetErrorModel(Ptr<NetDevice> device, Ptr<ErrorModel> model);

/// Two nodes with IPv4, which know each other's addresses. The simulation ends with this object.
struct TwoNodeLink
{
    explicit TwoNodeLink(const LinkKind& linkKind);
    ~TwoNodeLink();

    const LinkKind& kind;
    NodeContainer nodes;
    NetDeviceContainer devices;
    Address receiver; ///< a port of the second node
};

} // namespace ns3::markov::example

#endif // TWO_NODE_LINK_H
