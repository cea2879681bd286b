// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_PACKET_DAMAGE_H
#define MARKOV_PACKET_DAMAGE_H

#include "ns3/packet.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::markov::internal
{

/**
 * Invert bits of a packet, keeping its uid, tags and metadata. Copies of it are not touched.
 * @param positions bit 0 is the most significant bit of the first byte
 */
void FlipBits(Packet& packet, const std::vector<uint64_t>& positions);

/**
 * Give a serialized packet the bytes of another. Up to ns-3.48 the size of each section counts its
 * own four bytes, and later it does not.
 * @param donor a serialized packet that has nothing but bytes
 * @return nothing if the two have neither layout
 */
std::optional<std::vector<uint32_t>> GraftBytes(const std::vector<uint32_t>& image,
                                                const std::vector<uint32_t>& donor);

} // namespace ns3::markov::internal

#endif // MARKOV_PACKET_DAMAGE_H
