// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef GILBERT_ELLIOTT_ERROR_MODEL_H
#define GILBERT_ELLIOTT_ERROR_MODEL_H

#include "markov-link-frame.h"
#include "markov-link-stand-in.h"
#include "markov-loss-warnings.h"

#include "ns3/data-rate.h"
#include "ns3/error-model.h"
#include "ns3/markov-attribute-checker.h"
#include "ns3/markov-chain.h"
#include "ns3/markov-link-process.h"
#include "ns3/markov-netem.h"
#include "ns3/markov-process.h"
#include "ns3/traced-callback.h"
#include "ns3/traced-value.h"

#include <memory>
#include <optional>
#include <utility>

namespace ns3
{

namespace markov::internal
{
class LinkGroup;
class ProcessFollower;
} // namespace markov::internal

/**
 * @ingroup markov-link-errors
 * What the packet-level and the bit-level Markov error models share: the chain, its clock, its
 * random stream and the State trace. It schedules no events.
 *
 * A disabled model corrupts nothing, but its chain runs on: the other packets fare as they would
 * have. Reset() starts the chain afresh, but does not rewind the random stream.
 *
 * On a shared medium, the helper gives each link a model of its own. The device's model then stands
 * for them all: what is set on it is set on them, and it reports on the latest one used.
 */
class GilbertElliottErrorModel : public ErrorModel, private markov::internal::LinkProcess::Owner
{
  public:
    static TypeId GetTypeId();

    /// The signature of the LinkFrame trace.
    using LinkFrameCallback = void (*)(const markov::LinkFrame& frame);

    GilbertElliottErrorModel();
    ~GilbertElliottErrorModel() override;

    /// Fix the random stream. @return the number of streams used, which is 1
    int64_t AssignStreams(int64_t stream);

    /// @return the chain in force: Chain, Netem or that of Process if one is set, and otherwise the
    /// two-state one. With Stays, its transitions give only the order of the states.
    markov::MarkovChain GetChain() const;

    /// @return the state in which the last frame left the chain; none until the chain has started.
    /// For a model that follows a process, it is the state now.
    std::optional<uint32_t> GetState() const;

    /// @return the steps that the chain has taken; within the State trace, up to that change. A
    /// model that follows a process counts none.
    uint64_t GetStepCount() const;

    /// @return whether the chain takes one step for each packet, whatever its size and its time
    bool StepsOnceAPacket() const
    {
        return m_stepRate == 0 && !JudgesBits() && !m_followsProcess;
    }

    /// @return whether Stays or Process is set
    bool FollowsProcess() const
    {
        return m_followsProcess;
    }

    /// @return whether the error rates apply to each bit, so that a frame has an airtime
    virtual bool JudgesBits() const = 0;

    /// @return whether the model stands for the links of a device, and not for one chain
    bool HasLinks() const
    {
        return m_standIn != nullptr;
    }

    /// Stop the run now if the attributes contradict one another, rather than when it matters.
    virtual void CheckAttributes() const;

  protected:
    /**
     * Add the shared attributes to a model's own TypeId, because Config::SetDefault and the
     * command line do not look for attributes in a parent.
     */
    static TypeId AddChainAttributes(TypeId tid);

    void NotifyConstructionCompleted() override;

    /// A loss model of netem, and the text that gave it.
    struct Netem
    {
        std::string text;       ///< as the user gave it
        markov::NetemLoss loss; ///< what ParseNetem() made of it
    };

    /// Follow netem from its start, or with null, go back to the other attributes.
    void SetNetem(std::shared_ptr<const Netem> netem);

    /// @return the loss model of netem that is in force, or null
    const Netem* GetNetem() const
    {
        return m_netem.get();
    }

    /// Have the attributes checked and applied before the next frame.
    void NoteChange();

    /**
     * Hand a frame that ends now to the chain.
     * @param units its bits, or 1 if the error rates apply to whole packets
     * @return whether any of them is wrong, and the model is enabled
     */
    bool Receive(uint64_t units)
    {
        return !TryPass(units) && ShowsError(units);
    }

    /// The fast half of Receive(). @return whether the frame is known to be clean, and has passed
    bool TryPass(uint64_t units)
    {
        return m_process.TryPass(units);
    }

    /// The other half. IsEnabled() is asked last, since it costs more than the whole fast one.
    bool ShowsError(uint64_t units)
    {
        return (m_followsProcess ? HasErrorInProcess(units) : m_process.HasError(units)) &&
               ShowsErrors();
    }

    /// @return whether the chain runs on between frames
    bool IsOnTimeClock() const
    {
        return m_stepRate > 0 || m_followsProcess;
    }

