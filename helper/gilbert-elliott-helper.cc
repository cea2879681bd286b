// SPDX-License-Identifier: GPL-2.0-or-later

#include "gilbert-elliott-helper.h"

#include "ns3/double.h"
#include "ns3/gilbert-elliott-bit-error-model.h"
#include "ns3/gilbert-elliott-packet-error-model.h"
#include "ns3/markov-chain-recipes.h"
#include "ns3/markov-chain-value.h"
#include "ns3/markov-device-port.h"
#include "ns3/markov-messages.h"
#include "ns3/markov-number-text.h"
#include "ns3/markov-shared-media.h"
#include "ns3/pointer.h"
#include "ns3/string.h"

#include <algorithm>
#include <iostream>
#include <set>
#include <stdexcept>
#include <utility>

namespace ns3
{

using namespace markov;
using namespace markov::internal;

namespace
{

/// A device that does not tell of senders has one chain, and judges all frames.
void
CheckWithoutLinks(const LinkOptions& options, const DevicePort& port)
{
    if (options.scope == LinkScope::PAIR ||
        (options.scope == LinkScope::DIRECTION && !port.hasOneSender))
    {
        throw std::invalid_argument(
            "this link scope needs a Wi-Fi or CSMA device, or one of 802.16");
    }
    if ((options.judgesOverheard == false && !port.hasOneSender) ||
        options.isSpared[static_cast<std::size_t>(FrameKind::DATA)])
    {
        throw std::invalid_argument("such frames can be spared only on Wi-Fi and CSMA");
    }
}

Ptr<GilbertElliottErrorModel>
GetInstalledModel(const DevicePort& port)
{
    PointerValue model;
    port.owner->GetAttribute(port.attribute, model);
    return model.Get<GilbertElliottErrorModel>();
}

std::string
DescribeLink(Ptr<NetDevice> sender, Ptr<NetDevice> receiver)
{
    return "the link from " + DescribeDevice(sender) + " to " + DescribeDevice(receiver);
}

int64_t
NumberStreams(const std::vector<Ptr<GilbertElliottErrorModel>>& models, int64_t first)
{
    if (first < 0)
    {
        StopRun("GilbertElliottHelper::AssignStreams: the first stream is ",
                first,
                " and must be at least 0");
    }
    int64_t used = 0;
    for (const auto& model : models)
    {
        used += model->AssignStreams(first + used);
    }
    return used;
}

} // namespace

void
GilbertElliottHelper::SetErrorModelType(const std::string& type)
{
    TypeId tid;
    if (!TypeId::LookupByNameFailSafe(type, &tid) ||
        !tid.IsChildOf(GilbertElliottErrorModel::GetTypeId()))
    {
        StopRun("GilbertElliottHelper::SetErrorModelType: the model type is ",
                type,
                " and must be ns3::GilbertElliottPacketErrorModel or "
                "ns3::GilbertElliottBitErrorModel");
    }
    m_plan.type = type;
}

void
GilbertElliottHelper::SetAttribute(const std::string& name, const AttributeValue& value)
{
    // The model type may still change, so an attribute of either model will do for now.
    TypeId type = TypeId::LookupByName(m_plan.type);
    TypeId::AttributeInformation info;
    for (const TypeId& other :
         {GilbertElliottPacketErrorModel::GetTypeId(), GilbertElliottBitErrorModel::GetTypeId()})
    {
        if (!type.LookupAttributeByName(name, &info) && other.LookupAttributeByName(name, &info))
        {
            type = other;
        }
    }
    const auto valid = CheckAttribute("GilbertElliottHelper::SetAttribute", type, name, value);
    const bool hadNetem = m_plan.Has("Netem");
    m_plan.attributes[name] = valid;
    if (name == "StepRate")
    {
        m_stepRateOrigin = StepRateOrigin::USER;
    }
    const auto chain = DynamicCast<MarkovChainValue>(valid);
    const bool isChain = chain && chain->Get();
    if (isChain)
    {
        ForgetFigures();
        m_plan.attributes.erase("Netem");
    }
    if (m_stepRateOrigin == StepRateOrigin::CHAIN &&
        (isChain || name == "GoodToBad" || name == "BadToGood"))
    {
        m_stepRateOrigin = StepRateOrigin::EARLIER_CHAIN;
    }
    if (name == "Netem" && DynamicCast<StringValue>(valid)->Get().empty())
    {
        m_plan.chainJudgesPackets = hadNetem ? std::nullopt : m_plan.chainJudgesPackets;
    }
    else if (name == "Netem")
    {
        for (const char* replaced : {"GoodToBad", "BadToGood", "GoodErrorRate", "BadErrorRate"})
        {
            m_plan.attributes.erase(replaced);
        }
        m_plan.attributes["Chain"] = Create<MarkovChainValue>();
        ForgetFigures();
        m_plan.chainJudgesPackets = true;
        ForgetImpliedStepRate();
    }
}

void
GilbertElliottHelper::SetLossAndBurst(double lossRate, double meanBurst)
{
    SetTwoStateChain(OrStop("GilbertElliottHelper::SetLossAndBurst",
                            [=] { return ChainFromLossAndBurst(lossRate, meanBurst); }));
    SetAttribute("StepRate", DoubleValue(0));
    m_plan.chainJudgesPackets = true;
}

void
GilbertElliottHelper::SetLossAndBurst(double lossRate, double meanBurst, uint32_t frameBytes)
{
    SetTwoStateChain(OrStop("GilbertElliottHelper::SetLossAndBurst", [=] {
        return ChainFromLossAndBurst(lossRate, meanBurst, uint64_t{8} * frameBytes);
    }));
    SetAttribute("StepRate", DoubleValue(0));
    m_plan.chainJudgesPackets = false;
}

void
GilbertElliottHelper::SetMeanTimes(Time meanGood,
                                   Time meanBad,
                                   double goodErrorRate,
                                   double badErrorRate)
{
    if (!meanGood.IsStrictlyPositive() || !meanBad.IsStrictlyPositive())
    {
        StopRun("GilbertElliottHelper::SetMeanTimes: the mean times are ",
                meanGood.As(Time::S),
                " and ",
                meanBad.As(Time::S),
                " and must be positive");
    }
    SetTwoStateChain(OrStop("GilbertElliottHelper::SetMeanTimes", [=] {
        return MarkovChain::GilbertElliott(0, 1, goodErrorRate, badErrorRate);
    }));
    // The transitions depend on the step, which only Install() knows.
    m_plan.attributes.erase("GoodToBad");
    m_plan.attributes.erase("BadToGood");
    ForgetImpliedStepRate();
    m_plan.meanTimes = ModelPlan::MeanTimes{meanGood, meanBad};
}

void
GilbertElliottHelper::SetRayleighFading(const RayleighFading& fading,
                                        const std::vector<double>& thresholdsDb)
{
    // Also with two states, since state 0 is not the good one.
    SetAttribute("Chain", MarkovChainValue(OrStop("GilbertElliottHelper::SetRayleighFading", [&] {
                     return ChainFromRayleigh(fading, thresholdsDb);
                 })));
    SetClockAndUnit(fading.symbolRate, false);
}

void
GilbertElliottHelper::SetNamedChannel(const std::string& name)
{
    const auto channel =
        OrStop("GilbertElliottHelper::SetNamedChannel", [&name] { return GetNamedChannel(name); });
    SetTwoStateChain(channel.chain);
    SetClockAndUnit(channel.stepRate, channel.judgesPackets);
}

void
GilbertElliottHelper::SetClockAndUnit(double stepRate, bool judgesPackets)
{
    SetAttribute("StepRate", DoubleValue(stepRate));
    m_stepRateOrigin = StepRateOrigin::CHAIN;
    m_plan.chainJudgesPackets = judgesPackets;
}

void
GilbertElliottHelper::SetLinkScope(LinkScope scope)
{
    m_linkOptions.scope = scope;
}

void
GilbertElliottHelper::SpareFrames(FrameKind kind, bool isSpared)
{
    m_linkOptions.isSpared.at(static_cast<std::size_t>(kind)) = isSpared;
}

void
GilbertElliottHelper::SetJudgeOverheard(bool isJudged)
{
    m_linkOptions.judgesOverheard = isJudged;
}

void
GilbertElliottHelper::SetTwoStateChain(const MarkovChain& chain)
{
    m_plan.attributes.erase("Netem");
    SetAttribute("Chain", MarkovChainValue());
    SetAttribute("GoodToBad", DoubleValue(chain.GetTransitions()[0][1]));
    SetAttribute("BadToGood", DoubleValue(chain.GetTransitions()[1][0]));
    SetAttribute("GoodErrorRate", DoubleValue(chain.GetErrorRates()[0]));
    SetAttribute("BadErrorRate", DoubleValue(chain.GetErrorRates()[1]));
    ForgetFigures();
}

void
GilbertElliottHelper::ForgetFigures()
{
    m_plan.meanTimes.reset();
    m_plan.chainJudgesPackets.reset();
}

void
GilbertElliottHelper::ForgetImpliedStepRate()
{
    if (std::exchange(m_stepRateOrigin, StepRateOrigin::USER) != StepRateOrigin::USER)
    {
        m_plan.attributes.erase("StepRate");
    }
}

void
GilbertElliottHelper::Install(const NetDeviceContainer& devices)
{
    std::set<Ptr<GilbertElliottErrorModel>> replaced;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        OrStop("GilbertElliottHelper::Install: cannot install on " + DescribeDevice(*device), [&] {
            const DevicePort port = FindPort(*device);
            const auto model = m_plan.MakeModel(port);
            WarnOfEarlierClock(*model);
            if (port.medium == Medium::UNTOLD)
            {
                CheckWithoutLinks(m_linkOptions, port);
            }
            else
            {
                SharedMedia::Get().Install(*device, port.medium, model, m_linkOptions);
            }
            if (port.medium == Medium::WIFI)
            {
                WarnOfSharedSteps(*model);
            }
            if (const auto earlier = GetInstalledModel(port))
            {
                replaced.insert(earlier);
            }
            m_models.push_back(model);
            port.owner->SetAttribute(port.attribute, PointerValue(model));
        });
    }
    if (!replaced.empty())
    {
        const auto isReplaced = [&replaced](const auto& model) {
            return replaced.count(model) != 0;
        };
        m_models.erase(std::remove_if(m_models.begin(), m_models.end(), isReplaced),
                       m_models.end());
    }
}

