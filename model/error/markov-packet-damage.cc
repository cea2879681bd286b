// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-packet-damage.h"

#include "../common/markov-messages.h"

#include <optional>
#include <tuple>

namespace ns3::markov::internal
{

namespace
{

using Words = std::vector<uint32_t>;

[[noreturn]] void
StopAtUnknownLayout()
{
    StopRun("FlipBits is true and must be false, because this ns-3 serializes packets in an "
            "unknown way");
}

Words
Serialize(const Packet& packet)
{
    Words words((packet.GetSerializedSize() + 3) / 4);
    if (packet.Serialize(reinterpret_cast<uint8_t*>(words.data()), 4 * words.size()) == 0)
    {
        StopAtUnknownLayout();
    }
    return words;
}

/// @return where the bytes' section begins, if five sections of this layout fill the image exactly
std::optional<std::size_t>
FindLastSection(const Words& image, bool isSizeCounted)
{
    // The nix vector, byte tags, packet tags, metadata and bytes each begin with their size.
    constexpr int SECTIONS = 5;
    std::size_t start = 0;
    std::size_t end = 0;
    for (int section = 0; section < SECTIONS; ++section)
    {
        if (end >= image.size())
        {
            return std::nullopt;
        }
        start = end;
        end += (std::size_t{image[start]} + 3) / 4 + (isSizeCounted ? 0 : 1);
    }
    return end == image.size() ? std::optional(start) : std::nullopt;
}

/// @return what a packet has besides its bytes
auto
ListAttachments(const Packet& packet)
{
    std::vector<std::tuple<TypeId, uint32_t, uint32_t>> tags;
    for (auto tag = packet.GetByteTagIterator(); tag.HasNext();)
    {
        const auto item = tag.Next();
        tags.emplace_back(item.GetTypeId(), item.GetStart(), item.GetEnd());
    }
    for (auto tag = packet.GetPacketTagIterator(); tag.HasNext();)
    {
        tags.emplace_back(tag.Next().GetTypeId(), 0, 0);
    }
    return std::pair(packet.GetUid(), tags);
}

std::vector<uint8_t>
CopyBytes(const Packet& packet)
{
    std::vector<uint8_t> bytes(packet.GetSize());
    packet.CopyData(bytes.data(), bytes.size());
    return bytes;
}

} // namespace

std::optional<std::vector<uint32_t>>
GraftBytes(const std::vector<uint32_t>& image, const std::vector<uint32_t>& donor)
{
    // The donor has no nix vector, so its first word tells whether a size counts itself.
    const bool isSizeCounted = donor.at(0) != 0;
    const auto kept = FindLastSection(image, isSizeCounted);
    const auto taken = FindLastSection(donor, isSizeCounted);
    if (!kept || !taken)
    {
        return std::nullopt;
    }
    Words grafted(image.begin(), image.begin() + *kept);
    grafted.insert(grafted.end(), donor.begin() + *taken, donor.end());
    return grafted;
}

void
FlipBits(Packet& packet, const std::vector<uint64_t>& positions)
{
    if (positions.empty())
    {
        return;
    }
    std::vector<uint8_t> bytes = CopyBytes(packet);
    for (const uint64_t position : positions)
    {
        bytes[position / 8] ^= 0x80U >> (position % 8);
    }

    // A packet's bytes cannot be written to, and rebuilding it would lose the uid, the metadata and
    // any tag without a constructor. So the new bytes are grafted onto its serialized form.
    const auto image = GraftBytes(Serialize(packet), Serialize(Packet(bytes.data(), bytes.size())));
    if (!image)
    {
        StopAtUnknownLayout();
    }
    const Packet damaged(reinterpret_cast<const uint8_t*>(image->data()), 4 * image->size(), true);
    if (CopyBytes(damaged) != bytes || ListAttachments(damaged) != ListAttachments(packet))
    {
        StopAtUnknownLayout();
    }
    packet = damaged;
}

} // namespace ns3::markov::internal
