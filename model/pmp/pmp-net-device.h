// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_NET_DEVICE_H
#define PMP_NET_DEVICE_H

#include "pmp-channel.h"
#include "pmp-connection-table.h"
#include "pmp-flow-control.h"
#include "pmp-scheduler.h"

#include "ns3/error-model.h"
#include "ns3/net-device.h"
#include "ns3/node.h"

namespace ns3
{

/**
 * @ingroup markov-link
 * What the base station and a subscriber station share: an interface like Ethernet's, and the way
 * of a packet from its queue, through PDUs, to the receiver.
 */
class PmpNetDevice : public NetDevice
{
  public:
    static TypeId GetTypeId();

    /// What an error model cannot see of a PDU.
    struct Reception
    {
        Ptr<NetDevice> sender;
        uint64_t bitRate;
        Ptr<const Packet> packet{}; ///< the whole packet that the PDU carries a part of
        uint16_t protocol{0};
        bool endsUnit{true}; ///< false if a model of whole packets should wait for a later PDU
    };

    /// What an error model is shown.
    enum ErrorModelUnit
    {
        UNIT_AUTO, ///< packets for a chain that steps once a packet and for a trace; else PDUs
        UNIT_PDU,
        UNIT_PACKET
    };

    /// @return whether the run has begun or a packet has been sent, which fixes the link's set-up
    bool HasStarted() const;

    /// @return the PDU that an error model is judging just now, if any
    const std::optional<Reception>& GetReception() const;

    /// Give queue discs back-pressure. Call it once, when all stations are attached.
    void EnableFlowControl();

    void SetIfIndex(uint32_t index) override;
    uint32_t GetIfIndex() const override;
    Ptr<Channel> GetChannel() const override;
    void SetAddress(Address address) override;
    Address GetAddress() const override;
    bool SetMtu(uint16_t mtu) override;
    uint16_t GetMtu() const override;
    bool IsLinkUp() const override;
    void AddLinkChangeCallback(Callback<void> callback) override;
    bool IsBroadcast() const override;
    Address GetBroadcast() const override;
    bool IsMulticast() const override;
    Address GetMulticast(Ipv4Address group) const override;
    Address GetMulticast(Ipv6Address group) const override;
    bool IsBridge() const override;
    bool IsPointToPoint() const override;
    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;
    bool SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& destination,
                  uint16_t protocol) override;
    Ptr<Node> GetNode() const override;
    void SetNode(Ptr<Node> node) override;
    bool NeedsArp() const override;
    void SetReceiveCallback(ReceiveCallback callback) override;
    void SetPromiscReceiveCallback(PromiscReceiveCallback callback) override;
    bool SupportsSendFrom() const override;

  protected:
    void NotifyConstructionCompleted() override;
    void DoInitialize() override;
    void DoDispose() override;

    /// @return the base station, or stop the run if there is none
    PmpBaseStationNetDevice& GetBase() const;

  private:
    friend class PmpBaseStationNetDevice;
    friend class PmpChannel;
    friend class PmpSubscriberNetDevice;

    using Connection = Ptr<markov::PmpConnection>;
    using Sdu = markov::internal::PmpSdu;

    /// A place in a frame, finer than ns-3's clock so that rounding does not add up.
    struct Position
    {
        int64_t frameStart;
        double offset;

        int64_t GetTick() const;
    };

    struct Pdu
    {
        Connection connection;
        markov::internal::PmpFragment fragment;
        uint64_t bitRate;
        int64_t airTicks;
    };

    /// @return the station whose link leads to this address, if there is one
    virtual std::optional<uint32_t> FindLink(Mac48Address destination) = 0;

    /// @return the direction in which this device sends
    virtual markov::PmpDirection GetDirection() const = 0;

    /// A whole packet has come in.
    virtual void Accept(const Sdu& sdu) = 0;

    void Join(Ptr<PmpChannel> channel, PmpBaseStationNetDevice* base);

    /// @return whether a connection has queued it
    bool Offer(Ptr<const Packet> packet,
               Mac48Address source,
               Mac48Address destination,
               uint16_t protocol);

    /// @return the number by which flow control knows this station's default connection
    uint32_t NumberDefaultConnection(uint32_t station) const;

    /// Have a scheduler share out m_allocation, and stop the run if it fails.
    void Allocate(PmpScheduler& scheduler);

    /// Fill a grant with a connection's PDUs. @return where they end
    Position Transmit(const Connection& connection,
                      uint64_t grant,
                      uint64_t bitRate,
                      Position start);

    /// Have a PDU end at a device. @param station the subscriber at one end of its way
    static void Propagate(const Pdu& pdu, Time delay, PmpNetDevice& receiver, uint32_t station);

    void Receive(const Pdu& pdu, uint32_t station);
    bool IsCorrupt(const Pdu& pdu, uint32_t station);
    bool ShowsWholePackets(const ErrorModel& model, const Pdu& pdu);
    void PassUp(const Sdu& sdu);
    void Sniff(const Sdu& sdu) const;

    Ptr<Node> m_node;
    Ptr<PmpChannel> m_channel;
    PmpBaseStationNetDevice* m_base{nullptr};
    Mac48Address m_address;
    uint32_t m_ifIndex{0};
    uint16_t m_mtu{0};
    uint32_t m_queueBytes{0};
    Ptr<ErrorModel> m_errorModel;
    ErrorModelUnit m_errorModelUnit{UNIT_AUTO};
    bool m_hasCheckedModelUnit{false};
    std::optional<Reception> m_reception;
    markov::internal::PmpFlowControl m_flowControl;
    markov::PmpAllocation m_allocation;
    std::vector<Connection> m_claimants; ///< the connection of each claim in m_allocation
    ReceiveCallback m_receive;
    PromiscReceiveCallback m_promiscuousReceive;
    TracedCallback<> m_linkChange;
    TracedCallback<Ptr<const Packet>> m_macTxTrace;
    TracedCallback<Ptr<const Packet>> m_macTxDropTrace;
    TracedCallback<Ptr<const Packet>> m_macRxTrace;
    TracedCallback<Ptr<const Packet>> m_phyRxDropTrace;
    TracedCallback<Ptr<const Packet>> m_snifferTrace;
    markov::internal::ConstructionGuard m_guard;
};

} // namespace ns3

#endif // PMP_NET_DEVICE_H