void
GilbertElliottHelper::WarnOfEarlierClock(const GilbertElliottErrorModel& model) const
{
    if (m_stepRateOrigin != StepRateOrigin::EARLIER_CHAIN)
    {
        return;
    }
    DoubleValue stepRate;
    model.GetAttribute("StepRate", stepRate);
    if (stepRate.Get() != 0)
    {
        WarnOnce("earlier clock",
                 "the chain takes ",
                 FormatNumber(stepRate.Get()),
                 " steps a second, as the channel did that it replaces. Set StepRate to confirm "
                 "that, or to 0 for a step with each bit or packet.");
    }
}

void
GilbertElliottHelper::WarnOfSharedSteps(const GilbertElliottErrorModel& model)
{
    DoubleValue stepRate;
    model.GetAttribute("StepRate", stepRate);
    const MarkovChain chain = model.GetChain();
    const bool isBursty = chain.GetTransitions().front() != chain.GetTransitions().back();
    if (!m_linkOptions.scope &&
        !m_linkOptions.isSpared[static_cast<std::size_t>(FrameKind::CONTROL)] &&
        stepRate.Get() == 0 && isBursty && !std::exchange(m_hasWarnedOfSteps, true))
    {
        std::cerr << "markov-link: warning: on the traffic clock, data and ACKs step one chain, so "
                     "unicast data loses more than the chain's mean rate. For that rate, call "
                     "SetLinkScope(markov::LinkScope::DIRECTION); PAIR ends this warning."
                  << std::endl;
    }
}

