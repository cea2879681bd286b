// SPDX-License-Identifier: GPL-2.0-or-later

#include "lossy-link.h"

#include "ns3/bulk-send-helper.h"
#include "ns3/config.h"
#include "ns3/data-rate.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/seq-ts-header.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

namespace ns3::markov::example
{

namespace
{

constexpr uint32_t PPP_AND_IP_BYTES = 2 + 20;
constexpr uint32_t UDP_BYTES = 8;
constexpr uint32_t TCP_BYTES = 32; // with the timestamp option

/// The two nodes of one simulation, which ends with this object.
struct Link
{
    explicit Link(const InstallErrors& install)
    {
        nodes.Create(2);
        PointToPointHelper wire;
        wire.SetDeviceAttribute("DataRate", DataRateValue(DataRate(LINK_BITS_PER_SECOND)));
        wire.SetChannelAttribute("Delay", TimeValue(MilliSeconds(LINK_DELAY_MS)));
        const NetDeviceContainer devices = wire.Install(nodes);
        install(devices.Get(1));

        InternetStackHelper internet;
        internet.SetIpv6StackInstall(false);
        internet.SetRoutingHelper(Ipv4StaticRoutingHelper());
        internet.Install(nodes);
        Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
        receiver = InetSocketAddress(addresses.Assign(devices).GetAddress(1), 5000);
    }

    ~Link()
    {
        Simulator::Destroy();
    }

    NodeContainer nodes;
    Address receiver;
};

void
SendFrom(Ptr<Socket> socket, uint32_t frameBytes, uint32_t sequence, uint32_t packets)
{
    SeqTsHeader header;
    header.SetSeq(sequence);
    auto packet =
        Create<Packet>(frameBytes - PPP_AND_IP_BYTES - UDP_BYTES - header.GetSerializedSize());
    packet->AddHeader(header);
    socket->Send(packet);
    if (sequence + 1 < packets)
    {
        const Time airtime = NanoSeconds(uint64_t{8000000000} / LINK_BITS_PER_SECOND * frameBytes);
        Simulator::Schedule(airtime, &SendFrom, socket, frameBytes, sequence + 1, packets);
    }
}

void
NoteArrival(std::vector<bool>* isLost, Ptr<Socket> socket)
{
    SeqTsHeader header;
    socket->Recv()->PeekHeader(header);
    isLost->at(header.GetSeq()) = false;
}

} // namespace

std::vector<bool>
SendUdp(const InstallErrors& install, uint32_t frameBytes, uint32_t packets)
{
    std::vector<bool> isLost(packets, true);
    const Link link(install);
    // Nothing queues at this pace, so the default queue disc would only cost time.
    TrafficControlHelper().Uninstall(link.nodes.Get(0)->GetDevice(0));

    const auto sink = Socket::CreateSocket(link.nodes.Get(1), UdpSocketFactory::GetTypeId());
    sink->Bind(link.receiver);
    sink->SetRecvCallback(MakeBoundCallback(&NoteArrival, &isLost));
    const auto source = Socket::CreateSocket(link.nodes.Get(0), UdpSocketFactory::GetTypeId());
    source->Connect(link.receiver);

    Simulator::ScheduleNow(&SendFrom, source, frameBytes, 0U, packets);
    Simulator::Run();
    return isLost;
}

double
SendTcp(const InstallErrors& install, uint32_t frameBytes, Time duration)
{
    const uint32_t segmentBytes = frameBytes - PPP_AND_IP_BYTES - TCP_BYTES;
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(segmentBytes));
    const Link link(install);

    BulkSendHelper source("ns3::TcpSocketFactory", link.receiver);
    source.SetAttribute("SendSize", UintegerValue(segmentBytes));
    source.Install(link.nodes.Get(0));
    const auto sink = DynamicCast<PacketSink>(
        PacketSinkHelper("ns3::TcpSocketFactory", link.receiver).Install(link.nodes.Get(1)).Get(0));

    Simulator::Stop(duration);
    Simulator::Run();
    return 8e-6 * static_cast<double>(sink->GetTotalRx()) / duration.GetSeconds();
}

} // namespace ns3::markov::example
