// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef GILBERT_ELLIOTT_HELPER_H
#define GILBERT_ELLIOTT_HELPER_H

#include "markov-model-plan.h"

#include "ns3/gilbert-elliott-error-model.h"
#include "ns3/markov-chain-recipes.h"
#include "ns3/markov-device-port.h"
#include "ns3/markov-flow-filter.h"
#include "ns3/markov-link-effects.h"
#include "ns3/markov-link-options.h"
#include "ns3/markov-named-channels.h"
#include "ns3/markov-propagation-loss-model.h"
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
 * @ingroup markov-link-helpers
 * Gives each device its own Markov error model. On a shared medium, each link has a chain of its
 * own.
 *
 * Where two calls set the same thing, the later one counts. Wrong input stops the run.
 */
class GilbertElliottHelper
{
  public:
    /**
     * Choose the class of the models to come.
     * @param type ns3::GilbertElliottPacketErrorModel (default) or ns3::GilbertElliottBitErrorModel
     */
    void SetErrorModelType(const std::string& type);

    /// Set an attribute of the models to come. A bad name or value stops the run.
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
     * Lose this share of the frames of one size, in bursts of this mean length, by a chain that
     * steps once a bit. It suits both the packet and the bit model.
     * @param lossRate the share of frames lost, from 0 to 1
     * @param meanBurst the mean number of frames lost in a row
     * @param frameBytes the size that the device receives, with all headers
     */
    void SetLossAndBurst(double lossRate, double meanBurst, uint32_t frameBytes);

    /// Let no burst of SetLossAndBurst(double, double) have more than so many packets. The cap is
    /// from 1 to 255, and 0 lifts it. The loss and the mean burst remain as they are.
    void SetLongestBurst(uint32_t packets);

    /// As SetLossAndBurst(double, double), with the burst ratio of ITU-T G.107: 1 is random loss.
    void SetLossAndBurstRatio(double lossRate, double burstRatio);

    /// Lose packets so that a monitor reports these figures of RFC 3611.
    void SetBurstsAndGaps(const markov::BurstsAndGaps& figures,
                          uint32_t gmin = markov::BurstsAndGaps::USUAL_GMIN);

    /**
     * Use two states with these mean sojourn times and error rates, on the time clock. Unless
     * StepRate is set, a step is the time of one bit on the device's link, or a microsecond on
     * Wi-Fi and 802.16.
     */
    void SetMeanTimes(Time meanGood, Time meanBad, double goodErrorRate, double badErrorRate);

    /// Use a chain that steps once a symbol through Rayleigh fading; see
    /// markov::ChainFromRayleigh().
    void SetRayleighFading(const markov::RayleighFading& fading,
                           const std::vector<double>& thresholdsDb);

    /// Use such a chain for fading with a line of sight; see markov::ChainFromRice().
    void SetRiceFading(const markov::RiceFading& fading, const std::vector<double>& thresholdsDb);

    /// Use a published channel, with its clock and unit; see markov::GetNamedChannel().
    void SetNamedChannel(const std::string& name);

    /// Let the links to come all follow this process, with the error rates of its chain. Its stream
    /// is fixed by its own AssignStreams().
    void SetProcess(Ptr<MarkovProcess> process);

    /**
     * Let this process lose frames on the links to come, beside their own chain and other causes.
     * The LinkFrame trace gives the name for each frame that it loses.
     */
    void AddCause(const std::string& name, Ptr<MarkovProcess> process);

    /**
     * With InstallQueueDisc(), let each device send its IP packets at the rate of the state. One
     * process then gives the rate, the delay and the loss of all that the device sends. A rate of 0
     * holds packets. When the state changes, the rest of a packet goes at the new rate.
     *
     * With Install() on an 802.16 link, each station's rate follows its own link's state instead.
     */
    void SetStateRates(const std::vector<DataRate>& rates);

    /// As SetStateRates(), but add the delay of the state in which a packet is sent. Packets keep
    /// their order.
    void SetStateDelays(const std::vector<Time>& delays);

