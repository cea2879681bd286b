// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef GILBERT_ELLIOTT_HELPER_H
#define GILBERT_ELLIOTT_HELPER_H

#include "markov-model-plan.h"

#include "ns3/gilbert-elliott-error-model.h"
#include "ns3/markov-link-options.h"
#include "ns3/markov-named-channels.h"
#include "ns3/markov-rayleigh.h"
#include "ns3/net-device-container.h"
#include "ns3/nstime.h"

#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup markov-link
 * Gives each point-to-point, CSMA, Wi-Fi, 802.16, Simple or LR-WPAN device its own Markov receive
 * error model. On Wi-Fi, CSMA and 802.16, each link has a chain of its own.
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
     * Lose this share of the packets, in bursts of this mean length, whatever their size and
     * timing. This is the classic chain of the packet model, with one step a packet.
     */
    void SetLossAndBurst(double lossRate, double meanBurst);

    /**
     * The same for frames of this size, by a chain that steps once a bit. It suits both models.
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

    /// Say which frames share a chain. The default is PAIR on Wi-Fi, and DIRECTION on CSMA and
    /// 802.16.
    void SetLinkScope(markov::LinkScope scope);

    /// Let Wi-Fi frames of this kind pass unjudged, or with false, judge them again.
    void SpareFrames(markov::FrameKind kind, bool isSpared = true);

    /// Say whether frames addressed to another station are judged. By default, only on CSMA.
    void SetJudgeOverheard(bool isJudged);

    /// Give each device a new model, in place of any that it had and of its links' models.
    void Install(const NetDeviceContainer& devices);

    /**
     * Give one Wi-Fi, CSMA or 802.16 link a new model with this helper's chain, which does not
     * follow the receiver's. With the scope PAIR, it serves both directions. Call Install() first.
     */
    Ptr<GilbertElliottErrorModel> InstallOnLink(Ptr<NetDevice> sender, Ptr<NetDevice> receiver);

    /// Fix the streams of the models that Install() has made; a link's follows from its ends'.
    /// @return how many were used
    int64_t AssignStreams(int64_t stream) const;

    /// Fix the streams of these devices' models. @return how many were used
    int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream) const;

    /// @return the device's Markov error model, or null if it has none
    static Ptr<GilbertElliottErrorModel> GetErrorModel(Ptr<NetDevice> device);

    /// @return the model that judges this Wi-Fi, CSMA or 802.16 link, which is made now if need be
    static Ptr<GilbertElliottErrorModel> GetLinkModel(Ptr<NetDevice> sender,
                                                      Ptr<NetDevice> receiver);

    /// @return how many of the links to this device have been made
    static std::size_t CountLinks(Ptr<NetDevice> receiver);

  private:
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

    /// Retries use up a burst of a chain that data and ACKs share, which shifts their loss rates.
    void WarnOfSharedSteps(const GilbertElliottErrorModel& model);

    /// Drop what SetLossAndBurst() and SetMeanTimes() imply for the unit and the clock.
    void ForgetFigures();

    /// Drop a StepRate that came with a chain, but not one that the user has set.
    void ForgetImpliedStepRate();

    markov::internal::ModelPlan m_plan;
    markov::internal::LinkOptions m_linkOptions;
    StepRateOrigin m_stepRateOrigin{StepRateOrigin::USER};

    bool m_hasWarnedOfSteps{false};
    std::vector<Ptr<GilbertElliottErrorModel>> m_models;
};

} // namespace ns3

#endif // GILBERT_ELLIOTT_HELPER_H
