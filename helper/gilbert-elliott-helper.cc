// SPDX-License-Identifier: GPL-2.0-or-later

#include "gilbert-elliott-helper.h"

#include "../model/common/markov-messages.h"
#include "../model/medium/markov-fragment-watch.h"
#include "../model/medium/markov-next-hop-links.h"
#include "../model/medium/markov-peer-rate.h"
#include "../model/medium/markov-shared-media.h"
#include "error-model-queue-disc-helper.h"
#include "markov-model-maker.h"
#include "markov-root-queue-disc.h"
#include "markov-set-up-notes.h"
#include "markov-shaped-link.h"
#include "pmp-state-rates.h"

#include "ns3/double.h"
#include "ns3/gilbert-elliott-bit-error-model.h"
#include "ns3/gilbert-elliott-packet-error-model.h"
#include "ns3/markov-number-text.h"
#include "ns3/pointer.h"
#include "ns3/simulation-singleton.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <algorithm>
#include <set>
#include <stdexcept>
#include <utility>

namespace ns3
{

using namespace markov;
using namespace markov::internal;

namespace
{

using Models = std::vector<Ptr<GilbertElliottErrorModel>>;

struct SimulationLife
{
    std::shared_ptr<void> token{std::make_shared<bool>()};
};

template <typename Model = GilbertElliottErrorModel>
Ptr<Model>
GetInstalledModel(const DevicePort& port)
{
    PointerValue model;
    port.owner->GetAttribute(port.attribute, model);
    return model.Get<Model>();
}

void
NoteOtherModel(const DevicePort& port)
{
    if (const auto other = GetInstalledModel<ErrorModel>(port); other && !GetInstalledModel(port))
    {
        NoteOnce("other model",
                 Join("Install() replaces the ",
                      other->GetInstanceTypeId().GetName(),
                      " of ",
                      DescribeDevice(port.device),
                      ". To have both losses, call InstallQueueDisc() instead."));
    }
}

/// @return the receive error models of the device, or of those that it wraps
Models
GetReceiveModels(Ptr<NetDevice> device)
{
    Models models;
    try
    {
        for (const auto& port : FindPorts(device))
        {
            if (const auto model = GetInstalledModel(port))
            {
                models.push_back(model);
            }
        }
    }
    catch (const std::invalid_argument&)
    {
        return {}; // a kind of device that Install() refuses
    }
    return models;
}

Models
GetQueueDiscModels(Ptr<NetDevice> device)
{
    Models models;
    for (const auto& disc : ErrorModelQueueDiscHelper::GetQueueDiscs(device))
    {
        const auto model = DynamicCast<GilbertElliottErrorModel>(disc->GetErrorModel());
        if (model && std::find(models.begin(), models.end(), model) == models.end())
        {
            models.push_back(model);
        }
    }
    return models;
}

void
NoteDoubleLoss(Ptr<NetDevice> device)
{
    if (!GetQueueDiscModels(device).empty() && !GetReceiveModels(device).empty())
    {
        NoteOnce("both calls",
                 DescribeDevice(device) +
                     " has had both Install() and InstallQueueDisc(), so its link has both losses. "
                     "For one loss, make only one of the calls.");
    }
}

/// @return the port of a device that has or wraps only one
DevicePort
FindOnlyPort(Ptr<NetDevice> device)
{
    const auto ports = FindPorts(device);
    if (ports.size() != 1)
    {
        throw std::invalid_argument(
            Join(DescribeDevice(device), " wraps ", ports.size(), " devices; name one of those"));
    }
    return ports.front();
}

std::string
DescribeLink(Ptr<NetDevice> sender, Ptr<NetDevice> receiver)
{
    return "the link from " + DescribeDevice(sender) + " to " + DescribeDevice(receiver);
}

bool
JudgesPackets(const LossCause& cause)
{
    return cause.process->GetUnit() == MarkovProcess::Unit::PACKET;
}

std::string
FormatList(const std::vector<double>& numbers)
{
    std::string text;
    for (const double number : numbers)
    {
        text.append(text.empty() ? "" : " ").append(FormatNumber(number));
    }
    return text;
}

int64_t
NumberStreams(const Models& models,
              const ModelPlan& plan,
              const std::vector<LossCause>& causes,
              int64_t first)
{
    if (first < 0)
    {
        StopRun("GilbertElliottHelper::AssignStreams: the first stream is ",
                first,
                " and must be at least 0");
    }
    if (const auto process = plan.GetProcess())
    {
        Simulator::ScheduleNow(&NoteMissingStream, process);
    }
    for (const LossCause& cause : causes)
    {
        Simulator::ScheduleNow(&NoteMissingStream, cause.process);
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
    m_plan.Set(name, CheckAttribute("GilbertElliottHelper::SetAttribute", type, name, value));
}

void
GilbertElliottHelper::SetLossAndBurst(double lossRate, double meanBurst)
{
    m_plan.SetChain(OrStop("GilbertElliottHelper::SetLossAndBurst",
                           [=] { return ChainFromLossAndBurst(lossRate, meanBurst); }));
    SetAttribute("StepRate", DoubleValue(0));
    m_plan.chainJudgesPackets = true;
    m_plan.lossAndBurst = {lossRate, meanBurst};
}

void
GilbertElliottHelper::SetLossAndBurst(double lossRate, Time meanOutage)
{
    if (!meanOutage.IsStrictlyPositive())
    {
        StopRun("GilbertElliottHelper::SetLossAndBurst: the mean outage is ",
                meanOutage.As(Time::S),
                " and must be positive");
    }
    // A link that is always up or always down needs no clock, and any other rate is refused there.
    if (!(lossRate > 0 && lossRate < 1))
    {
        SetLossAndBurst(lossRate, 1.0);
        return;
    }
    SetMeanTimes(meanOutage, meanOutage, 0, 1);
    const double down = meanOutage.GetSeconds();
    m_plan.meanTimes = ModelPlan::MeanTimes{down * (1 - lossRate) / lossRate, down, true};
    m_plan.chainJudgesPackets = true;
}

void
GilbertElliottHelper::SetLossAndBurst(double lossRate, double meanBurst, uint32_t frameBytes)
{
    m_plan.SetChain(OrStop("GilbertElliottHelper::SetLossAndBurst", [=] {
        return ChainFromLossAndBurst(lossRate, meanBurst, uint64_t{8} * frameBytes);
    }));
    SetAttribute("StepRate", DoubleValue(0));
    m_plan.chainJudgesPackets = false;
}

void
GilbertElliottHelper::SetLongestBurst(uint32_t packets)
{
    if (packets >= MarkovChain::MAX_STATES)
    {
        StopRun("GilbertElliottHelper::SetLongestBurst: the longest burst is ",
                packets,
                " and must be from 1 to 255, or 0 for no cap");
    }
    m_plan.longestBurst = packets > 0 ? std::optional(packets) : std::nullopt;
}

void
GilbertElliottHelper::SetLossAndBurstRatio(double lossRate, double burstRatio)
{
    SetLossAndBurst(lossRate, OrStop("GilbertElliottHelper::SetLossAndBurstRatio", [=] {
                        return MeanBurstFromBurstRatio(lossRate, burstRatio);
                    }));
}

void
GilbertElliottHelper::SetBurstsAndGaps(const BurstsAndGaps& figures, uint32_t gmin)
{
    m_plan.SetChain(OrStop("GilbertElliottHelper::SetBurstsAndGaps",
                           [&] { return ChainFromBurstsAndGaps(figures, gmin); }));
    m_plan.SetClockAndUnit(0, true);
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
    m_plan.SetChain(OrStop("GilbertElliottHelper::SetMeanTimes", [=] {
        return MarkovChain::GilbertElliott(0, 1, goodErrorRate, badErrorRate);
    }));
    // The transitions depend on the step, which only Install() knows.
    m_plan.attributes.erase("GoodToBad");
    m_plan.attributes.erase("BadToGood");
    m_plan.ForgetImpliedStepRate();
    m_plan.meanTimes = ModelPlan::MeanTimes{meanGood.GetSeconds(), meanBad.GetSeconds(), false};
}

void
GilbertElliottHelper::SetRayleighFading(const RayleighFading& fading,
                                        const std::vector<double>& thresholdsDb)
{
    OrStop("GilbertElliottHelper::SetRayleighFading",
           [&] { m_plan.SetWholeChain(ChainFromRayleigh(fading, thresholdsDb)); });
    m_plan.SetClockAndUnit(fading.symbolRate, false);
    m_plan.signal["Gains"] = FormatList(RayleighGains(fading, thresholdsDb));
}

void
GilbertElliottHelper::SetRiceFading(const RiceFading& fading,
                                    const std::vector<double>& thresholdsDb)
{
    m_plan.SetWholeChain(OrStop("GilbertElliottHelper::SetRiceFading",
                                [&] { return ChainFromRice(fading, thresholdsDb); }));
    m_plan.SetClockAndUnit(fading.symbolRate, false);
    m_plan.signal["Gains"] = FormatList(RiceGains(fading, thresholdsDb));
}

void
GilbertElliottHelper::SetNamedChannel(const std::string& name)
{
    const auto channel =
        OrStop("GilbertElliottHelper::SetNamedChannel", [&name] { return GetNamedChannel(name); });
    m_plan.SetChain(channel.chain);
    m_plan.SetClockAndUnit(channel.stepRate, channel.judgesPackets);
    SetAttribute("Stays", StringValue(channel.stays));
    m_plan.signal = channel.signal;
}

void
GilbertElliottHelper::SetProcess(Ptr<MarkovProcess> process)
{
    if (!process)
    {
        StopRun("GilbertElliottHelper::SetProcess: the process is null");
    }
    m_plan.SetProcess(process);
}

void
GilbertElliottHelper::AddCause(const std::string& name, Ptr<MarkovProcess> process)
{
    const auto hasName = [&name](const LossCause& cause) { return cause.name == name; };
    if (name.empty() || name == "chain" || std::any_of(m_causes.begin(), m_causes.end(), hasName))
    {
        StopRun("GilbertElliottHelper::AddCause: the name is ",
                QuoteForMessage(name),
                " and must be new, not empty, and not \"chain\"");
    }
    if (!process)
    {
        StopRun("GilbertElliottHelper::AddCause: the process is null");
    }
    m_causes.push_back({name, process});
}

void
GilbertElliottHelper::SetStateRates(const std::vector<DataRate>& rates)
{
    if (std::all_of(rates.begin(),
                    rates.end(),
                    [](DataRate rate) { return rate.GetBitRate() == 0; }) &&
        !rates.empty())
    {
        StopRun(
            "GilbertElliottHelper::SetStateRates: all rates are 0, so nothing would ever be sent");
    }
    m_effects.rates = rates;
}

void
GilbertElliottHelper::SetStateDelays(const std::vector<Time>& delays)
{
    for (const Time& delay : delays)
    {
        if (delay.IsStrictlyNegative() || delay > Time::Max() / 4)
        {
            StopRun("GilbertElliottHelper::SetStateDelays: a delay is ",
                    delay.As(Time::S),
                    " and must be finite and not negative");
        }
    }
    m_effects.delays = delays;
}

Ptr<MarkovProcess>
GilbertElliottHelper::MakeProcess() const
{
    return OrStop("GilbertElliottHelper::MakeProcess",
                  [this] { return markov::internal::MakeProcess(m_plan); });
}

Ptr<MarkovPropagationLossModel>
GilbertElliottHelper::MakePropagationLossModel() const
{
    return OrStop("GilbertElliottHelper::MakePropagationLossModel",
                  [this] { return markov::internal::MakePropagationLossModel(m_plan); });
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
GilbertElliottHelper::SetFrameByFrame(bool isFrameByFrame)
{
    m_linkOptions.isFrameByFrame = isFrameByFrame;
}

void
GilbertElliottHelper::SetFlowFilters(const std::vector<FlowFilter>& filters)
{
    CheckFilters("GilbertElliottHelper::SetFlowFilters", filters);
    m_flowFilters = filters;
}

void
GilbertElliottHelper::Install(const NetDeviceContainer& devices)
{
    const LinkOptions options = GetLinkOptions();
    Models installed;
    Models replaced;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        OrStop("GilbertElliottHelper::Install: cannot install on " + DescribeDevice(*device), [&] {
            for (const DevicePort& port : FindPorts(*device))
            {
                const auto model = installed.emplace_back(MakeModel(port));
                replaced.push_back(GetInstalledModel(port));
                CheckLinkOptions(port.medium, options);
                NoteOtherModel(port);
                port.owner->SetAttribute(port.attribute, PointerValue(model));
                if (port.medium == Medium::POINT_TO_POINT)
                {
                    FollowPeerRate(port.device);
                }
                else
                {
                    SharedMedia::Get().Install(port.device, port.medium, model, options);
                }
                AddCausesTo(*model, port);
            }
        });
        if (installed.back()->StepsOnceAPacket())
        {
            Simulator::ScheduleNow(&WatchForFragments, *device); // addresses may come until then
        }
        NoteDoubleLoss(*device);
    }
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        if (const auto pmp = DynamicCast<PmpNetDevice>(*device))
        {
            OrStop("GilbertElliottHelper::Install: cannot install on " + DescribeDevice(pmp),
                   [&] { SetPmpStateRates(pmp, m_plan, m_effects.rates, options); });
        }
    }
    Remember(installed, replaced);
}

QueueDiscContainer
GilbertElliottHelper::InstallQueueDisc(const NetDeviceContainer& devices)
{
    QueueDiscContainer roots;
    Models installed;
    Models replaced;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        OrStop("GilbertElliottHelper::InstallQueueDisc: cannot install on " +
                   DescribeDevice(*device),
               [&] {
                   CheckTrafficControl(*device);
                   CheckLinkOptions(Medium::QUEUE_DISC, m_linkOptions);
                   if (m_effects.AreSet() && !m_flowFilters.empty())
                   {
                       throw std::invalid_argument("state rates and delays hold for all packets, "
                                                   "so they do not go with flow filters");
                   }
                   installed.push_back(m_effects.AreSet()
                                           ? InstallShapedLink(*device, m_plan, m_effects)
                                           : InstallErrorDisc(*device, replaced));
               });
        AddCausesTo(*installed.back(), NextHopLinks::MakePort(*device));
        roots.Add(GetRootQueueDisc(*device));
        NoteDoubleLoss(*device);
    }
    Remember(installed, replaced);
    return roots;
}

Ptr<GilbertElliottErrorModel>
GilbertElliottHelper::InstallErrorDisc(Ptr<NetDevice> device, Models& replaced) const
{
    const auto model = MakeModel(NextHopLinks::MakePort(device));
    for (const auto& disc : ErrorModelQueueDiscHelper::GetQueueDiscs(device))
    {
        if (disc->GetFlowFilters() == m_flowFilters)
        {
            replaced.push_back(DynamicCast<GilbertElliottErrorModel>(disc->GetErrorModel()));
        }
    }
    ErrorModelQueueDiscHelper::Install(device, model, m_flowFilters);
    const auto links = Create<NextHopLinks>(device, model);
    for (const auto& disc : ErrorModelQueueDiscHelper::GetQueueDiscs(device))
    {
        if (disc->GetErrorModel() == model)
        {
            disc->SetJudgeCallback(MakeCallback(&NextHopLinks::NoteItem, links));
        }
    }
    return model;
}

Ptr<GilbertElliottErrorModel>
GilbertElliottHelper::MakeModel(const DevicePort& port) const
{
    if (!m_flowFilters.empty() && port.medium != Medium::QUEUE_DISC)
    {
        throw std::invalid_argument(
            "flow filters are set, and only InstallQueueDisc() can follow them");
    }
    if (!m_effects.delays.empty() || (m_effects.AreSet() && port.medium != Medium::PMP))
    {
        throw std::invalid_argument("state rates or delays are set, and only InstallQueueDisc() "
                                    "can follow them. On 802.16, Install() takes rates too");
    }
    const auto model = markov::internal::MakeModel(m_plan, port);
    // The unit of a link's own chain says which frames are judged, also if that chain loses none.
    if (!m_causes.empty() && std::all_of(m_causes.begin(), m_causes.end(), JudgesPackets) &&
        HasNoChannel(*model) && !m_plan.Has("ErrorUnit"))
    {
        model->SetAttributeFailSafe("ErrorUnit", StringValue("Packet"));
    }
    return model;
}

void
GilbertElliottHelper::AddCausesTo(GilbertElliottErrorModel& model, const DevicePort& port) const
{
    if (m_causes.empty())
    {
        return;
    }
    for (const LossCause& cause : m_causes)
    {
        cause.process->CheckAttributes();
        if (port.medium == Medium::PMP && model.JudgesBits() && JudgesPackets(cause))
        {
            WarnOnce("cause for each PDU",
                     "the link's own chain is one of bits, so the cause ",
                     QuoteForMessage(cause.name),
                     " meets each 802.16 PDU as a packet. For its loss once a packet, give it to "
                     "InstallQueueDisc().");
        }
    }
    const auto channel =
        port.medium == Medium::POINT_TO_POINT ? port.device->GetChannel() : nullptr;
    if (channel && channel->GetNDevices() == 2)
    {
        LinkGroup::SetCauses(model,
                             m_causes,
                             channel->GetDevice(channel->GetDevice(0) == port.device ? 1 : 0),
                             port.device);
    }
    else
    {
        const bool sends = port.medium == Medium::QUEUE_DISC;
        LinkGroup::SetCauses(model,
                             m_causes,
                             sends ? port.device : nullptr,
                             sends ? nullptr : port.device);
    }
}

LinkOptions
GilbertElliottHelper::GetLinkOptions() const
{
    LinkOptions options = m_linkOptions;
    options.hasOutages = m_plan.meanTimes && m_plan.meanTimes->areOutages;
    return options;
}

void
GilbertElliottHelper::Remember(const Models& installed, const Models& replaced)
{
    if (m_simulation.expired())
    {
        m_models.clear();
        m_simulation = SimulationSingleton<SimulationLife>::Get()->token;
    }
    m_models.insert(m_models.end(), installed.begin(), installed.end());
    if (!installed.empty() && m_plan.attributes.empty() && m_causes.empty() && !m_effects.AreSet())
    {
        Simulator::ScheduleNow(&NoteMissingChannel, installed.front());
    }
    std::set<Ptr<GilbertElliottErrorModel>> gone(replaced.begin(), replaced.end());
    gone.erase(nullptr);
    if (!gone.empty())
    {
        const auto isGone = [&gone](const auto& model) { return gone.count(model) != 0; };
        m_models.erase(std::remove_if(m_models.begin(), m_models.end(), isGone), m_models.end());
    }
}

Ptr<GilbertElliottErrorModel>
GilbertElliottHelper::InstallOnLink(Ptr<NetDevice> sender, Ptr<NetDevice> receiver)
{
    return OrStop(
        "GilbertElliottHelper::InstallOnLink: cannot install on " + DescribeLink(sender, receiver),
        [&] {
            if (!m_causes.empty() || m_effects.AreSet())
            {
                throw std::invalid_argument("causes and state rates hold for all links to a "
                                            "device; give them to Install()");
            }
            const DevicePort port = FindOnlyPort(receiver);
            if (const auto pmp = DynamicCast<PmpNetDevice>(port.device); pmp && HasStateRates(*pmp))
            {
                throw std::invalid_argument(
                    "its rate follows a process, which a new chain would not");
            }
            auto model = MakeModel(port);
            SharedMedia::Get().SetLink(FindOnlyPort(sender).device,
                                       port.device,
                                       model,
                                       GetLinkOptions());
            return model;
        });
}

int64_t
GilbertElliottHelper::AssignStreams(int64_t stream) const
{
    return NumberStreams(m_models, m_plan, m_causes, stream);
}

int64_t
GilbertElliottHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream) const
{
    Models models;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        for (const Models& some : {GetReceiveModels(*device), GetQueueDiscModels(*device)})
        {
            models.insert(models.end(), some.begin(), some.end());
        }
    }
    return NumberStreams(models, m_plan, m_causes, stream);
}

Ptr<GilbertElliottErrorModel>
GilbertElliottHelper::GetErrorModel(Ptr<NetDevice> device)
{
    Models models = GetReceiveModels(device);
    if (models.empty())
    {
        models = GetQueueDiscModels(device);
    }
    return models.size() == 1 ? models.front() : nullptr;
}

Ptr<GilbertElliottErrorModel>
GilbertElliottHelper::GetLinkModel(Ptr<NetDevice> sender, Ptr<NetDevice> receiver)
{
    return OrStop("GilbertElliottHelper::GetLinkModel: no model for " +
                      DescribeLink(sender, receiver),
                  [&] {
                      return SharedMedia::Get().GetLink(FindOnlyPort(sender).device,
                                                        FindOnlyPort(receiver).device);
                  });
}

std::size_t
GilbertElliottHelper::CountLinks(Ptr<NetDevice> receiver)
{
    return SharedMedia::Get().CountLinks(receiver);
}

} // namespace ns3
