// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef GILBERT_ELLIOTT_HELPER_H
#define GILBERT_ELLIOTT_HELPER_H

#include "ns3/gilbert-elliott-error-model.h"
#include "ns3/net-device-container.h"
#include "ns3/nstime.h"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3
{

namespace markov::internal
{
struct DevicePort;
}

/**
 * @ingroup markov-link
 * Gives each point-to-point, CSMA, Simple or LR-WPAN device its own Markov receive error model.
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
     * the time of one bit on the device's link.
     */
    void SetMeanTimes(Time meanGood, Time meanBad, double goodErrorRate, double badErrorRate);

    /// Give each device a new model, in place of any that it had.
    void Install(const NetDeviceContainer& devices);

    /// Fix the streams of all the models that this helper has made. @return how many were used
    int64_t AssignStreams(int64_t stream) const;

    /// Fix the streams of these devices' models. @return how many were used
    int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream) const;

    /// @return the device's Markov error model, or null if it has none
    static Ptr<GilbertElliottErrorModel> GetErrorModel(Ptr<NetDevice> device);

  private:
    struct MeanTimes
    {
        Time good;
        Time bad;
    };

    /// Replace whatever was said of the chain, so that no part of it lingers.
    void SetTwoStateChain(const markov::MarkovChain& chain);

    /// Drop what SetLossAndBurst() and SetMeanTimes() imply for the unit and the clock.
    void ForgetFigures();

    /// @throws std::invalid_argument if the settings do not suit the device
    Ptr<GilbertElliottErrorModel> MakeModel(const markov::internal::DevicePort& port);

    void ApplyMeanTimes(GilbertElliottErrorModel& model) const;

    std::string m_type{"ns3::GilbertElliottPacketErrorModel"};
    std::map<std::string, Ptr<AttributeValue>> m_attributes;
    std::optional<MeanTimes> m_meanTimes;
    std::optional<bool> m_chainJudgesPackets; ///< what SetLossAndBurst() worked the chain out for
    bool m_hasWarnedOfRate{false};
    std::vector<Ptr<GilbertElliottErrorModel>> m_models;
};

} // namespace ns3

#endif // GILBERT_ELLIOTT_HELPER_H
