// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef GILBERT_ELLIOTT_HELPER_H
#define GILBERT_ELLIOTT_HELPER_H

#include "markov-model-plan.h"

#include "ns3/gilbert-elliott-error-model.h"
#include "ns3/markov-flow-filter.h"
#include "ns3/markov-link-options.h"
#include "ns3/markov-named-channels.h"
#include "ns3/markov-rayleigh.h"
#include "ns3/net-device-container.h"
#include "ns3/nstime.h"
#include "ns3/queue-disc-container.h"

#include <memory>
#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup markov-link
 * Gives each device its own Markov error model. On a shared medium, each link has a chain of its
 * own.
 *
 * Where two calls set the same thing, the later one counts. Wrong input stops the run.
 */
class GilbertElliottHelper
{
  public:
    /// @param type ns3::GilbertElliottPacketErrorModel (default) or
    /// ns3::GilbertElliottBitErrorModel
    void SetErrorModelType(const std::string& type);

    /// Set an attribute of the models to come.
    void SetAttribute(const std::string& name, const AttributeValue& value);

    /**
     * Lose this share of a link's packets, in bursts of this mean length, whatever their size and
     * timing. The chain steps once a packet, as netem's does, so a burst waits for a sender that
     * pauses. With Install() on Wi-Fi and LR-WPAN, a packet is one attempt at a data frame.
     */
    void SetLossAndBurst(double lossRate, double meanBurst);

    /**
     * Lose all packets for this share of the time, in outages of this mean duration. An outage ends
     * whether or not anything is sent, which suits TCP and other senders that wait after a loss.
     */
    void SetLossAndBurst(double lossRate, Time meanOutage);

    /**
     * Lose this share of the frames of this size, in bursts of this mean length, by a chain that
     * steps once a bit. It suits both models.
     * @param frameBytes the size that the device receives, with all headers
     */
    void SetLossAndBurst(double lossRate, double meanBurst, uint32_t frameBytes);

    /**
     * Stay good and bad for these mean times, on the time clock. Unless StepRate is set, a step is
     * the time of one bit on the device's link, or a microsecond on Wi-Fi and 802.16.
     */
    void SetMeanTimes(Time meanGood, Time meanBad, double goodErrorRate, double badErrorRate);

    /// Use a chain that steps once a symbol through Rayleigh fading; see ChainFromRayleigh().
    void SetRayleighFading(const markov::RayleighFading& fading,
                           const std::vector<double>& thresholdsDb);

    /// Use a published parameter set, with its clock and unit; see GetNamedChannel().
    void SetNamedChannel(const std::string& name);

    /**
     * Say which frames share a chain. For a chain that steps once a packet, the default is a chain
     * for each direction. For others it is PAIR on Wi-Fi, DIRECTION on CSMA and 802.16, and
     * RECEIVER on Simple and LR-WPAN devices.
     */
    void SetLinkScope(markov::LinkScope scope);

    /// Let frames of this kind pass unjudged, or with false, judge them. By default, a chain of
    /// packets judges only data frames, and other chains judge all.
    void SpareFrames(markov::FrameKind kind, bool isSpared = true);

    /// Say whether frames addressed to another station are judged. By default they are not on
    /// Wi-Fi, nor by a chain of packets.
    void SetJudgeOverheard(bool isJudged);

    /**
     * Let a chain of packets meet frames as other chains do: each 802.16 PDU, ARP message, control
     * frame and overheard frame steps it. A link's packets then no longer have its loss and bursts.
     */
    void SetFrameByFrame(bool isFrameByFrame = true);

    /// Limit InstallQueueDisc() to the packets that match one of these filters; none means all.
    void SetFlowFilters(const std::vector<markov::FlowFilter>& filters);

    /**
     * Give each device a new receive error model, in place of any that it had and of its links'.
     * It takes point-to-point, CSMA, Wi-Fi, 802.16, Simple and LR-WPAN devices, also within a
     * bridge, a mesh point or 6LoWPAN.
     */
    void Install(const NetDeviceContainer& devices);

    /**
     * Judge the IP packets that each device sends, as netem does, with a chain for each next hop.
     * It takes any device, which keeps its queue discipline. Install the Internet stack first.
     * @return the devices' root queue discs
     */
    QueueDiscContainer InstallQueueDisc(const NetDeviceContainer& devices);

    /**
     * Give one link of a shared medium a new model with this helper's chain, which does not follow
     * the receiver's. With the scope PAIR, and by default on Wi-Fi, it serves both directions. Call
     * Install() first.
     */
    Ptr<GilbertElliottErrorModel> InstallOnLink(Ptr<NetDevice> sender, Ptr<NetDevice> receiver);

    /// Fix the streams of the models that this helper has installed in the latest simulation; a
    /// link's follows from its ends'.
    /// @return how many were used
    int64_t AssignStreams(int64_t stream) const;

    /// Fix the streams of these devices' models. @return how many were used
    int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream) const;

    /// @return the device's Markov receive error model, or else that of its queue disc; null if it
    /// has none, or several
    static Ptr<GilbertElliottErrorModel> GetErrorModel(Ptr<NetDevice> device);

    /// @return the model that judges this link of a shared medium, which is made now if need be
    static Ptr<GilbertElliottErrorModel> GetLinkModel(Ptr<NetDevice> sender,
                                                      Ptr<NetDevice> receiver);

    /// @return how many of the links to this device have been made
    static std::size_t CountLinks(Ptr<NetDevice> receiver);

  private:
    using Models = std::vector<Ptr<GilbertElliottErrorModel>>;

    /// What has set StepRate.
    enum class StepRateOrigin
    {
        USER,
        CHAIN,
        EARLIER_CHAIN ///< one whose transitions have been replaced since
    };

    /// Replace whatever was said of the chain, so that no part of it lingers.
    void SetTwoStateChain(const markov::MarkovChain& chain);

    /// Set the clock and the unit that go with the chain that has just been set.
    void SetClockAndUnit(double stepRate, bool judgesPackets);

    /// A chain of packets on a channel's clock of bits would keep its loss, and lose its bursts.
    void WarnOfEarlierClock(const GilbertElliottErrorModel& model) const;

    /// @return a new model for this port
    Ptr<GilbertElliottErrorModel> MakeModel(const markov::internal::DevicePort& port) const;

    markov::internal::LinkOptions GetLinkOptions() const;

    /// Keep these models for AssignStreams(), and drop those that have been replaced or destroyed.
    void Remember(const Models& installed, const Models& replaced);

    /// Drop what SetLossAndBurst() and SetMeanTimes() imply for the unit and the clock.
    void ForgetFigures();

    /// Drop a StepRate that came with a chain, but not one that the user has set.
    void ForgetImpliedStepRate();

    markov::internal::ModelPlan m_plan;
    markov::internal::LinkOptions m_linkOptions;
    StepRateOrigin m_stepRateOrigin{StepRateOrigin::USER};

    std::vector<markov::FlowFilter> m_flowFilters;
    Models m_models;
    std::weak_ptr<void> m_simulation; ///< that of the models; it expires at Simulator::Destroy()
};

} // namespace ns3

#endif // GILBERT_ELLIOTT_HELPER_H
