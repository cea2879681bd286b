// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_DATA_PATH_H
#define PMP_DATA_PATH_H

#include "pmp-link-state.h"

namespace ns3::markov::internal
{

/// The way of a packet from its sender's queue, through PDUs, to its receiver.
class PmpDataPath
{
  public:
    using Connection = Ptr<PmpConnection>;

    explicit PmpDataPath(PmpLinkState& state);

    /// @return whether a connection of the sender has queued the packet
    bool Offer(PmpTerminal& sender,
               Ptr<const Packet> packet,
               Mac48Address source,
               Mac48Address destination,
               uint16_t protocol);

    /// @return the number by which flow control knows the item's connection, if that is a default
    /// one
    std::optional<uint32_t> FindDefaultConnection(const PmpTerminal& sender,
                                                  const QueueDiscItem& item);

    /// Fill a grant with a connection's PDUs. @return where they end
    PmpPosition Transmit(PmpTerminal& sender,
                         const Connection& connection,
                         uint64_t grant,
                         uint64_t bitRate,
                         PmpPosition start);

  private:
    /// @return the station whose link leads to this address, if there is one
    std::optional<uint32_t> FindStation(const PmpTerminal& sender, Mac48Address destination) const;

    /// Have a PDU end at a device. @param station the subscriber at one end of its way
    void Propagate(const PmpPdu& pdu, Time delay, PmpTerminal& receiver, uint32_t station);

    void Receive(PmpTerminal& receiver, const PmpPdu& pdu, uint32_t station);

    PmpLinkState& m_state;
};

} // namespace ns3::markov::internal

#endif // PMP_DATA_PATH_H
