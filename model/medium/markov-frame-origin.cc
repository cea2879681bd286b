// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-frame-origin.h"

#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/tag.h"

#include <array>

namespace ns3::markov::internal
{

namespace
{

/// Every release hands an error model a copy of the packet that was sent, so a tag finds its way
/// where UIDs repeat and transmissions overlap.
class OriginTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::MarkovLinkOriginTag")
                                .SetParent<Tag>()
                                .SetGroupName("MarkovLink")
                                .AddConstructor<OriginTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    /// It is fixed, because ns-3 writes a new tag into the room of the one that it replaces.
    uint32_t GetSerializedSize() const override
    {
        return 4 + 4 + 8 + std::tuple_size_v<AddressBytes> + 2;
    }

    void Serialize(TagBuffer buffer) const override
    {
        AddressBytes address{};
        origin.addressee.CopyAllTo(address.data(), address.size());
        buffer.WriteU32(origin.sender);
        buffer.WriteU32(origin.bytes);
        buffer.WriteU64(origin.bitRate);
        buffer.Write(address.data(), address.size());
        buffer.WriteU8(static_cast<uint8_t>(origin.kind));
        buffer.WriteU8(origin.isUpkeep ? 1 : 0);
    }

    void Deserialize(TagBuffer buffer) override
    {
        AddressBytes address{};
        origin.sender = buffer.ReadU32();
        origin.bytes = buffer.ReadU32();
        origin.bitRate = buffer.ReadU64();
        buffer.Read(address.data(), address.size());
        origin.addressee.CopyAllFrom(address.data(), address.size());
        origin.kind = static_cast<FrameKind>(buffer.ReadU8());
        origin.isUpkeep = buffer.ReadU8() != 0;
    }

    void Print(std::ostream& stream) const override
    {
        stream << "bytes=" << origin.bytes << " bitRate=" << origin.bitRate;
    }

    FrameOrigin origin{};

  private:
    /// An Address's type and length, and the longest of the MAC addresses.
    using AddressBytes = std::array<uint8_t, 2 + 8>;
};

// Another MPI rank looks the type up when a packet brings the tag there.
NS_OBJECT_ENSURE_REGISTERED(OriginTag);

template <typename... Rest>
void
RemoveOrigin(Ptr<const Packet> packet, Rest... /* rest */)
{
    OriginTag tag;
    ConstCast<Packet>(packet)->RemovePacketTag(tag);
}

/// IP works on a copy, which it may take before any other handler has seen the packet.
template <typename Ip>
void
RemoveOriginsIn(const Node& node)
{
    if (const auto ip = node.GetObject<Ip>())
    {
        const auto remove = MakeCallback(&RemoveOrigin<Ptr<Ip>, uint32_t>);
        ip->TraceDisconnectWithoutContext("Rx", remove); // once for all of a node's devices
        ip->TraceConnectWithoutContext("Rx", remove);
    }
}

void
HandleFrame(Ptr<NetDevice> /* device */,
            Ptr<const Packet> packet,
            uint16_t /* protocol */,
            const Address& /* from */,
            const Address& /* to */,
            NetDevice::PacketType /* type */)
{
    RemoveOrigin(packet);
}

} // namespace

void
SetOrigin(const Packet& frame, const FrameOrigin& origin)
{
    OriginTag tag;
    tag.origin = origin;
    // ns-3 adds tags to a const packet, but replaces none there.
    const_cast<Packet&>(frame).ReplacePacketTag(tag);
}

std::optional<FrameOrigin>
GetOrigin(const Packet& frame)
{
    OriginTag tag;
    return frame.PeekPacketTag(tag) ? std::optional(tag.origin) : std::nullopt;
}

void
RemoveOriginsAt(Ptr<NetDevice> device)
{
    if (const auto node = device->GetNode())
    {
        node->RegisterProtocolHandler(MakeCallback(&HandleFrame), 0, device);
        RemoveOriginsIn<Ipv4>(*node);
        RemoveOriginsIn<Ipv6>(*node);
    }
}

} // namespace ns3::markov::internal
