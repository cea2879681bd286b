// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-frame-origin.h"

#include "ns3/tag.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

#include <array>

namespace ns3::markov::internal
{

namespace
{

constexpr uint32_t ADDRESS_BYTES = 6;

/**
 * Set on an MPDU's payload each time that it is sent. Every release hands the PHY's error model a
 * copy of that packet, so the tag finds its way where UIDs repeat and transmissions overlap.
 */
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

    uint32_t GetSerializedSize() const override
    {
        return 4 + 4 + 8 + ADDRESS_BYTES + 1;
    }

    void Serialize(TagBuffer buffer) const override
    {
        std::array<uint8_t, ADDRESS_BYTES> address{};
        origin.addressee.CopyTo(address.data());
        buffer.WriteU32(origin.sender);
        buffer.WriteU32(origin.bytes);
        buffer.WriteU64(origin.bitRate);
        buffer.Write(address.data(), ADDRESS_BYTES);
        buffer.WriteU8(static_cast<uint8_t>(origin.kind));
    }

    void Deserialize(TagBuffer buffer) override
    {
        std::array<uint8_t, ADDRESS_BYTES> address{};
        origin.sender = buffer.ReadU32();
        origin.bytes = buffer.ReadU32();
        origin.bitRate = buffer.ReadU64();
        buffer.Read(address.data(), ADDRESS_BYTES);
        origin.addressee.CopyFrom(address.data());
        origin.kind = static_cast<FrameKind>(buffer.ReadU8());
    }

    void Print(std::ostream& stream) const override
    {
        stream << "bytes=" << origin.bytes << " bitRate=" << origin.bitRate;
    }

    FrameOrigin origin{};
};

void
TagMpdus(uint32_t sender, WifiConstPsduMap psdus, WifiTxVector txVector, double /* watts */)
{
    for (const auto& [stationId, psdu] : psdus)
    {
        const uint64_t bitRate = txVector.GetMode(stationId).GetDataRate(txVector, stationId);
        for (const auto& mpdu : *PeekPointer(psdu))
        {
            const WifiMacHeader& header = mpdu->GetHeader();
            const FrameKind kind = header.IsData()  ? FrameKind::DATA
                                   : header.IsMgt() ? FrameKind::MANAGEMENT
                                                    : FrameKind::CONTROL;
            OriginTag tag;
            tag.origin = {sender, mpdu->GetSize(), bitRate, header.GetAddr1(), kind};
            // A retry or a relay has a tag already, and ns-3 replaces none on a const packet.
            ConstCast<Packet>(mpdu->GetPacket())->ReplacePacketTag(tag);
        }
    }
}

} // namespace

void
WatchWifiSender(Ptr<NetDevice> device, uint32_t number)
{
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    for (uint8_t i = 0; i < wifi->GetNPhys(); ++i)
    {
        wifi->GetPhy(i)->TraceConnectWithoutContext("PhyTxPsduBegin",
                                                    MakeBoundCallback(&TagMpdus, number));
    }
}

std::optional<FrameOrigin>
FindWifiOrigin(const Packet& packet)
{
    OriginTag tag;
    return packet.PeekPacketTag(tag) ? std::optional(tag.origin) : std::nullopt;
}

void
CsmaWatch::WatchSender(Ptr<NetDevice> device, uint32_t number)
{
    // Not the source address, which a bridge keeps from the frame's first sender.
    device->TraceConnectWithoutContext("PhyTxBegin", MakeBoundCallback(&NoteFrame, this, number));
}

void
CsmaWatch::NoteFrame(CsmaWatch* watch, uint32_t sender, Ptr<const Packet> frame)
{
    std::array<uint8_t, ADDRESS_BYTES> destination{};
    frame->CopyData(destination.data(), ADDRESS_BYTES);
    Mac48Address addressee;
    addressee.CopyFrom(destination.data());
    watch->m_latest = FrameOrigin{sender, frame->GetSize(), 0, addressee, FrameKind::DATA};
    watch->m_latestUid = frame->GetUid();
}

void
CsmaWatch::Forget()
{
    m_latest.reset();
}

std::optional<FrameOrigin>
CsmaWatch::FindOrigin(const Packet& frame) const
{
    return frame.GetUid() == m_latestUid ? m_latest : std::nullopt;
}

} // namespace ns3::markov::internal
