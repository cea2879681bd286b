// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-shared-media.h"

#include "../common/markov-messages.h"
#include "markov-lr-wpan.h"

#include "ns3/log.h"
#include "ns3/markov-flow-filter.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/pmp-net-device.h"
#include "ns3/simulation-singleton.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace ns3::markov::internal
{

NS_LOG_COMPONENT_DEFINE("MarkovSharedMedia");

namespace
{

bool
IsRadioOn(Ptr<NetDevice> device, Medium medium, Ptr<Channel> channel)
{
    if (medium == Medium::LR_WPAN)
    {
        return FindLrWpanPhy(device) && device->GetChannel() == channel;
    }
    // Each PHY is asked, since a multi-link device has no single channel.
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    for (uint8_t i = 0; wifi && i < wifi->GetNPhys(); ++i)
    {
        if (wifi->GetPhy(i)->GetChannel() == channel)
        {
            return true;
        }
    }
    return false;
}

} // namespace

SharedMedia&
SharedMedia::Get()
{
    return *SimulationSingleton<SharedMedia>::Get();
}

void
SharedMedia::Install(Ptr<NetDevice> device,
                     Medium medium,
                     Ptr<Model> model,
                     const LinkOptions& options)
{
    Station& station = AddStation(device, medium);
    station.SetModel(model, options);

    // Once now, for frames that are sent before the run, and once for devices that come later.
    if (!station.neighbourhood || !station.neighbourhood->hasSearchPending)
    {
        FindNeighbours(station);
        Simulator::ScheduleNow([this, &station] {
            FindNeighbours(station);
            if (station.neighbourhood)
            {
                station.neighbourhood->hasSearchPending = false;
            }
        });
    }
    if (station.neighbourhood)
    {
        station.neighbourhood->hasSearchPending = true;
    }
}

SharedMedia::Station&
SharedMedia::AddStation(Ptr<NetDevice> device, Medium medium)
{
    Station*& station = m_byDevice[device];
    if (!station)
    {
        station = &m_stations.emplace_back(*this, device, medium);
        if (medium != Medium::CSMA && medium != Medium::PMP)
        {
            TagSentFrames(device, medium, station->number);
            Simulator::ScheduleNow(&RemoveOriginsAt, device); // IP may be installed until then
        }
    }
    return *station;
}

void
SharedMedia::FindNeighbours(Station& station)
{
    const auto channel = station.GetDevice()->GetChannel();
    if (!channel)
    {
        return;
    }
    const Medium medium = station.GetMedium();
    Neighbourhood& neighbourhood = m_neighbourhoods[channel];
    const auto join = [&](Ptr<NetDevice> device) {
        const auto getRank = [](Ptr<NetDevice> one) {
            return one->GetNode() ? one->GetNode()->GetSystemId() : 0;
        };
        if (getRank(device) != getRank(station.GetDevice()))
        {
            StopRun(DescribeDevice(device),
                    " and ",
                    DescribeDevice(station.GetDevice()),
                    " share a channel and must be on one MPI rank; only point-to-point links can "
                    "span ranks");
        }
        Station& found = AddStation(device, medium);
        auto& stations = neighbourhood.stations;
        if (found.neighbourhood != &neighbourhood &&
            std::find(stations.begin(), stations.end(), &found) == stations.end())
        {
            stations.push_back(&found);
            found.neighbourhood = &neighbourhood;
            if (medium == Medium::CSMA)
            {
                neighbourhood.csma.WatchSender(device, found.number);
            }
        }
    };
    if (medium != Medium::WIFI && medium != Medium::LR_WPAN)
    {
        for (; neighbourhood.devicesSeen < channel->GetNDevices(); ++neighbourhood.devicesSeen)
        {
            join(channel->GetDevice(neighbourhood.devicesSeen));
            neighbourhood.csma.Forget(); // the frame under way may be the newcomer's
        }
        return;
    }
    // A spectrum channel lists a PHY only once that is tuned, so the nodes are asked.
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            if (IsRadioOn((*node)->GetDevice(i), medium, channel))
            {
                join((*node)->GetDevice(i));
            }
        }
    }
}

