// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-packet-damage.h"

#include "ns3/abort.h"

namespace ns3::markov::internal
{

namespace
{

using Words = std::vector<uint32_t>;

/// A serialized packet, split where its last section, the bytes, begins.
struct PacketImage
{
    Words attachments;
    Words bytes;
};

PacketImage
MakeImage(const Packet& packet)
{
    Words words((packet.GetSerializedSize() + 3) / 4);
    const bool written =
        packet.Serialize(reinterpret_cast<uint8_t*>(words.data()), 4 * words.size()) != 0;
    NS_ABORT_MSG_UNLESS(written, "FlipBits: ns-3 could not serialize the packet");

    // The nix vector, byte tags, packet tags and metadata each begin with their size in bytes.
    constexpr int SECTIONS_BEFORE_BYTES = 4;
    auto split = words.begin();
    for (int section = 0; section < SECTIONS_BEFORE_BYTES; ++section)
    {
        const std::ptrdiff_t size = (*split + 3) / 4;
        NS_ABORT_MSG_UNLESS(size < words.end() - split,
                            "FlipBits: this ns-3 serializes packets in an unknown way");
        split += size;
    }
    return {{words.begin(), split}, {split, words.end()}};
}

} // namespace

void
FlipBits(Packet& packet, const std::vector<uint64_t>& positions)
{
    if (positions.empty())
    {
        return;
    }
    const uint32_t size = packet.GetSize();
    std::vector<uint8_t> bytes(size);
    packet.CopyData(bytes.data(), size);
    for (const uint64_t position : positions)
    {
        bytes[position / 8] ^= 0x80U >> (position % 8);
    }

    // A packet's bytes cannot be written to, and rebuilding it would lose the uid, the metadata and
    // any tag without a constructor. So the new bytes are grafted onto its serialized form.
    Words image = MakeImage(packet).attachments;
    const Words damaged = MakeImage(Packet(bytes.data(), size)).bytes;
    image.insert(image.end(), damaged.begin(), damaged.end());
    packet = Packet(reinterpret_cast<const uint8_t*>(image.data()), 4 * image.size(), true);

    std::vector<uint8_t> result(packet.GetSize());
    packet.CopyData(result.data(), result.size());
    NS_ABORT_MSG_UNLESS(result == bytes, "FlipBits: ns-3 could not rebuild the packet");
}

} // namespace ns3::markov::internal
