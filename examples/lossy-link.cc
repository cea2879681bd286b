// SPDX-License-Identifier: GPL-2.0-or-later

#include "lossy-link.h"

#include "ns3/bulk-send-helper.h"
#include "ns3/config.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/seq-ts-header.h"
#include "ns3/simulator.h"
#include "ns3/socket.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

namespace ns3::markov::example
{

namespace
{

constexpr uint32_t TCP_BYTES = 32; // with the timestamp option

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
    const WiredLink link;
    install(link.devices.Get(1));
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
    const WiredLink link;
    install(link.devices.Get(1));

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