    /// @return a new process with the chain that has been set, which must be on the time clock.
    /// After SetProcess(), it has the attributes of that one, and a path of its own.
    Ptr<MarkovProcess> MakeProcess() const;

    /// @return a new propagation loss model with the chain that has been set. Rayleigh fading, Rice
    /// fading and the land-mobile channels set its Gains too.
    Ptr<MarkovPropagationLossModel> MakePropagationLossModel() const;

    /**
     * Say which frames share a chain. For a chain that steps once a packet, the default is a chain
     * for each direction. For others it is PAIR on Wi-Fi, DIRECTION on CSMA and 802.16, and
     * RECEIVER on Simple and LR-WPAN devices.
     */
    void SetLinkScope(markov::LinkScope scope);

    /// Exempt frames of this kind from errors, or with false, apply errors to them. By default, a
    /// chain of packets can lose only data frames, and other chains can lose all kinds.
    void SpareFrames(markov::FrameKind kind, bool isSpared = true);

    /// Say whether errors apply to frames that are addressed to another station. By default they do
    /// not on Wi-Fi, nor with a chain of packets.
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
     * Apply errors to the IP packets that each device sends, as netem does, with a chain for each
     * next hop. It takes any device, which keeps its queue discipline. Install the Internet stack
     * first.
     * @return the devices' root queue discs
     */
    QueueDiscContainer InstallQueueDisc(const NetDeviceContainer& devices);

    /**
     * Give one link of a shared medium a new model with this helper's chain, which does not follow
     * the receiver's. With the scope PAIR, and by default on Wi-Fi, it serves both directions. Call
     * Install() first.
     */
    Ptr<GilbertElliottErrorModel> InstallOnLink(Ptr<NetDevice> sender, Ptr<NetDevice> receiver);

    /**
     * Fix the random streams of the models that this helper has installed in the latest simulation.
     * A link's stream follows from those of its two ends.
     * @return how many streams were used
     */
    int64_t AssignStreams(int64_t stream) const;

    /// Fix the streams of these devices' models. @return how many were used
    int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream) const;

    /// @return the device's Markov receive error model, or else that of its queue disc; null if it
    /// has none, or several
    static Ptr<GilbertElliottErrorModel> GetErrorModel(Ptr<NetDevice> device);

    /// @return the model of this link of a shared medium, which is made now if need be
    static Ptr<GilbertElliottErrorModel> GetLinkModel(Ptr<NetDevice> sender,
                                                      Ptr<NetDevice> receiver);

    /// @return how many of the links to this device have been made
    static std::size_t CountLinks(Ptr<NetDevice> receiver);

  private:
    using Models = std::vector<Ptr<GilbertElliottErrorModel>>;

    /// @return a new model for this port
    Ptr<GilbertElliottErrorModel> MakeModel(const markov::internal::DevicePort& port) const;

    /// Put a model with a chain for each next hop in front of the device's discipline.
    Ptr<GilbertElliottErrorModel> InstallErrorDisc(Ptr<NetDevice> device, Models& replaced) const;

    /// Give the causes to a device's model, once that is installed.
    void AddCausesTo(GilbertElliottErrorModel& model,
                     const markov::internal::DevicePort& port) const;

    markov::internal::LinkOptions GetLinkOptions() const;

    /// Keep these models for AssignStreams(), and drop those that have been replaced or destroyed.
    void Remember(const Models& installed, const Models& replaced);

    markov::internal::ModelPlan m_plan;
    markov::internal::LinkOptions m_linkOptions;
    markov::internal::StateEffects m_effects;
    std::vector<markov::internal::LossCause> m_causes;

    std::vector<markov::FlowFilter> m_flowFilters;
    Models m_models;
    std::weak_ptr<void> m_simulation; ///< that of the models; it expires at Simulator::Destroy()
};

} // namespace ns3

#endif // GILBERT_ELLIOTT_HELPER_H
