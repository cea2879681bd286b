// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_FRAME_ORIGIN_H
#define MARKOV_FRAME_ORIGIN_H

// What a device does not tell its error model of a frame, learnt from the sender's traces.

#include "ns3/mac48-address.h"
#include "ns3/markov-link-frame.h"
#include "ns3/packet.h"

#include <cstdint>
#include <optional>

namespace ns3::markov::internal
{

struct FrameOrigin
{
    uint32_t sender; ///< the number under which it is watched
    uint32_t bytes;
    uint64_t bitRate; ///< 0 where the link has one rate
    Mac48Address addressee;
    FrameKind kind;
};

/// Have each MPDU that this Wi-Fi device sends carry its origin.
void WatchWifiSender(Ptr<NetDevice> device, uint32_t number);

/// @param packet what the PHY shows its error model @return nothing if its sender is not watched
std::optional<FrameOrigin> FindWifiOrigin(const Packet& packet);

/// The latest frame on a CSMA channel, which carries one at a time.
class CsmaWatch
{
  public:
    /// This object must outlast the simulation's events.
    void WatchSender(Ptr<NetDevice> device, uint32_t number);

    /// Know of no frame until the next one begins.
    void Forget();

    /// @return nothing if its sender is not watched
    std::optional<FrameOrigin> FindOrigin(const Packet& frame) const;

  private:
    static void NoteFrame(CsmaWatch* watch, uint32_t sender, Ptr<const Packet> frame);

    std::optional<FrameOrigin> m_latest;
    uint64_t m_latestUid{0};
};

} // namespace ns3::markov::internal

#endif // MARKOV_FRAME_ORIGIN_H
