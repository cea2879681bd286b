// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-frame-rules.h"

#include "../common/markov-messages.h"

#include "ns3/double.h"
#include "ns3/ht-configuration.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>
#include <stdexcept>

namespace ns3::markov::internal
{

namespace
{

/// @return whether a lost control frame can do more harm here than one retry
bool
KeepsAgreements(const NetDevice& device)
{
    const auto* wifi = dynamic_cast<const WifiNetDevice*>(&device);
    return wifi && (wifi->GetHtConfiguration() || wifi->GetMac()->GetTypeOfStation() == AP ||
                    wifi->GetMac()->GetTypeOfStation() == STA);
}

} // namespace

void
CheckLinkOptions(Medium medium, const LinkOptions& options)
{
    const bool isOneWay = medium == Medium::POINT_TO_POINT || medium == Medium::QUEUE_DISC;
    if (isOneWay && options.scope == LinkScope::PAIR)
    {
        throw std::invalid_argument("the scope PAIR needs a shared medium and Install(); here each "
                                    "direction has its own chain");
    }
    if (medium == Medium::QUEUE_DISC && options.scope == LinkScope::RECEIVER)
    {
        throw std::invalid_argument(
            "the scope RECEIVER needs Install(); a queue disc has a chain for each next hop");
    }
    if (isOneWay && options.isSpared[static_cast<std::size_t>(FrameKind::DATA)] == true)
    {
        throw std::invalid_argument(
            "data frames can be exempted only on a shared medium, with Install()");
    }
}

FrameRules::FrameRules(Medium medium, const LinkOptions& options)
    : m_medium(medium),
      m_options(options)
{
}

FrameRules
FrameRules::ForLink(const LinkOptions& given, const Model& deviceModel) const
{
    if (given.scope && given.scope != GetScope(deviceModel))
    {
        throw std::invalid_argument(
            "the scope belongs to the receiver, and must be that of its Install()");
    }
    const auto replace = [](std::optional<bool>& choice, std::optional<bool> with) {
        choice = with ? with : choice;
    };
    FrameRules rules = *this;
    replace(rules.m_options.judgesOverheard, given.judgesOverheard);
    replace(rules.m_options.isFrameByFrame, given.isFrameByFrame);
    for (std::size_t kind = 0; kind < given.isSpared.size(); ++kind)
    {
        replace(rules.m_options.isSpared[kind], given.isSpared[kind]);
    }
    rules.m_options.hasOutages = given.hasOutages;
    return rules;
}

bool
FrameRules::CountsPackets(const Model& link) const
{
    return m_options.isFrameByFrame != true &&
           (m_options.hasOutages || link.FollowsProcess() ? !link.JudgesBits()
                                                          : link.StepsOnceAPacket());
}

LinkScope
FrameRules::GetScope(const Model& deviceModel) const
{
    if (m_options.scope || m_medium == Medium::WIFI)
    {
        return m_options.scope.value_or(LinkScope::PAIR);
    }
    const bool hasOneChannel = m_medium == Medium::SIMPLE || m_medium == Medium::LR_WPAN;
    return hasOneChannel && !CountsPackets(deviceModel) ? LinkScope::RECEIVER
                                                        : LinkScope::DIRECTION;
}

bool
FrameRules::NeedsLanes(const Model& link) const
{
    return !m_options.scope && m_options.isFrameByFrame != true && link.StepsOnceAPacket();
}

bool
FrameRules::Spares(const FrameOrigin& origin, bool isOverheard, bool countsPackets) const
{
    if (isOverheard && (SparesAllOverheard() || (countsPackets && !m_options.judgesOverheard)))
    {
        return true;
    }
    if (origin.kind != FrameKind::DATA)
    {
        return GetChoice(origin.kind).value_or(countsPackets);
    }
    return GetChoice(FrameKind::DATA) == true ||
           (countsPackets && (origin.isUpkeep || !origin.endsPacket));
}

void
FrameRules::WarnOfStraySteps(const Model& link, bool isOverheard) const
{
    DoubleValue stepRate;
    link.GetAttribute("StepRate", stepRate);
    const MarkovChain chain = link.GetChain();
    if (stepRate.Get() > 0 || link.FollowsProcess() || m_options.isFrameByFrame ||
        chain.GetTransitions().front() == chain.GetTransitions().back() ||
        *std::max_element(chain.GetErrorRates().begin(), chain.GetErrorRates().end()) == 0)
    {
        return;
    }
    if (isOverheard && !m_options.judgesOverheard)
    {
        WarnOnce("overheard steps",
                 "on the traffic clock, frames for other stations step a chain of bits too, so a "
                 "link's own frames have shorter bursts than the chain. For its bursts, call "
                 "SetJudgeOverheard(false); true ends this warning.");
    }
    else if (!isOverheard && !m_options.scope && !GetChoice(FrameKind::CONTROL))
    {
        WarnOnce("shared steps",
                 "on the traffic clock, data and ACKs step one chain of bits, so unicast data "
                 "loses more than the chain's mean rate. For that rate, call "
                 "SetLinkScope(markov::LinkScope::DIRECTION); PAIR ends this warning.");
    }
}

void
FrameRules::ExplainLoss(const FrameOrigin& origin, const NetDevice& receiver) const
{
    const bool retries = m_medium == Medium::WIFI || m_medium == Medium::LR_WPAN;
    if (origin.isUpkeep && origin.addressee.IsInvalid() && !GetChoice(FrameKind::DATA))
    {
        WarnOnce("lost ARP",
                 "the channel has lost an ARP or neighbour request. After four such losses in a "
                 "row, ns-3 drops all packets for that address for 100 s. "
                 "NeighborCacheHelper::PopulateNeighborCache() avoids that.");
    }
    else if (origin.kind == FrameKind::DATA && retries && !origin.addressee.IsInvalid() &&
             !origin.isUpkeep && !m_options.scope && !m_options.isFrameByFrame &&
             !GetChoice(FrameKind::DATA))
    {
        NoteOnce("retries",
                 "on Wi-Fi and LR-WPAN the chain can lose each attempt at a frame, but the MAC "
                 "retries, so applications see less loss. For loss that they see in full, call "
                 "InstallQueueDisc() instead.");
    }
    else if (origin.kind != FrameKind::DATA && !GetChoice(origin.kind) && KeepsAgreements(receiver))
    {
        WarnOnce("lost agreements",
                 "the channel has lost a Wi-Fi control or management frame. After such losses, "
                 "ns-3 may leave a station unassociated for good, and 3.37 may crash in its "
                 "block-ack code. To avoid that, call SpareFrames() for FrameKind::CONTROL and "
                 "MANAGEMENT; with false, it ends this warning.");
    }
}

const std::optional<bool>&
FrameRules::GetChoice(FrameKind kind) const
{
    return m_options.isSpared[static_cast<std::size_t>(kind)];
}

} // namespace ns3::markov::internal
