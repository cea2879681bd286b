// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_SHARED_MEDIA_H
#define MARKOV_SHARED_MEDIA_H

#include "markov-device-port.h"
#include "markov-frame-origin.h"
#include "markov-link-options.h"

#include "ns3/channel.h"
#include "ns3/markov-link-group.h"

#include <deque>
#include <map>
#include <unordered_map>
#include <vector>

namespace ns3::markov::internal
{

/**
 * The stations of a simulation's Wi-Fi, CSMA and 802.16 channels, and the links between them.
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
    ~SharedMedia();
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

    struct Link
    {
        Ptr<Model> model;
        std::optional<int64_t> givenAt; ///< when the user gave it; empty if it follows its ends
        uint64_t checkedAt{0};          ///< the count of changes when its ends were last alike
    };

    /// A device that sends. If it has a model, its links lead to it.
    struct Station final : LinkGroup::Router
    {
        bool Route(const Ptr<Packet>& packet) override;
        void BeginChange() override;
        void NoteStream(int64_t stream) override;

        /// @return nothing if the frame's sender is not known
        std::optional<FrameOrigin> FindOrigin(const Packet& packet) const;

        void NotePeer(const Station& other);
        bool Hears(const Station& sender) const;
        bool SharesChainWith(const Station& other) const;
        bool Overhears(const FrameOrigin& origin) const;

        SharedMedia* media{nullptr};
        Ptr<NetDevice> device;
        Medium medium{Medium::UNTOLD};
        uint32_t number{0};
        Neighbourhood* neighbourhood{nullptr};
        Ptr<Model> model;
        LinkGroup* group{nullptr};
        LinkOptions options;                      ///< with its defaults filled in
        uint64_t key{0};                          ///< stands for the station in its links' streams
        std::unordered_map<uint32_t, Link> links; ///< by the sender's number
        std::vector<uint32_t> peers; ///< all that ever had a link to or from it, sorted
    };

    Station& AddStation(Ptr<NetDevice> device, Medium medium);

    /// Watch all that can send to this station. Devices may have joined since the last time.
    void FindNeighbours(Station& station);

    /// @return the sender and the receiver
    std::pair<Station*, Station*> FindEnds(Ptr<NetDevice> sender, Ptr<NetDevice> receiver);

    /// @return null if the receiver's own chain judges the sender's frames
    static Link* FindOrMakeLink(Station& sender, Station& receiver);

    static void AddLink(Station& sender, Station& receiver, const Link& link);
    static void RemoveLink(Station& sender, Station& receiver);
    static void SeedLink(const Station& sender, const Station& receiver, const Link& link);

    /// Stop the run if the link follows two ends that differ.
    void CheckEnds(const Station& sender, const Station& receiver, Link& link) const;

    uint64_t m_changes{1};
    std::deque<Station> m_stations;
    std::map<Ptr<NetDevice>, Station*> m_byDevice;
    std::map<Ptr<Channel>, Neighbourhood> m_neighbourhoods;
};

} // namespace ns3::markov::internal

#endif // MARKOV_SHARED_MEDIA_H
