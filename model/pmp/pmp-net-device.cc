// SPDX-License-Identifier: GPL-2.0-or-later

// PmpNetDevice as ns-3 sees it. pmp-data-path.cc has the way of a packet.

#include "pmp-net-device.h"

#include "pmp-attributes.h"
#include "pmp-base-station-net-device.h"

#include "ns3/markov-messages.h"
#include "ns3/pointer.h"
#include "ns3/uinteger.h"

namespace ns3
{

using namespace markov;
using namespace markov::internal;

NS_OBJECT_ENSURE_REGISTERED(PmpNetDevice);

TypeId
PmpNetDevice::GetTypeId()
{
    using Self = PmpNetDevice;
    static TypeId tid = [] {
        TypeId type =
            TypeId("ns3::PmpNetDevice")
                .SetParent<NetDevice>()
                .SetGroupName("MarkovLink")
                .AddAttribute("Mtu",
                              "The largest packet. A larger one is a counted drop.",
                              UintegerValue(1500),
                              MakeUintegerAccessor(&Self::SetMtu, &Self::GetMtu),
                              MakeCountChecker("Mtu", 1, UINT16_MAX))
                .AddAttribute("ReceiveErrorModel",
                              "Judges each PDU or packet that this device receives, as it ends.",
                              PointerValue(),
                              MakePointerAccessor(&Self::m_errorModel),
                              MakePointerChecker<ErrorModel>())
                .AddAttribute(
                    "ErrorModelUnit",
                    "Whether an error model is shown each PDU, or each whole packet with its last "
                    "PDU. With Auto, a Markov chain that steps once a packet and a replayed trace "
                    "get packets, and other models get PDUs.",
                    EnumValue(UNIT_AUTO),
                    MakeAccessorHelper<EnumValueOf<ErrorModelUnit>>(&Self::m_errorModelUnit),
                    MakeChoiceChecker<ErrorModelUnit>("ErrorModelUnit", {"Auto", "Pdu", "Packet"}))
                .AddTraceSource("MacTx",
                                "A packet has been queued.",
                                MakeTraceSourceAccessor(&Self::m_macTxTrace),
                                "ns3::Packet::TracedCallback")
                .AddTraceSource("MacTxDrop",
                                "A packet has been refused.",
                                MakeTraceSourceAccessor(&Self::m_macTxDropTrace),
                                "ns3::Packet::TracedCallback")
                .AddTraceSource("MacRx",
                                "A packet for this device has come in whole.",
                                MakeTraceSourceAccessor(&Self::m_macRxTrace),
                                "ns3::Packet::TracedCallback")
                .AddTraceSource("PhyRxDrop",
                                "A packet has ended that lost a fragment on its way here.",
                                MakeTraceSourceAccessor(&Self::m_phyRxDropTrace),
                                "ns3::Packet::TracedCallback")
                .AddTraceSource(
                    "Sniffer",
                    "A whole packet that is sent or received, behind an Ethernet header.",
                    MakeTraceSourceAccessor(&Self::m_snifferTrace),
                    "ns3::Packet::TracedCallback");
        AddFixedAttribute<Self>(
            type,
            "QueueBytes",
            "Each default connection from this device takes packets while it holds fewer bytes. To "
            "fill the uplink, that must be two frames' worth and a packet.",
            UintegerValue(PmpQos().queueBytes),
            [](Self& self) -> uint32_t& { return self.m_queueBytes; },
            MakeCountChecker("QueueBytes", 1));
        return type;
    }();
    return tid;
}

void
PmpNetDevice::NotifyConstructionCompleted()
{
    m_guard.StopIfRefused();
    NetDevice::NotifyConstructionCompleted();
}

void
PmpNetDevice::DoInitialize()
{
    GetBase().Start();
    NetDevice::DoInitialize();
}

void
PmpNetDevice::DoDispose()
{
    m_node = nullptr;
    m_channel = nullptr;
    m_base = nullptr;
    m_errorModel = nullptr;
    m_flowControl.Uninstall();
    m_claimants.clear();
    m_receive.Nullify();
    m_promiscuousReceive.Nullify();
    NetDevice::DoDispose();
}

void
PmpNetDevice::Join(Ptr<PmpChannel> channel, PmpBaseStationNetDevice* base)
{
    m_channel = channel;
    m_base = base;
    m_linkChange();
}

PmpBaseStationNetDevice&
PmpNetDevice::GetBase() const
{
    if (!m_base)
    {
        StopRun("the 802.16 device is on no PmpChannel, or its simulation has "
                "been destroyed");
    }
    return *m_base;
}

bool
PmpNetDevice::HasStarted() const
{
    return m_base && m_base->m_hasStarted;
}

const std::optional<PmpNetDevice::Reception>&
PmpNetDevice::GetReception() const
{
    return m_reception;
}

void
PmpNetDevice::SetIfIndex(uint32_t index)
{
    m_ifIndex = index;
}

uint32_t
PmpNetDevice::GetIfIndex() const
{
    return m_ifIndex;
}

Ptr<Channel>
PmpNetDevice::GetChannel() const
{
    return m_channel;
}

void
PmpNetDevice::SetAddress(Address address)
{
    m_address = Mac48Address::ConvertFrom(address);
    if (HasStarted())
    {
        m_base->ListAddresses();
    }
}

Address
PmpNetDevice::GetAddress() const
{
    return m_address;
}

bool
PmpNetDevice::SetMtu(uint16_t mtu)
{
    m_mtu = mtu;
    return true;
}

uint16_t
PmpNetDevice::GetMtu() const
{
    return m_mtu;
}

bool
PmpNetDevice::IsLinkUp() const
{
    return m_base != nullptr;
}

void
PmpNetDevice::AddLinkChangeCallback(Callback<void> callback)
{
    m_linkChange.ConnectWithoutContext(callback);
}

bool
PmpNetDevice::IsBroadcast() const
{
    return true;
}

Address
PmpNetDevice::GetBroadcast() const
{
    return Mac48Address::GetBroadcast();
}

bool
PmpNetDevice::IsMulticast() const
{
    return true;
}

Address
PmpNetDevice::GetMulticast(Ipv4Address group) const
{
    return Mac48Address::GetMulticast(group);
}

Address
PmpNetDevice::GetMulticast(Ipv6Address group) const
{
    return Mac48Address::GetMulticast(group);
}

bool
PmpNetDevice::IsBridge() const
{
    return false;
}

bool
PmpNetDevice::IsPointToPoint() const
{
    return false;
}

bool
PmpNetDevice::SendFrom(Ptr<Packet> /* packet */,
                       const Address& /* source */,
                       const Address& /* destination */,
                       uint16_t /* protocol */)
{
    StopRun("an 802.16 device cannot be bridged; route through its node");
}

Ptr<Node>
PmpNetDevice::GetNode() const
{
    return m_node;
}

void
PmpNetDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
}

bool
PmpNetDevice::NeedsArp() const
{
    return true;
}

void
PmpNetDevice::SetReceiveCallback(ReceiveCallback callback)
{
    m_receive = callback;
}

void
PmpNetDevice::SetPromiscReceiveCallback(PromiscReceiveCallback callback)
{
    m_promiscuousReceive = callback;
}

bool
PmpNetDevice::SupportsSendFrom() const
{
    return false;
}

} // namespace ns3
