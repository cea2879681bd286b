// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-shared-media.h"

#include "ns3/hash.h"
#include "ns3/markov-messages.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/pmp-net-device.h"
#include "ns3/simulation-singleton.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <algorithm>
#include <array>
#include <sstream>
#include <stdexcept>
#include <utility>

namespace ns3::markov::internal
{

namespace
{

/// A key is a serial number, a fixed stream with the first bit, or a device's place.
constexpr uint64_t FIXED_STREAM = uint64_t{1} << 63U;
constexpr uint64_t PLACE = uint64_t{1} << 62U;

/// Like ns-3's automatic streams, these go on from one simulation to the next.
uint64_t g_nextSerialNumber = 0;

/// Each PHY is asked, since a multi-link device has no single channel.
bool
IsWifiOn(Ptr<NetDevice> device, Ptr<Channel> channel)
{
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

SharedMedia::~SharedMedia()
{
    for (auto& station : m_stations)
    {
        if (station.group)
        {
            station.group->Detach();
        }
    }
}

void
SharedMedia::Install(Ptr<NetDevice> device,
                     Medium medium,
                     Ptr<Model> model,
                     const LinkOptions& options)
{
    Station& station = AddStation(device, medium);
    for (const uint32_t peer : station.peers)
    {
        RemoveLink(m_stations[peer], station);
    }
    if (station.group)
    {
        station.group->Detach();
    }
    const bool isWifi = medium == Medium::WIFI;
    station.model = model;
    station.group = &LinkGroup::Attach(*model, station);
    station.options = {options.scope.value_or(isWifi ? LinkScope::PAIR : LinkScope::DIRECTION),
                       options.judgesOverheard.value_or(!isWifi),
                       options.isSpared};
    for (const uint32_t peer : station.peers)
    {
        Station& other = m_stations[peer];
        if (station.SharesChainWith(other))
        {
            RemoveLink(station, other); // it was made while this end had no such model
        }
    }
    station.NoteStream(-1);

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
        station = &m_stations.emplace_back();
        station->media = this;
        station->device = device;
        station->medium = medium;
        station->number = static_cast<uint32_t>(m_stations.size() - 1);
        const uint64_t node = device->GetNode() ? device->GetNode()->GetId() : 0;
        station->key = PLACE | node << 24U | device->GetIfIndex();
        if (medium == Medium::WIFI)
        {
            WatchWifiSender(device, station->number);
        }
    }
    return *station;
}

void
SharedMedia::FindNeighbours(Station& station)
{
    const auto channel = station.device->GetChannel();
    if (!channel)
    {
        return;
    }
    Neighbourhood& neighbourhood = m_neighbourhoods[channel];
    const auto join = [&](Ptr<NetDevice> device) {
        Station& found = AddStation(device, station.medium);
        auto& stations = neighbourhood.stations;
        if (found.neighbourhood != &neighbourhood &&
            std::find(stations.begin(), stations.end(), &found) == stations.end())
        {
            stations.push_back(&found);
            found.neighbourhood = &neighbourhood;
            if (station.medium == Medium::CSMA)
            {
                neighbourhood.csma.WatchSender(device, found.number);
            }
        }
    };
    if (station.medium != Medium::WIFI)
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
            if (IsWifiOn((*node)->GetDevice(i), channel))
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
    if (to == m_byDevice.end() || !to->second->model)
    {
        throw std::invalid_argument(
            "the receiver must be a Wi-Fi or CSMA device, or one of 802.16, on which "
            "Install() has been called");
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
    const Link* link = FindOrMakeLink(*from, *to);
    return link ? link->model : to->model;
}

void
SharedMedia::SetLink(Ptr<NetDevice> sender,
                     Ptr<NetDevice> receiver,
                     Ptr<Model> model,
                     const LinkOptions& options)
{
    const auto [from, to] = FindEnds(sender, receiver);
    const LinkOptions& installed = to->options;
    if ((options.scope && options.scope != installed.scope) ||
        (options.judgesOverheard && options.judgesOverheard != installed.judgesOverheard) ||
        (options.isSpared != LinkOptions().isSpared && options.isSpared != installed.isSpared))
    {
        throw std::invalid_argument("the scope and the frames to judge belong to the receiver, and "
                                    "must be those of its Install()");
    }
    RemoveLink(*from, *to);
    AddLink(*from, *to, {model, Simulator::Now().GetTimeStep()});
}

std::size_t
SharedMedia::CountLinks(Ptr<NetDevice> receiver) const
{
    const auto station = m_byDevice.find(receiver);
    return station == m_byDevice.end() ? 0 : station->second->links.size();
}

SharedMedia::Link*
SharedMedia::FindOrMakeLink(Station& sender, Station& receiver)
{
    const auto link = receiver.links.find(sender.number);
    if (link != receiver.links.end())
    {
        return &link->second;
    }
    if (receiver.options.scope == LinkScope::RECEIVER)
    {
        return nullptr;
    }
    AddLink(sender, receiver, {receiver.group->CopyDeviceModel(), {}});
    return &receiver.links.at(sender.number);
}

void
SharedMedia::AddLink(Station& sender, Station& receiver, const Link& link)
{
    SeedLink(sender, receiver, link);
    sender.NotePeer(receiver);
    receiver.NotePeer(sender);
    receiver.links[sender.number] = link;
    receiver.group->Add(link.model, !link.givenAt);
    if (sender.SharesChainWith(receiver))
    {
        sender.links[receiver.number] = link;
        sender.group->Add(link.model, !link.givenAt);
    }
}

void
SharedMedia::RemoveLink(Station& sender, Station& receiver)
{
    const auto link = receiver.links.find(sender.number);
    if (link == receiver.links.end())
    {
        return;
    }
    const Ptr<Model> model = link->second.model;
    receiver.links.erase(link);
    receiver.group->Remove(model);
    const auto back = sender.links.find(receiver.number);
    if (back != sender.links.end() && back->second.model == model)
    {
        sender.links.erase(back);
        sender.group->Remove(model);
    }
}

void
SharedMedia::SeedLink(const Station& sender, const Station& receiver, const Link& link)
{
    const bool isShared = sender.SharesChainWith(receiver);
    if (receiver.medium == Medium::CSMA && !isShared && !link.givenAt)
    {
        // Between two stations, a link then draws what a single chain for the receiver would.
        const auto& stations = receiver.neighbourhood->stations;
        if (&sender == stations[stations[0] == &receiver ? 1 : 0])
        {
            receiver.group->LendStream(*link.model);
            return;
        }
    }
    // A block of streams for all pairs would grow with their square. These lie far above those
    // that programs assign, and two links have the same one with a chance of 2e-19. With the time,
    // a model that replaces another does not repeat its draws.
    std::array<uint64_t, 2> keys{sender.key, receiver.key};
    if (isShared)
    {
        std::sort(keys.begin(), keys.end());
    }
    std::ostringstream name;
    name << keys[0] << (isShared ? '=' : '>') << keys[1] << '@' << link.givenAt.value_or(-1);
    link.model->AssignStreams(static_cast<int64_t>(PLACE | Hash64(name.str()) >> 2U));
}

void
SharedMedia::CheckEnds(const Station& sender, const Station& receiver, Link& link) const
{
    if (std::exchange(link.checkedAt, m_changes) != m_changes && !link.givenAt &&
        sender.SharesChainWith(receiver) && !LinkGroup::AreAlike(*sender.model, *receiver.model))
    {
        StopRun(
            DescribeDevice(sender.device),
            " and ",
            DescribeDevice(receiver.device),
            " share one chain, but their models differ. Use GetLinkModel(), InstallOnLink(), or "
            "SetLinkScope(markov::LinkScope::DIRECTION)");
    }
}

std::optional<FrameOrigin>
SharedMedia::Station::FindOrigin(const Packet& packet) const
{
    if (medium == Medium::WIFI)
    {
        return FindWifiOrigin(packet);
    }
    if (medium == Medium::PMP)
    {
        const auto& pdu = StaticCast<PmpNetDevice>(device)->GetReception();
        if (!pdu)
        {
            return std::nullopt;
        }
        if (!neighbourhood || media->m_byDevice.count(pdu->sender) == 0)
        {
            media->FindNeighbours(*media->m_byDevice.at(device));
        }
        return FrameOrigin{media->m_byDevice.at(pdu->sender)->number,
                           packet.GetSize(),
                           pdu->bitRate,
                           Mac48Address::ConvertFrom(device->GetAddress()),
                           FrameKind::DATA};
    }
    // A device that has just been attached to a CSMA channel is not yet watched.
    const bool isWatched =
        neighbourhood && neighbourhood->devicesSeen == device->GetChannel()->GetNDevices();
    return isWatched ? neighbourhood->csma.FindOrigin(packet) : std::nullopt;
}

bool
SharedMedia::Station::Route(const Ptr<Packet>& packet)
{
    const auto origin = FindOrigin(*packet);
    if (!origin || origin->sender >= media->m_stations.size())
    {
        if (medium == Medium::WIFI)
        {
            StopRun(DescribeDevice(device),
                    " got a frame whose sender and size are not known. "
                    "Call GilbertElliottHelper::Install() on each Wi-Fi "
                    "device that is made during the run");
        }
        // The first frame of a device that has just been attached, or one that a user hands over.
        media->FindNeighbours(*this);
        return group->Judge(
            *model,
            packet,
            {nullptr, device, FrameKind::DATA, packet->GetSize(), {}, false, false});
    }
    const bool isOverheard = Overhears(*origin);
    if (options.isSpared[static_cast<std::size_t>(origin->kind)] ||
        (isOverheard && options.judgesOverheard == false))
    {
        return false;
    }
    Station& sender = media->m_stations[origin->sender];
    Link* link = FindOrMakeLink(sender, *this);
    if (link)
    {
        media->CheckEnds(sender, *this, *link);
    }
    return group->Judge(link ? *link->model : *model,
                        packet,
                        {sender.device,
                         device,
                         origin->kind,
                         origin->bytes,
                         DataRate(origin->bitRate),
                         isOverheard,
                         false});
}

bool
SharedMedia::Station::Overhears(const FrameOrigin& origin) const
{
    const Address addressee = origin.addressee;
    if (origin.addressee.IsGroup() || addressee == device->GetAddress())
    {
        return false;
    }
    // A CSMA frame for no station here may be for a bridge to pass on.
    return medium == Medium::WIFI ||
           std::any_of(neighbourhood->stations.begin(),
                       neighbourhood->stations.end(),
                       [&addressee](const Station* other) {
                           return addressee == other->device->GetAddress();
                       });
}

void
SharedMedia::Station::NotePeer(const Station& other)
{
    const auto place = std::lower_bound(peers.begin(), peers.end(), other.number);
    if (place == peers.end() || *place != other.number)
    {
        peers.insert(place, other.number);
    }
}

bool
SharedMedia::Station::Hears(const Station& sender) const
{
    const auto isSubscriber = [](const Station& station) {
        return station.medium == Medium::PMP &&
               station.device != station.device->GetChannel()->GetDevice(0);
    };
    return &sender != this && !(isSubscriber(sender) && isSubscriber(*this));
}

bool
SharedMedia::Station::SharesChainWith(const Station& other) const
{
    return options.scope == LinkScope::PAIR && other.options.scope == LinkScope::PAIR;
}

void
SharedMedia::Station::BeginChange()
{
    ++media->m_changes;
    // A link that was made later would miss how the model has been so far.
    if (!neighbourhood || Simulator::Now().IsZero())
    {
        return;
    }
    for (Station* sender : neighbourhood->stations)
    {
        if (Hears(*sender))
        {
            FindOrMakeLink(*sender, *this);
        }
    }
}

void
SharedMedia::Station::NoteStream(int64_t stream)
{
    key = stream < 0 ? g_nextSerialNumber++ : FIXED_STREAM | static_cast<uint64_t>(stream);
    for (const uint32_t peer : peers)
    {
        Station& other = media->m_stations[peer];
        for (const auto& [from, to] : {std::pair(&other, this), std::pair(this, &other)})
        {
            if (const auto link = to->links.find(from->number); link != to->links.end())
            {
                SeedLink(*from, *to, link->second);
            }
        }
    }
}

} // namespace ns3::markov::internal
