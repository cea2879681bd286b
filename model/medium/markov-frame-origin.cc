// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-frame-origin.h"

#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/tag.h"

#include <algorithm>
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
        return sizeof(fields);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.Write(reinterpret_cast<const uint8_t*>(&fields), sizeof(fields));
    }

    void Deserialize(TagBuffer buffer) override
    {
        buffer.Read(reinterpret_cast<uint8_t*>(&fields), sizeof(fields));
    }

    void Print(std::ostream& stream) const override
    {
        stream << "bytes=" << fields.bytes << " bitRate=" << fields.bitRate;
    }

    /// A FrameOrigin as plain bytes, since every station that hears a frame reads them.
    struct
    {
        uint64_t bitRate;
        uint32_t sender;
        uint32_t bytes;
        std::array<uint8_t, 2 + 8> addressee; ///< an Address's type, length and bytes
        uint8_t kind;
        bool isUpkeep;
    } fields{};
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
    tag.fields = {origin.bitRate,
                  origin.sender,
                  origin.bytes,
                  {},
                  static_cast<uint8_t>(origin.kind),
                  origin.isUpkeep};
    origin.addressee.CopyAllTo(tag.fields.addressee.data(), tag.fields.addressee.size());
    // ns-3 adds tags to a const packet, but replaces none there.
    const_cast<Packet&>(frame).ReplacePacketTag(tag);
}

std::optional<FrameOrigin>
GetOrigin(const Packet& frame)
{
    OriginTag tag;
    if (!frame.PeekPacketTag(tag))
    {
        return std::nullopt;
    }
    const auto& [bitRate, sender, bytes, addressee, kind, isUpkeep] = tag.fields;
    FrameOrigin origin{sender, bytes, bitRate, {}, static_cast<FrameKind>(kind), isUpkeep};
    origin.addressee.CopyAllFrom(addressee.data(), addressee.size());
    return origin;
}

bool
IsForAnother(const Packet& frame, const Mac48Address& own)
{
    std::array<uint8_t, 6> ownBytes{};
    own.CopyTo(ownBytes.data());
    OriginTag tag;
    const auto& addressee = tag.fields.addressee;
    return frame.PeekPacketTag(tag) && addressee[1] == ownBytes.size() &&
           !std::equal(ownBytes.begin(), ownBytes.end(), &addressee[2]);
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