std::pair<SharedMedia::Station*, SharedMedia::Station*>
SharedMedia::FindEnds(Ptr<NetDevice> sender, Ptr<NetDevice> receiver)
{
    const auto to = m_byDevice.find(receiver);
    if (to == m_byDevice.end() || !to->second->GetModel())
    {
        throw std::invalid_argument(
            "the receiver must be a device of a shared medium on which Install() has been called");
    }
    if (m_byDevice.count(sender) == 0 || !m_byDevice[sender]->neighbourhood)
    {
        FindNeighbours(*to->second);
    }
    const auto from = m_byDevice.find(sender);
    const Neighbourhood* neighbourhood = to->second->neighbourhood;
    if (sender == receiver || from == m_byDevice.end() || !neighbourhood ||
        std::count(neighbourhood->stations.begin(), neighbourhood->stations.end(), from->second) ==
            0)
    {
        throw std::invalid_argument("the sender must be another device on the same channel");
    }
    if (!to->second->Hears(*from->second))
    {
        throw std::invalid_argument("one end of an 802.16 link must be the base station");
    }
    return {from->second, to->second};
}

Ptr<SharedMedia::Model>
SharedMedia::GetLink(Ptr<NetDevice> sender, Ptr<NetDevice> receiver)
{
    const auto [from, to] = FindEnds(sender, receiver);
    const auto* link = to->FindLinkForFrame(*from);
    return link ? link->model : to->GetModel();
}

void
SharedMedia::SetLink(Ptr<NetDevice> sender,
                     Ptr<NetDevice> receiver,
                     Ptr<Model> model,
                     const LinkOptions& options)
{
    const auto [from, to] = FindEnds(sender, receiver);
    to->GiveLink(*from, model, options);
}

std::size_t
SharedMedia::CountLinks(Ptr<NetDevice> receiver) const
{
    const auto station = m_byDevice.find(receiver);
    return station == m_byDevice.end() ? 0 : station->second->CountLinks();
}

SharedMedia::Station::Station(SharedMedia& owner, Ptr<NetDevice> device, Medium medium)
    : LinkEnd(device, medium),
      media(owner),
      number(static_cast<uint32_t>(owner.m_byDevice.size() - 1)),
      wifiMac(medium == Medium::WIFI ? StaticCast<WifiNetDevice>(device)->GetMac() : nullptr)
{
}

SharedMedia::Station::~Station() = default;

std::optional<FrameOrigin>
SharedMedia::Station::FindOrigin(const Packet& packet)
{
    if (m_medium == Medium::PMP)
    {
        const auto& pdu = StaticCast<PmpNetDevice>(m_device)->GetReception();
        if (!pdu)
        {
            return std::nullopt;
        }
        if (!neighbourhood || media.m_byDevice.count(pdu->sender) == 0)
        {
            media.FindNeighbours(*this);
        }
        return FrameOrigin{media.m_byDevice.at(pdu->sender)->number,
                           packet.GetSize(),
                           pdu->bitRate,
                           {},
                           FrameKind::DATA,
                           ResolvesAddress(*pdu->packet, 0, pdu->protocol),
                           pdu->endsUnit};
    }
    if (m_medium == Medium::CSMA)
    {
        // A device that has just been attached is not yet watched.
        const bool isWatched =
            neighbourhood && neighbourhood->devicesSeen == m_device->GetChannel()->GetNDevices();
        return isWatched ? neighbourhood->csma.FindOrigin(packet) : std::nullopt;
    }
    const auto origin = GetOrigin(packet);
    const bool isKnown =
        origin && origin->sender < media.m_stations.size() &&
        (m_medium == Medium::WIFI ||
         (neighbourhood && media.m_stations[origin->sender].neighbourhood == neighbourhood));
    return isKnown ? origin : std::nullopt;
}

