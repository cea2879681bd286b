// SPDX-License-Identifier: GPL-2.0-or-later

// The part of PmpNetDevice that takes a packet from the sender's queue to the receiver's stack.

#include "pmp-base-station-net-device.h"
#include "pmp-subscriber-net-device.h"

#include "ns3/ethernet-header.h"
#include "ns3/loss-trace-error-model.h"
#include "ns3/markov-link-group.h"
#include "ns3/markov-messages.h"
#include "ns3/queue-item.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace ns3
{

using namespace markov;
using namespace markov::internal;

namespace
{

void
WarnIfModelCountsPackets(const ErrorModel& model)
{
    const auto* rate = dynamic_cast<const RateErrorModel*>(&model);
    if ((rate && rate->GetUnit() == RateErrorModel::ERROR_UNIT_PACKET) ||
        dynamic_cast<const BurstErrorModel*>(&model))
    {
        WarnOnce("802.16 error unit",
                 model.GetInstanceTypeId().GetName(),
                 " judges each PDU of a fragmented 802.16 packet, so more packets are lost than "
                 "its rate says. Set the "
                 "device's ErrorModelUnit to Packet; Pdu ends this warning.");
    }
}

} // namespace

int64_t
PmpNetDevice::Position::GetTick() const
{
    return frameStart + std::llround(offset);
}

uint32_t
PmpNetDevice::NumberDefaultConnection(uint32_t station) const
{
    // The broadcast connection's number wraps round to 0.
    return m_base == this ? station + 1U : 0;
}

void
PmpNetDevice::EnableFlowControl()
{
    const uint32_t connections = &GetBase() == this ? m_channel->GetNStations() + 1 : 1;
    m_flowControl.Install(this, connections, [this](const QueueDiscItem& item) {
        GetBase().Start();
        const uint32_t station =
            FindLink(Mac48Address::ConvertFrom(item.GetAddress())).value_or(PMP_BROADCAST);
        const auto& connection =
            PmpConnectionTable::Classify(m_base->m_table.GetLink(station, GetDirection()),
                                         [&item] { return IpFlow::Read(item); });
        return connection->IsDefault() ? std::optional(NumberDefaultConnection(station))
                                       : std::nullopt;
    });
}

bool
PmpNetDevice::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    GetBase().Start();
    return Offer(packet->Copy(), m_address, Mac48Address::ConvertFrom(destination), protocol);
}

bool
PmpNetDevice::Offer(Ptr<const Packet> packet,
                    Mac48Address source,
                    Mac48Address destination,
                    uint16_t protocol)
{
    const auto sdu = Create<Sdu>();
    sdu->packet = packet;
    sdu->source = source;
    sdu->destination = destination;
    sdu->protocol = protocol;
    sdu->bytes = packet->GetSize();

    const auto station = FindLink(destination);
    std::optional<PmpFate> refusal;
    if (!station)
    {
        refusal = PmpFate::NO_RECEIVER;
    }
    else if (sdu->bytes == 0 || sdu->bytes > m_mtu)
    {
        refusal = PmpFate::BAD_SIZE;
    }
    PmpConnectionTable& table = m_base->m_table;
    const Connection connection =
        PmpConnectionTable::Classify(table.GetLink(station.value_or(PMP_BROADCAST), GetDirection()),
                                     [&] { return IpFlow::Read(*packet, protocol); });
    sdu->isRelayed = source != m_address && connection->IsDefault();
    if (!table.Offer(connection, sdu, refusal))
    {
        m_macTxDropTrace(packet);
        return false;
    }
    if (connection->IsDefault() && !sdu->isRelayed)
    {
        m_flowControl.NoteQueued(NumberDefaultConnection(connection->GetStation()),
                                 sdu->bytes,
                                 PmpConnectionTable::IsFull(*connection));
    }
    m_macTxTrace(packet);
    return true;
}

