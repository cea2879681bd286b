// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_PACKET_DAMAGE_H
#define MARKOV_PACKET_DAMAGE_H

#include "ns3/packet.h"

#include <cstdint>
#include <vector>

namespace ns3::markov::internal
{

/**
 * Invert bits of a packet, keeping its uid, tags and metadata. Copies of it are not touched.
 * @param positions bit 0 is the most significant bit of the first byte
 */
void FlipBits(Packet& packet, const std::vector<uint64_t>& positions);

} // namespace ns3::markov::internal

#endif // MARKOV_PACKET_DAMAGE_H
