// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_CLASSIFIER_H
#define PMP_CLASSIFIER_H

#include "ns3/address.h"
#include "ns3/packet.h"

#include <array>
#include <cstdint>
#include <optional>

namespace ns3
{
class QueueDiscItem;
}

namespace ns3::markov
{

/// One address, or all that share its first bits.
struct PmpPrefix
{
    /// @param ipAddress an Ipv4Address or an Ipv6Address
    template <typename IpAddress>
    PmpPrefix(const IpAddress& ipAddress, std::optional<uint32_t> prefixLength = {})
        : address(ipAddress),
          length(prefixLength)
    {
    }

    Address address;
    std::optional<uint32_t> length; ///< by default, the whole address
};

/// One TCP or UDP port, or a range with both its ends.
struct PmpPorts
{
    PmpPorts(uint16_t port);
    PmpPorts(uint16_t firstPort, uint16_t lastPort);

    uint16_t first;
    uint16_t last;
};

/// Which IPv4 or IPv6 packets a connection carries: those that match every field that is set.
struct PmpClassifier
{
    std::optional<PmpPrefix> source{};
    std::optional<PmpPrefix> destination{};
    std::optional<PmpPorts> sourcePorts{};
    std::optional<PmpPorts> destinationPorts{};
    std::optional<uint8_t> protocol{}; ///< 6 for TCP, 17 for UDP
    std::optional<uint8_t> dscp{};     ///< from 0 to 63, without the two ECN bits

    /// @throws std::invalid_argument naming a field that no packet could match
    void Check() const;
};

namespace internal
{

/// The fields of an IP packet that classifiers look at.
class PmpFlow
{
  public:
    /// @return nothing unless the packet begins with a whole IPv4 or IPv6 header
    static std::optional<PmpFlow> Read(const Packet& packet, uint16_t etherType);

    /// The same for a packet in the traffic control layer, whose IP header is still apart.
    static std::optional<PmpFlow> Read(const QueueDiscItem& item);

    bool Matches(const PmpClassifier& classifier) const;

  private:
    using AddressBytes = std::array<uint8_t, 16>;

    static std::optional<PmpFlow> Parse(const uint8_t* bytes, uint32_t size, uint16_t etherType);
    bool IsWithin(const AddressBytes& address, const std::optional<PmpPrefix>& prefix) const;

    uint32_t m_addressSize{0};
    AddressBytes m_source{};
    AddressBytes m_destination{};
    std::optional<uint16_t> m_sourcePort;
    std::optional<uint16_t> m_destinationPort;
    uint8_t m_protocol{0};
    uint8_t m_dscp{0};
};

} // namespace internal

} // namespace ns3::markov

#endif // PMP_CLASSIFIER_H
