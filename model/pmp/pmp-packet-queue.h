// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_PACKET_QUEUE_H
#define PMP_PACKET_QUEUE_H

#include "pmp-allocation.h"

#include "ns3/mac48-address.h"
#include "ns3/packet.h"
#include "ns3/simple-ref-count.h"

#include <deque>
#include <optional>
#include <vector>

namespace ns3::markov::internal
{

/// A packet on its way over the link. Its fragments all refer to it, so that reassembly has only to
/// know whether any was lost, and bytes and tags stay as they are.
struct PmpSdu : SimpleRefCount<PmpSdu>
{
    Ptr<const Packet> packet;
    Mac48Address source;
    Mac48Address destination;
    uint16_t protocol{0};
    uint32_t bytes{0};
    int64_t arrivalTick{0};
    double releaseTick{0};          ///< when the sustained rate lets it go
    std::vector<uint32_t> lostAt{}; ///< the stations on whose link a fragment was lost
};

struct PmpFragment
{
    Ptr<PmpSdu> sdu;
    uint32_t offset;
    uint32_t bytes;

    bool IsLast() const
    {
        return offset + bytes == sdu->bytes;
    }
};

/// A connection's packets: it bounds them, holds them to the sustained rate, and cuts fragments.
class PmpPacketQueue
{
  public:
    /// The two must outlast this object.
    PmpPacketQueue(const PmpQos& qos, const PmpFrameFormat& format);

    bool HasRoomFor(uint32_t bytes) const
    {
        return m_bytes + bytes <= m_qos.queueBytes;
    }

    std::size_t GetLength() const
    {
        return m_packets.size();
    }

    void Push(Ptr<PmpSdu> sdu);

    /// @return the bytes on the air, overhead included, of what may be sent now
    uint64_t GetBacklog(int64_t now);

    /// @return those of the latest backlog, as far as so many bytes reach
    std::vector<PmpDeadline> ListDeadlines(uint64_t reach) const;

    /// @return the largest next fragment of that backlog whose PDU fits into so many bytes
    std::optional<PmpFragment> Cut(uint64_t room);

    /// @return the packets that were still here
    std::deque<Ptr<PmpSdu>> Clear();

  private:
    const PmpQos& m_qos;
    const PmpFrameFormat& m_format;
    std::deque<Ptr<PmpSdu>> m_packets;
    uint64_t m_bytes{0};
    uint32_t m_sentOfFirst{0};
    std::size_t m_released{0}; ///< so many of the first packets are in the backlog
    uint64_t m_backlog{0};
    double m_ticksAByte{0};   ///< at the sustained rate
    double m_bucketFullAt{0}; ///< the tick at which the tokens for a whole burst are back
};

} // namespace ns3::markov::internal

#endif // PMP_PACKET_QUEUE_H