    /// Call after the loss of a frame of so many units, to warn if it is unlikely to be meant.
    void WatchLoss(uint64_t units)
    {
        if (!m_deviceModel && !std::exchange(m_hasLookedAtPhy, true))
        {
            markov::internal::WarnIfOnWifiPhy(*this);
        }
        // Who asks for netem's loss means its bursts too.
        if (!IsOnTimeClock() && !m_netem && m_backoff.NoteLoss(units, m_process.GetStepsWalked()))
        {
            markov::internal::WarnOfBackoff(GetChain(), GetState().value_or(0), units);
        }
    }

    /// @return whether the frame's link loses it, for a model that has links
    bool Route(const Ptr<Packet>& packet)
    {
        return m_standIn->Route(packet);
    }

    /**
     * Apply this model's own chain to a frame that had so many bytes, of which this is a part.
     * @return whether the device must drop it
     */
    virtual bool JudgeFrame(const Ptr<Packet>& packet, uint32_t bytes);

    /// @return the model of the link that had the latest frame, or else this one
    const GilbertElliottErrorModel& GetLatest() const;

    /// @return for a link's model, that of the device which had its latest frame; or null
    GilbertElliottErrorModel* GetDeviceModel() const;

    /// @return an accessor that also sets the attribute of the device's links
    static Ptr<const AttributeAccessor> ForAllLinks(Ptr<const AttributeAccessor> accessor);

    /// The attributes that the user has left to the module. A link takes this from its device.
    struct Implied
    {
        bool errorUnit{false}; ///< ErrorUnit was not set
        bool dataRate{false};  ///< DataRate then follows the sender's
    };

    Implied m_implied; ///< which of those attributes this model has left to the module

  private:
    friend class markov::internal::LinkGroup;

    class StateAccessor;

    /// Make a link's model, which takes none of ns-3's automatic streams.
    static Ptr<GilbertElliottErrorModel> CreateLink(ObjectFactory& factory);

    bool ShowsErrors() const
    {
        const auto* model = this;
        while (model && model->IsEnabled())
        {
            model = model->m_deviceModel;
        }
        return !model;
    }

    bool HasErrorInProcess(uint64_t units);

    /// @return the rate that gives a frame's airtime; 0 if there is none
    uint64_t GetBitRate() const
    {
        return m_bitRate > 0 ? m_bitRate : m_frameBitRate;
    }

    void DoReset() override;
    markov::internal::LinkProcess::Settings GetSettings() const override;
    void NoteState(uint32_t state) override;
    void NoteOverlap(uint64_t bits) override;

    /// The next frame was sent at this rate, in bit/s, or with 0 at one that is not known.
    void NoteFrameRate(uint64_t bitRate);

    /// Let the present chain and step rate hold for the time up to now.
    void BeginChange();

    // The attributes' accessors. A write that changes nothing must not disturb the draws.
    template <double GilbertElliottErrorModel::* member>
    double GetNumber() const;
    template <double GilbertElliottErrorModel::* member>
    void SetProbability(double probability);
    void SetStepRate(double stepRate);
    DataRate GetDataRate() const;
    void SetDataRate(DataRate rate);
    std::optional<markov::MarkovChain> GetGivenChain() const;
    void SetGivenChain(std::optional<markov::MarkovChain> chain);
    std::string GetStays() const;
    void SetStays(std::string stays);
    Ptr<MarkovProcess> GetProcess() const;
    void SetProcess(Ptr<MarkovProcess> process);

    /// Start afresh with these two attributes, if they are new.
    void Follow(const std::string& stays, Ptr<MarkovProcess> process);

    bool m_followsProcess{false};
    std::unique_ptr<markov::internal::LinkStandIn> m_standIn;
    markov::internal::LinkProcess m_process;
    GilbertElliottErrorModel* m_deviceModel{nullptr};
    double m_goodToBad{0};
    double m_badToGood{1};
    double m_goodErrorRate{0};
    double m_badErrorRate{1};
    double m_stepRate{0};
    uint64_t m_bitRate{0};      ///< DataRate
    uint64_t m_frameBitRate{0}; ///< that of the latest frame, for when DataRate is not set
    int32_t m_initialState{-1};
    markov::internal::ConstructionGuard m_guard;
    bool m_hasWarnedOfOverlap{false};
    bool m_hasWarnedOfChain{false};
    bool m_hasLookedAtPhy{false};
    bool m_isStateTraced{false};
    markov::internal::BackoffWatch m_backoff;
    std::unique_ptr<markov::internal::ProcessFollower> m_follower; ///< null until it is needed
    std::shared_ptr<markov::internal::ChainTables> m_givenChain;   ///< null unless Chain is set
    std::shared_ptr<const Netem> m_netem;
    TracedValue<uint32_t> m_stateTrace{0};
    TracedCallback<const markov::LinkFrame&> m_linkFrameTrace;
};

} // namespace ns3

#endif // GILBERT_ELLIOTT_ERROR_MODEL_H
