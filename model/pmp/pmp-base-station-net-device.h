// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_BASE_STATION_NET_DEVICE_H
#define PMP_BASE_STATION_NET_DEVICE_H

#include "pmp-net-device.h"

#include "ns3/object-factory.h"

#include <map>

namespace ns3
{

/**
 * @ingroup markov-link
 * The base station of a simplified 802.16 point-to-multipoint link. It runs the frames, decides on
 * connections, relays between stations, and has the statistics and traces of the whole link.
 *
 * Frames with nothing to do are skipped. So a simulation ends by itself, unless an uplink UGS
 * connection is open.
 */
class PmpBaseStationNetDevice : public PmpNetDevice
{
  public:
    static TypeId GetTypeId();

    using FrameCallback = void (*)(const markov::PmpFrame& frame);
    using ConnectionCallback = void (*)(Ptr<const markov::PmpConnection> connection,
                                        markov::PmpEvent event);
    using PacketCallback = void (*)(const markov::PmpPacketRecord& packet);
    using PduCallback = void (*)(const markov::PmpPduRecord& pdu);

    PmpBaseStationNetDevice();

    /**
     * Ask for a connection to or from a station. Contradictory values stop the run.
     * @param classifier where those of several connections match, the oldest takes the packet
     * @param answered is called with the answer, whether it admits or rejects
     */
    Ptr<markov::PmpConnection> RequestConnection(
        uint32_t station,
        const markov::PmpQos& qos,
        const markov::PmpClassifier& classifier,
        markov::PmpConnection::AnswerCallback answered = {});

    /// @return those that take packets, with the default one first; none before the link starts
    std::vector<Ptr<markov::PmpConnection>> GetConnections(uint32_t station,
                                                           markov::PmpDirection direction);

    /// @return the totals so far, closed connections included
    markov::PmpStatistics GetStatistics(const markov::PmpSelection& selection = {}) const;

    /// @return the share of a subframe that admitted connections have reserved
    double GetReservedShare(markov::PmpDirection direction) const;

    const markov::PmpFrameFormat& GetFrameFormat() const;

    /// @return the scheduler of a direction, which is made when the link starts
    Ptr<PmpScheduler> GetScheduler(markov::PmpDirection direction) const;

    /// @return the admission rule, which is made when the link starts
    Ptr<PmpAdmissionControl> GetAdmissionControl() const;

  private:
    friend class PmpNetDevice;
    friend class PmpSubscriberNetDevice;

    static void AddFrameAttributes(TypeId& type);
    static void AddPolicyAttributes(TypeId& type);

    void DoDispose() override;
    std::optional<uint32_t> FindLink(Mac48Address destination) override;
    markov::PmpDirection GetDirection() const override;
    void Accept(const Sdu& sdu) override;

    /// Check and fix the set-up of the whole link, unless that has been done.
    void Start();

    void CheckDevices() const;
    void CheckStation(uint32_t station) const;
    void ListAddresses();
    void ApplyRate(uint32_t station, markov::PmpDirection direction);

    // The frames, in pmp-frame-cycle.cc.
    void LayOutFrame();
    void Wake();
    void BeginFrame();
    void SendDownlink();
    void GrantUplink();
    void EndContention();
    void ScheduleRestOfFrame();

    /// @return the burst's end
    Position AddBurst(markov::PmpDirection direction,
                      const markov::PmpClaim& claim,
                      uint64_t bytes,
                      Position start);

    /// Have something happen on a device's node.
    template <typename Action>
    static void ScheduleAt(Position position, const PmpNetDevice& device, Action action);

    markov::PmpFrameFormat m_format;
    std::array<ObjectFactory, 2> m_schedulerFactories; ///< by direction
    ObjectFactory m_admissionFactory;
    std::array<Ptr<PmpScheduler>, 2> m_schedulers;
    Ptr<PmpAdmissionControl> m_admission;
    markov::internal::PmpConnectionTable::ConnectionTrace m_connectionTrace;
    markov::internal::PmpConnectionTable::PacketTrace m_packetTrace;
    TracedCallback<const markov::PmpPduRecord&> m_pduTrace;
    markov::internal::PmpConnectionTable m_table;
    std::map<Mac48Address, uint32_t> m_stationsByAddress;
    uint32_t m_stations{0};
    bool m_hasStarted{false};

    bool m_isAwake{false};
    Position m_downlinkStart{0, 0}; ///< in the present frame
    Position m_uplinkStart{0, 0};
    std::vector<bool> m_hasBurst; ///< by station, in the present frame
    markov::PmpFrame m_frame{};
    TracedCallback<const markov::PmpFrame&> m_frameTrace;
};

} // namespace ns3

#endif // PMP_BASE_STATION_NET_DEVICE_H