Ptr<GilbertElliottErrorModel>
GilbertElliottHelper::InstallOnLink(Ptr<NetDevice> sender, Ptr<NetDevice> receiver)
{
    return OrStop("GilbertElliottHelper::InstallOnLink: cannot install on " +
                      DescribeLink(sender, receiver),
                  [&] {
                      auto model = m_plan.MakeModel(FindPort(receiver));
                      WarnOfEarlierClock(*model);
                      SharedMedia::Get().SetLink(sender, receiver, model, m_linkOptions);
                      return model;
                  });
}

int64_t
GilbertElliottHelper::AssignStreams(int64_t stream) const
{
    return NumberStreams(m_models, stream);
}

int64_t
GilbertElliottHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream) const
{
    std::vector<Ptr<GilbertElliottErrorModel>> models;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        if (const auto model = GetErrorModel(*device))
        {
            models.push_back(model);
        }
    }
    return NumberStreams(models, stream);
}

Ptr<GilbertElliottErrorModel>
GilbertElliottHelper::GetErrorModel(Ptr<NetDevice> device)
{
    try
    {
        return GetInstalledModel(FindPort(device));
    }
    catch (const std::invalid_argument&)
    {
        return nullptr; // a kind of device that Install() refuses
    }
}

Ptr<GilbertElliottErrorModel>
GilbertElliottHelper::GetLinkModel(Ptr<NetDevice> sender, Ptr<NetDevice> receiver)
{
    return OrStop("GilbertElliottHelper::GetLinkModel: no model for " +
                      DescribeLink(sender, receiver),
                  [&] { return SharedMedia::Get().GetLink(sender, receiver); });
}

std::size_t
GilbertElliottHelper::CountLinks(Ptr<NetDevice> receiver)
{
    return SharedMedia::Get().CountLinks(receiver);
}

} // namespace ns3
