// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_FRAME_ORIGIN_H
#define MARKOV_FRAME_ORIGIN_H

// What a device does not tell its error model of a frame, and the tag that carries it there.

#include "ns3/mac48-address.h"
#include "ns3/markov-link-frame.h"
#include "ns3/node.h"
#include "ns3/packet.h"

#include <cstdint>
#include <optional>

namespace ns3::markov::internal
{

struct FrameOrigin
{
    uint32_t sender; ///< the number under which it is watched
    uint32_t bytes;
    uint64_t bitRate;  ///< 0 where it is not known
    Address addressee; ///< invalid if the frame is for all who hear it
    FrameKind kind{FrameKind::DATA};
    bool isUpkeep{
        false}; ///< a data frame that is none of the user's: ARP, its like, or an empty one
    bool endsPacket{true}; ///< false for all but the last of a packet's 802.16 PDUs
};

/// Tag a frame that is being sent. A retry or a relay may have a tag already.
void SetOrigin(const Packet& frame, const FrameOrigin& origin);

/// @param frame what a device shows its error model @return nothing if its sender is not watched
std::optional<FrameOrigin> GetOrigin(const Packet& frame);

/// @return whether its tag names another single station. It costs far less than GetOrigin().
bool IsForAnother(const Packet& frame, const Mac48Address& own);

/// Take the tag off the packets that this device passes up, so that it ends with their hop.
void RemoveOriginsAt(Ptr<NetDevice> device);

} // namespace ns3::markov::internal

#endif // MARKOV_FRAME_ORIGIN_H
