// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-loss-warnings.h"

#include "../common/markov-messages.h"

#include "ns3/markov-chain-theory.h"
#include "ns3/markov-packet-theory.h"
#include "ns3/net-device.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"

#include <cmath>
#include <stdexcept>
#include <utility>

namespace ns3::markov::internal
{

namespace
{

constexpr double ALMOST_ALL = 0.9;

/// Larger chains come from a recipe that sets the unit, and their matrix powers are slow.
constexpr std::size_t MOST_STATES = 16;

/// The shortest retransmission timeout in use, which is that of Linux.
constexpr double SHORTEST_TIMEOUT_SECONDS = 0.2;

} // namespace

void
WarnOfPacketFiguresAsBits(const MarkovChain& chain, uint64_t bits)
{
    if (chain.GetNStates() > MOST_STATES)
    {
        return;
    }
    try
    {
        const double asBits = PacketErrorRate(chain, bits);
        const double asPackets = MeanErrorRate(chain);
        if (asBits >= ALMOST_ALL && asPackets < ALMOST_ALL)
        {
            WarnOnce("default ErrorUnit",
                     "ErrorUnit is not set, so the error rates apply to each bit, and the chain "
                     "loses about ",
                     std::lround(100 * asBits),
                     "% of the packets of ",
                     bits / 8,
                     " bytes. If its figures are for whole packets, set ErrorUnit to Packet; Bit "
                     "ends this warning.");
        }
    }
    catch (const std::invalid_argument&)
    {
        return; // it has no single stationary distribution, and so no loss to tell of
    }
}

void
WarnOfPacketRatesAsBits(const MarkovChain& chain, uint64_t bits, double leastRate)
{
    for (const double rate : chain.GetErrorRates())
    {
        if (rate >= leastRate && rate < ALMOST_ALL &&
            -std::expm1(static_cast<double>(bits) * std::log1p(-rate)) >= ALMOST_ALL)
        {
            WarnOnce("default ErrorUnit",
                     "ErrorUnit is not set, so the error rate ",
                     rate,
                     " is for each bit, and loses nearly all packets of ",
                     bits / 8,
                     " bytes. If it is for whole packets, set ErrorUnit to Packet; Bit ends this "
                     "warning.");
        }
    }
}

void
WarnOfFragments()
{
    WarnOnce("fragments",
             "IP is cutting datagrams into fragments, and each fragment counts as a packet, so "
             "the application loses more than was asked for. Send smaller packets, or raise the "
             "device's Mtu.");
}

void
WarnIfOnWifiPhy(const Object& model)
{
    // By the names of attributes, since only the layers above know Wi-Fi's classes.
    static const TypeId wifi = TypeId::LookupByName("ns3::WifiNetDevice");
    const uint32_t context = Simulator::GetContext();
    if (context == Simulator::NO_CONTEXT || context >= NodeList::GetNNodes())
    {
        return;
    }
    const auto node = NodeList::GetNode(context);
    for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    {
        PointerValue phy;
        PointerValue installed;
        if (node->GetDevice(i)->GetInstanceTypeId() == wifi &&
            node->GetDevice(i)->GetAttributeFailSafe("Phy", phy) && phy.GetObject() &&
            phy.GetObject()->GetAttributeFailSafe("PostReceptionErrorModel", installed) &&
            PeekPointer(installed.GetObject()) == &model)
        {
            WarnOnce("on a PHY",
                     "an error model was given to a Wi-Fi PHY directly, which does not tell it the "
                     "sender, the rate or the kind of a frame, so all frames share one chain. "
                     "Install it with GilbertElliottHelper instead.");
        }
    }
}

void
WarnOfBackoff(const MarkovChain& chain, uint32_t state, uint64_t units)
{
    // Where the chain forgets its state within a frame, the losses are a matter of chance.
    const double framesInState =
        1 / ((1 - chain.GetTransitions()[state][state]) * static_cast<double>(units));
    if (units == 1 || (chain.GetNStates() > 1 && framesInState >= 1))
    {
        WarnOnce("backoff",
                 "at ",
                 Simulator::Now().As(Time::S),
                 " a burst of losses is holding up a sender that doubles its timeout, as TCP does. "
                 "The chain steps only when a packet comes, so waiting does not end the burst. For "
                 "outages that pass with time, call SetLossAndBurst(loss, Time).");
    }
}

bool
BackoffWatch::CompareGaps(bool isInBurst)
{
    const int64_t now = Simulator::Now().GetTimeStep();
    const int64_t gap = isInBurst ? now - m_lastLoss : 0;
    m_lastLoss = now;
    const int64_t twice = 2 * std::exchange(m_lastGap, gap);
    // On a wire one doubling is exact enough to rule out chance. A MAC's jitter needs two.
    const bool isExact = std::abs(gap - twice) < twice / 1000000;
    const bool wasDoubled = std::exchange(m_hasDoubled, std::abs(gap - twice) < twice / 500);
    return (isExact || (wasDoubled && m_hasDoubled)) &&
           Time(gap).GetSeconds() >= 2 * SHORTEST_TIMEOUT_SECONDS;
}

} // namespace ns3::markov::internal