void
PmpNetDevice::Allocate(PmpScheduler& scheduler)
{
    if (m_claimants.empty())
    {
        return;
    }
    try
    {
        scheduler.Allocate(m_allocation);
    }
    catch (const std::logic_error& error)
    {
        StopRun("the scheduler ",
                scheduler.GetInstanceTypeId().GetName(),
                " of node ",
                m_node->GetId(),
                " failed: ",
                error.what());
    }
}

PmpNetDevice::Position
PmpNetDevice::Transmit(const Connection& connection,
                       uint64_t grant,
                       uint64_t bitRate,
                       Position start)
{
    PmpConnectionTable& table = m_base->m_table;
    const double ticksAByte = table.GetTicksAByte(bitRate);
    const uint32_t station = connection->GetStation();
    const int64_t toReceiver = (m_channel->GetDelay() - Simulator::Now()).GetTimeStep();
    Position end = start;
    uint64_t used = 0;
    uint32_t dequeuedBytes = 0;
    while (const auto fragment = table.Cut(*connection, grant - used, bitRate))
    {
        const int64_t startTick = end.GetTick();
        used += fragment->bytes + table.GetFormat().overheadBytes;
        end.offset = start.offset + static_cast<double>(used) * ticksAByte;
        const Pdu pdu{connection, *fragment, bitRate, end.GetTick() - startTick};
        const Time delay(end.GetTick() + toReceiver);
        if (station == PMP_BROADCAST)
        {
            for (uint32_t each = 0; each < m_channel->GetNStations(); ++each)
            {
                Propagate(pdu, delay, *m_channel->GetSubscriber(each), each);
            }
        }
        else if (m_base == this)
        {
            Propagate(pdu, delay, *m_channel->GetSubscriber(station), station);
        }
        else
        {
            Propagate(pdu, delay, *m_base, station);
        }
        if (fragment->IsLast())
        {
            dequeuedBytes += fragment->sdu->isRelayed ? 0 : fragment->sdu->bytes;
            Sniff(*fragment->sdu);
        }
    }
    if (connection->IsDefault() && dequeuedBytes > 0)
    {
        m_flowControl.NoteSent(NumberDefaultConnection(station),
                               dequeuedBytes,
                               PmpConnectionTable::IsFull(*connection));
    }
    return end;
}

void
PmpNetDevice::Propagate(const Pdu& pdu, Time delay, PmpNetDevice& receiver, uint32_t station)
{
    Simulator::ScheduleWithContext(receiver.m_node->GetId(), delay, [&receiver, pdu, station] {
        receiver.Receive(pdu, station);
    });
}

void
PmpNetDevice::Receive(const Pdu& pdu, uint32_t station)
{
    PmpBaseStationNetDevice& base = GetBase();
    Sdu& sdu = *pdu.fragment.sdu;
    const bool isBroadcast = pdu.connection->GetStation() == PMP_BROADCAST;
    const bool isOwnEcho = isBroadcast && sdu.source == m_address;
    const bool isCorrupt = !isOwnEcho && IsCorrupt(pdu, station);
    const bool wasWhole = std::count(sdu.lostAt.begin(), sdu.lostAt.end(), station) == 0;
    if (isCorrupt && wasWhole)
    {
        sdu.lostAt.push_back(station);
    }
    if (!isOwnEcho && !base.m_pduTrace.IsEmpty())
    {
        base.m_pduTrace({pdu.connection,
                         sdu.packet,
                         station,
                         pdu.fragment.offset,
                         pdu.fragment.bytes + base.m_format.overheadBytes,
                         Simulator::Now() - Time(pdu.airTicks),
                         Simulator::Now(),
                         isCorrupt});
    }
    if (!pdu.fragment.IsLast())
    {
        return;
    }
    if (!isBroadcast || station + 1 == m_channel->GetNStations())
    {
        base.m_table.Finish(pdu.connection,
                            sdu,
                            sdu.lostAt.empty() ? PmpFate::DELIVERED : PmpFate::CORRUPTED);
    }
    if (isCorrupt || !wasWhole)
    {
        m_phyRxDropTrace(sdu.packet);
    }
    else if (!isOwnEcho)
    {
        Sniff(sdu);
        Accept(sdu);
    }
}