bool
SharedMedia::Station::Route(const Ptr<Packet>& packet)
{
    // Most frames on Wi-Fi are for others, and end here.
    if (wifiMac && !m_hasHadGivenLinks && m_rules.SparesAllOverheard() &&
        IsForAnother(*packet, wifiMac->GetAddress()))
    {
        return false;
    }

    const auto origin = FindOrigin(*packet);
    if (!origin)
    {
        if (m_medium == Medium::WIFI)
        {
            StopRun(
                DescribeDevice(m_device),
                " got a frame whose sender and size are not known. Call "
                "GilbertElliottHelper::Install() on each Wi-Fi device that is made during the run");
        }
        // The first frame of a device that has just been attached, or one that a user hands over.
        media.FindNeighbours(*this);
        return m_group->Judge(
            *m_model,
            packet,
            {nullptr, m_device, FrameKind::DATA, packet->GetSize(), {}, false, false});
    }

    // A frame that is spared makes no link.
    Station& sender = media.m_stations[origin->sender];
    const Link* link = FindLink(sender);
    const FrameRules rules = link && link->givenAt ? link->givenRules : m_rules;
    const bool countsPackets = rules.CountsPackets(link ? *link->model : *m_model);
    const bool isOverheard = Overhears(*origin, countsPackets);
    if (rules.Spares(*origin, isOverheard, countsPackets))
    {
        return false;
    }

    link = FindLinkForFrame(sender);
    Model& model = link ? *link->model : *m_model;
    const bool isShared = link && link->isShared;
    if ((isOverheard || (isShared && origin->kind == FrameKind::CONTROL)) &&
        !std::exchange(hasJudgedStray, true))
    {
        rules.WarnOfStraySteps(model, isOverheard);
    }
    std::optional<std::size_t> lane;
    if (isShared && rules.NeedsLanes(model))
    {
        lane = GetPlace(*sender.m_device) < GetPlace(*m_device) ? 0 : 1;
    }
    const uint32_t bytes =
        countsPackets && m_medium == Medium::PMP
            ? StaticCast<PmpNetDevice>(m_device)->GetReception()->packet->GetSize()
            : origin->bytes;
    const bool isCorrupt = m_group->Judge(model,
                                          packet,
                                          {sender.m_device,
                                           m_device,
                                           origin->kind,
                                           bytes,
                                           DataRate(origin->bitRate),
                                           isOverheard,
                                           false},
                                          lane);
    if (isCorrupt && !isOverheard)
    {
        NS_LOG_INFO("the link from " << DescribeDevice(sender.m_device) << " to "
                                     << DescribeDevice(m_device) << " loses packet "
                                     << packet->GetUid() << " of " << bytes << " bytes");
        rules.ExplainLoss(*origin, *m_device);
    }
    return isCorrupt;
}

bool
SharedMedia::Station::Overhears(const FrameOrigin& origin, bool countsPackets) const
{
    const auto isAddressee = [&origin](const Station* station) {
        return origin.addressee == station->m_device->GetAddress();
    };
    if (origin.addressee.IsInvalid() ||
        (m_medium == Medium::LR_WPAN ? HasLrWpanAddress(m_device, origin.addressee)
                                     : isAddressee(this)))
    {
        return false;
    }
    // On a wire, a frame for no station here may be for this device to pass on, as a bridge's port.
    return m_medium == Medium::WIFI || m_medium == Medium::LR_WPAN ||
           std::any_of(neighbourhood->stations.begin(),
                       neighbourhood->stations.end(),
                       isAddressee) ||
           (countsPackets && IsIpInterface(m_device));
}

bool
SharedMedia::Station::Hears(const Station& sender) const
{
    const auto isSubscriber = [](const Station& station) {
        return station.m_medium == Medium::PMP &&
               station.m_device != station.m_device->GetChannel()->GetDevice(0);
    };
    return &sender != this && !(isSubscriber(sender) && isSubscriber(*this));
}

bool
SharedMedia::Station::IsFirstNeighbour(const LinkEnd& sender) const
{
    NS_ASSERT(neighbourhood && neighbourhood->stations.size() > 1);
    const auto& stations = neighbourhood->stations;
    return &sender == stations[stations[0] == this ? 1 : 0];
}

void
SharedMedia::Station::BeginChange()
{
    LinkEnd::BeginChange();
    // A link that was made later would miss how the model has been so far.
    if (!neighbourhood || Simulator::Now().IsZero())
    {
        return;
    }
    for (Station* sender : neighbourhood->stations)
    {
        if (Hears(*sender))
        {
            FindOrMakeLink(*sender);
        }
    }
}

} // namespace ns3::markov::internal
