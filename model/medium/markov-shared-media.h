// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_SHARED_MEDIA_H
#define MARKOV_SHARED_MEDIA_H

#include "markov-link-end.h"
#include "markov-sender-watch.h"

#include "ns3/channel.h"

#include <deque>
#include <map>
#include <vector>

namespace ns3
{
class WifiMac;
}

namespace ns3::markov::internal
{

/**
 * The stations of a simulation's shared channels. It takes each frame to the link that it came by.
 *
 * Wrong input is a std::invalid_argument.
 */
class SharedMedia
{
  public:
    using Model = GilbertElliottErrorModel;

    /// @return the one object, which Simulator::Destroy() ends
    static SharedMedia& Get();

    SharedMedia() = default;

    SharedMedia(const SharedMedia&) = delete;
    SharedMedia& operator=(const SharedMedia&) = delete;

    /// Route the device's frames to its links, which this model stands for.
    void Install(Ptr<NetDevice> device,
                 Medium medium,
                 Ptr<Model> model,
                 const LinkOptions& options);

    Ptr<Model> GetLink(Ptr<NetDevice> sender, Ptr<NetDevice> receiver);
    void SetLink(Ptr<NetDevice> sender,
                 Ptr<NetDevice> receiver,
                 Ptr<Model> model,
                 const LinkOptions& options);
    std::size_t CountLinks(Ptr<NetDevice> receiver) const;

  private:
    struct Station;

    /// The stations on one channel.
    struct Neighbourhood
    {
        std::vector<Station*> stations;
        std::size_t devicesSeen{0};
        bool hasSearchPending{false};
        CsmaWatch csma;
    };

    /// A device that sends. If it has a model, its links lead to it.
    struct Station final : LinkEnd
    {
        Station(SharedMedia& owner, Ptr<NetDevice> device, Medium medium);
        ~Station();

        bool Route(const Ptr<Packet>& packet) override;
        void BeginChange() override;
        bool IsFirstNeighbour(const LinkEnd& sender) const override;

        Medium GetMedium() const
        {
            return m_medium;
        }

        /// @return nothing if the frame's sender is not known
        std::optional<FrameOrigin> FindOrigin(const Packet& packet);

        bool Hears(const Station& sender) const;
        bool Overhears(const FrameOrigin& origin, bool countsPackets) const;

        SharedMedia& media;
        uint32_t number;
        Ptr<const WifiMac> wifiMac; ///< null on other media
        Neighbourhood* neighbourhood{nullptr};
        bool hasJudgedStray{false};
    };

    Station& AddStation(Ptr<NetDevice> device, Medium medium);

    /// Watch all that can send to this station. Devices may have joined since the last time.
    void FindNeighbours(Station& station);

    /// @return the sender and the receiver
    std::pair<Station*, Station*> FindEnds(Ptr<NetDevice> sender, Ptr<NetDevice> receiver);

    std::deque<Station> m_stations;
    std::map<Ptr<NetDevice>, Station*> m_byDevice;
    std::map<Ptr<Channel>, Neighbourhood> m_neighbourhoods;
};

} // namespace ns3::markov::internal

#endif // MARKOV_SHARED_MEDIA_H