bool
PmpNetDevice::IsCorrupt(const Pdu& pdu, uint32_t station)
{
    const auto sender = m_base == this ? m_channel->GetSubscriber(station) : nullptr;
    const Sdu& sdu = *pdu.fragment.sdu;
    bool isCorrupt = false;
    // Both models are always asked, so that neither's losses depend on the other's.
    for (const auto& model : {m_errorModel, sender ? sender->m_uplinkErrorModel : nullptr})
    {
        const bool isWhole = model && ShowsWholePackets(*model, pdu);
        if (!model || (isWhole && !pdu.fragment.IsLast()))
        {
            continue;
        }
        const auto copy = isWhole
                              ? sdu.packet->Copy()
                              : sdu.packet->CreateFragment(pdu.fragment.offset, pdu.fragment.bytes);
        copy->AddPaddingAtEnd(isWhole ? 0 : m_base->m_format.overheadBytes);
        m_reception = {sender ? Ptr<NetDevice>(sender) : Ptr<NetDevice>(m_base),
                       pdu.bitRate,
                       sdu.packet,
                       sdu.protocol,
                       m_errorModelUnit == UNIT_PDU || pdu.fragment.IsLast()};
        isCorrupt = model->IsCorrupt(copy) || isCorrupt;
        m_reception.reset();
    }
    return isCorrupt;
}

bool
PmpNetDevice::ShowsWholePackets(const ErrorModel& model, const Pdu& pdu)
{
    if (m_errorModelUnit != UNIT_AUTO)
    {
        return m_errorModelUnit == UNIT_PACKET;
    }
    if (const auto* chain = dynamic_cast<const GilbertElliottErrorModel*>(&model))
    {
        // Links may differ in their unit, and each passes over the PDUs that it does not want.
        return !LinkGroup::StandsForLinks(*chain) && chain->StepsOnceAPacket();
    }
    if (!pdu.fragment.IsLast() && !std::exchange(m_hasCheckedModelUnit, true))
    {
        WarnIfModelCountsPackets(model);
    }
    return dynamic_cast<const LossTraceErrorModel*>(&model) != nullptr;
}

void
PmpNetDevice::PassUp(const Sdu& sdu)
{
    const PacketType type = sdu.destination == m_address    ? PACKET_HOST
                            : sdu.destination.IsBroadcast() ? PACKET_BROADCAST
                            : sdu.destination.IsGroup()     ? PACKET_MULTICAST
                                                            : PACKET_OTHERHOST;
    if (!m_promiscuousReceive.IsNull())
    {
        m_promiscuousReceive(this,
                             sdu.packet->Copy(),
                             sdu.protocol,
                             sdu.source,
                             sdu.destination,
                             type);
    }
    if (type != PACKET_OTHERHOST)
    {
        // Tags can be added to a const packet, so each receiver of a broadcast gets its own.
        const Ptr<const Packet> packet =
            type == PACKET_HOST ? sdu.packet : Ptr<const Packet>(sdu.packet->Copy());
        m_macRxTrace(packet);
        m_receive(this, packet, sdu.protocol, sdu.source);
    }
}

void
PmpNetDevice::Sniff(const Sdu& sdu) const
{
    if (m_snifferTrace.IsEmpty())
    {
        return;
    }
    EthernetHeader header(false);
    header.SetSource(sdu.source);
    header.SetDestination(sdu.destination);
    header.SetLengthType(sdu.protocol);
    const auto frame = sdu.packet->Copy();
    frame->AddHeader(header);
    m_snifferTrace(frame);
}

} // namespace ns3
