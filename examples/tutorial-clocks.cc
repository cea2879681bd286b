// SPDX-License-Identifier: GPL-2.0-or-later

// Step 3 of the tutorial: TCP under bursts that last some packets, and bursts that last some time.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/markov-link-module.h"
#include "ns3/point-to-point-module.h"

#include <cstdio>

using namespace ns3;

namespace
{

constexpr int SECONDS_A_ROW = 10;
constexpr int ROWS = 8;

/// @return the megabytes that have arrived by the time of each row
std::vector<double>
Transfer(bool usesTimeClock)
{
    const NodeContainer nodes(2);
    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", StringValue("5Mbps"));
    link.SetChannelAttribute("Delay", StringValue("2ms"));
    const NetDeviceContainer devices = link.Install(nodes);

    // [loss]
    GilbertElliottHelper errors;
    if (usesTimeClock)
    {
        errors.SetLossAndBurst(0.1, MilliSeconds(20)); // a burst lasts 20 ms on average
    }
    else
    {
        errors.SetLossAndBurst(0.1, 4); // a burst lasts 4 packets on average
    }
    errors.Install(devices);
    // [end]
    errors.AssignStreams(0);

    InternetStackHelper().Install(nodes);
    const auto interfaces = Ipv4AddressHelper("10.1.1.0", "255.255.255.0").Assign(devices);
    const InetSocketAddress server(interfaces.GetAddress(1), 5000);
    BulkSendHelper("ns3::TcpSocketFactory", server).Install(nodes.Get(0));
    const auto sink = DynamicCast<PacketSink>(
        PacketSinkHelper("ns3::TcpSocketFactory", server).Install(nodes.Get(1)).Get(0));

    std::vector<double> megabytes;
    while (megabytes.size() < ROWS)
    {
        Simulator::Stop(Seconds(SECONDS_A_ROW));
        Simulator::Run();
        megabytes.push_back(sink->GetTotalRx() / 1e6);
    }
    Simulator::Destroy();
    return megabytes;
}

} // namespace

int
main(int argc, char* argv[])
{
    CommandLine cmd(__FILE__);
    cmd.Parse(argc, argv);

    const auto byTraffic = Transfer(false);
    const auto byTime = Transfer(true);
    std::printf("seconds   MB, traffic clock   MB, time clock\n");
    for (int row = 0; row < ROWS; ++row)
    {
        std::printf("%7d %19.3f %16.3f\n", (row + 1) * SECONDS_A_ROW, byTraffic[row], byTime[row]);
    }
    return 0;
}
