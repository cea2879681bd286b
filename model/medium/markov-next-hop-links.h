// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_NEXT_HOP_LINKS_H
#define MARKOV_NEXT_HOP_LINKS_H

#include "markov-device-port.h"
#include "markov-link-group.h"

#include "ns3/queue-item.h"
#include "ns3/simple-ref-count.h"

#include <map>

namespace ns3::markov::internal
{

/// Gives the packets that a device's queue discs judge a chain for each next hop.
class NextHopLinks final : public SimpleRefCount<NextHopLinks>, private LinkGroup::Router
{
  public:
    using Model = GilbertElliottErrorModel;

    /// @return what a model on this device's queue disc must know of the device
    static DevicePort MakePort(Ptr<NetDevice> device);

    /// Let this model stand for the links from the device.
    NextHopLinks(Ptr<NetDevice> device, Ptr<Model> model);
    ~NextHopLinks();

    NextHopLinks(const NextHopLinks&) = delete;
    NextHopLinks& operator=(const NextHopLinks&) = delete;

    /// The model is about to be shown this item's packet.
    void NoteItem(const QueueDiscItem& item);

  private:
    struct Link
    {
        Ptr<Model> model;
        Ptr<NetDevice> receiver; ///< null unless the next hop is one device's MAC address
    };

    bool Route(const Ptr<Packet>& packet) override;
    void BeginChange() override;
    void NoteStream(int64_t stream) override;

    /// @return a MAC address or an IP address, or an invalid one where there is no choice of hop
    Address FindNextHop(const QueueDiscItem& item) const;

    void Seed(const Address& nextHop, const Link& link) const;

    Ptr<NetDevice> m_device;
    bool m_isHandset; ///< it sends all to its base station, even what is for its own subnet
    Ptr<Model> m_model;
    LinkGroup& m_group;
    std::string m_name; ///< stands for the model in its links' streams
    Address m_nextHop;
    std::map<Address, Link> m_links;
};

} // namespace ns3::markov::internal

#endif // MARKOV_NEXT_HOP_LINKS_H
