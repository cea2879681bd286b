// SPDX-License-Identifier: GPL-2.0-or-later

#include "gilbert-elliott-error-model.h"

#include "../common/markov-messages.h"
#include "../process/markov-stay-law.h"
#include "markov-process-follower.h"

#include "ns3/double.h"
#include "ns3/integer.h"
#include "ns3/log.h"
#include "ns3/markov-attribute-checker.h"
#include "ns3/markov-chain-value.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3
{

using namespace markov;
using namespace markov::internal;

NS_LOG_COMPONENT_DEFINE("GilbertElliottErrorModel");

NS_OBJECT_ENSURE_REGISTERED(GilbertElliottErrorModel);

namespace
{

/// Links are made at any time, and must not move the streams of what is made after them. A
/// constructor draws its stream before any attribute is set, and a factory passes it no argument.
bool g_isCreatingLink = false;

Ptr<UniformRandomVariable>
MakeUniform()
{
    return g_isCreatingLink
               ? CreateObjectWithAttributes<UniformRandomVariable>("Stream", IntegerValue(0))
               : CreateObject<UniformRandomVariable>();
}

Ptr<const AttributeChecker>
MakeProbabilityChecker(const std::string& name)
{
    return MakeNumberChecker(name, "a probability from 0 to 1", IsProbability);
}

/// Error rates of 0 and 1 mean the same in either unit.
void
RequireSameUnit(const MarkovProcess& process, bool judgesBits)
{
    const auto other = judgesBits ? MarkovProcess::Unit::PACKET : MarkovProcess::Unit::BIT;
    const auto rates = process.GetChain().GetErrorRates();
    if (process.GetUnit() == other &&
        std::any_of(rates.begin(), rates.end(), [](double rate) { return rate > 0 && rate < 1; }))
    {
        const char* unit = judgesBits ? "Packet" : "Bit";
        StopRun("the ErrorUnit of Process is ",
                unit,
                ", so it needs a packet model whose ErrorUnit is ",
                unit,
                " too");
    }
}

} // namespace

/// A TracedValue cannot say whether anyone listens, so this notes it.
class GilbertElliottErrorModel::StateAccessor : public TraceSourceAccessor
{
  public:
    bool ConnectWithoutContext(ObjectBase* object, const CallbackBase& callback) const override
    {
        return Note(object, m_inner->ConnectWithoutContext(object, callback));
    }

    bool Connect(ObjectBase* object,
                 std::string context,
                 const CallbackBase& callback) const override
    {
        return Note(object, m_inner->Connect(object, context, callback));
    }

    bool DisconnectWithoutContext(ObjectBase* object, const CallbackBase& callback) const override
    {
        return m_inner->DisconnectWithoutContext(object, callback);
    }

    bool Disconnect(ObjectBase* object,
                    std::string context,
                    const CallbackBase& callback) const override
    {
        return m_inner->Disconnect(object, context, callback);
    }

  private:
    static bool Note(ObjectBase* object, bool isConnected)
    {
        if (isConnected)
        {
            static_cast<GilbertElliottErrorModel*>(object)->m_isStateTraced = true;
        }
        return isConnected;
    }

    Ptr<const TraceSourceAccessor> m_inner{
        MakeTraceSourceAccessor(&GilbertElliottErrorModel::m_stateTrace)};
};

TypeId
GilbertElliottErrorModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::GilbertElliottErrorModel")
            .SetParent<ErrorModel>()
            .SetGroupName("MarkovLink")
            .AddTraceSource(
                "State",
                "Gives the old and the new state of the chain, as a traced value that begins at 0. "
                "The model schedules no events, so it reports changes when the next frame arrives. "
                "Changes that it jumps over, as in a long silence, are merged into one.",
                Create<StateAccessor>(),
                "ns3::TracedValueCallback::Uint32")
            .AddTraceSource("LinkFrame",
                            "Fires for each frame to which a link applies its chain, on a shared "
                            "medium, in a queue disc, or with several causes of loss. It gives the "
                            "sender, the receiver and whether the frame is corrupt.",
                            MakeTraceSourceAccessor(&GilbertElliottErrorModel::m_linkFrameTrace),
                            "ns3::GilbertElliottErrorModel::LinkFrameCallback");
    return tid;
}

TypeId
GilbertElliottErrorModel::AddChainAttributes(TypeId tid)
{
    using Self = GilbertElliottErrorModel;
    return tid
        .AddAttribute("GoodToBad",
                      "The probability, from 0 to 1, that a step leads from the good state (0) to "
                      "the bad state (1).",
                      DoubleValue(0),
                      ForAllLinks(MakeDoubleAccessor(&Self::SetProbability<&Self::m_goodToBad>,
                                                     &Self::GetNumber<&Self::m_goodToBad>)),
                      MakeProbabilityChecker("GoodToBad"))
        .AddAttribute("BadToGood",
                      "The probability, from 0 to 1, that a step leads from the bad state (1) to "
                      "the good state (0).",
                      DoubleValue(1),
                      ForAllLinks(MakeDoubleAccessor(&Self::SetProbability<&Self::m_badToGood>,
                                                     &Self::GetNumber<&Self::m_badToGood>)),
                      MakeProbabilityChecker("BadToGood"))
        .AddAttribute("GoodErrorRate",
                      "The probability, from 0 to 1, that a bit is wrong in the good state. For a "
                      "chain of packets, it is the probability that a packet is lost.",
                      DoubleValue(0),
                      ForAllLinks(MakeDoubleAccessor(&Self::SetProbability<&Self::m_goodErrorRate>,
                                                     &Self::GetNumber<&Self::m_goodErrorRate>)),
                      MakeProbabilityChecker("GoodErrorRate"))
        .AddAttribute("BadErrorRate",
                      "The probability, from 0 to 1, that a bit is wrong in the bad state. For a "
                      "chain of packets, it is the probability that a packet is lost.",
                      DoubleValue(1),
                      ForAllLinks(MakeDoubleAccessor(&Self::SetProbability<&Self::m_badErrorRate>,
                                                     &Self::GetNumber<&Self::m_badErrorRate>)),
                      MakeProbabilityChecker("BadErrorRate"))
        .AddAttribute(
            "Chain",
            "A chain of 1 to 256 states, such as 'transitions 0.99 0.01 / 0.2 0.8 errors 0 0.5': "
            "the rows of the transition matrix, and then each state's error rate. When set, it "
            "replaces GoodToBad, BadToGood, GoodErrorRate and BadErrorRate.",
            MarkovChainValue(),
            ForAllLinks(
                MakeAccessorHelper<MarkovChainValue>(&Self::SetGivenChain, &Self::GetGivenChain)),
            MakeMarkovChainChecker())
        .AddAttribute(
            "StepRate",
            "The steps that the chain takes in a simulated second, from 1e-9 to 1e15, whether or "
            "not anything is sent. This is the time clock. 0 selects the traffic clock, on which "
            "the chain takes one step for each bit or packet received.",
            DoubleValue(0),
            ForAllLinks(
                MakeDoubleAccessor(&Self::SetStepRate, &Self::GetNumber<&Self::m_stepRate>)),
            MakeNumberChecker("StepRate", "0, or from 1e-9 to 1e15", StepClock::IsStepRate))
        .AddAttribute("DataRate",
                      "On the time clock, the bit rate that gives a frame's airtime. 0 means the "
                      "sender's rate where that is known, and otherwise that a bit lasts one step. "
                      "A bit may last up to 1e8 steps.",
                      DataRateValue(DataRate(0)),
                      ForAllLinks(MakeDataRateAccessor(&Self::SetDataRate, &Self::GetDataRate)),
                      MakeBitRateChecker("DataRate"))
        .AddAttribute("InitialState",
                      "The state in which the chain starts, counted from 0; of two states, 0 is "
                      "good and 1 is bad. With -1, it is drawn from the stationary distribution.",
                      IntegerValue(-1),
                      ForAllLinks(MakeIntegerAccessor(&Self::m_initialState)),
                      MakeSignedChecker("InitialState", -1, MarkovChain::MAX_STATES - 1))
        .AddAttribute(
            "Stays",
            "The sojourn time of each state in seconds, as a number or a random variable, such as "
            "'15 / ns3::ExponentialRandomVariable[Mean=0.1]'. It implies the time clock. Without "
            "Chain, the good and the bad state alternate; with it, Chain gives the order of the "
            "states and their error rates.",
            StringValue(""),
            ForAllLinks(MakeStringAccessor(&Self::SetStays, &Self::GetStays)),
            MakeTextChecker("Stays",
                            "a duration for each state, separated by /",
                            StayLaw::CheckText))
        .AddAttribute("Process",
                      "A process that the model follows in place of a chain of its own, with the "
                      "error rates of the process's chain. Several models may share one. Chain, "
                      "Stays and Netem must then be empty.",
                      PointerValue(),
                      ForAllLinks(MakePointerAccessor(&Self::SetProcess, &Self::GetProcess)),
                      MakePointerChecker<MarkovProcess>());
}

GilbertElliottErrorModel::GilbertElliottErrorModel()
    : m_process(*this, RandomSource(MakeUniform()))
{
}

GilbertElliottErrorModel::~GilbertElliottErrorModel() = default;

Ptr<GilbertElliottErrorModel>
GilbertElliottErrorModel::CreateLink(ObjectFactory& factory)
{
    g_isCreatingLink = true;
    const auto link = factory.Create<GilbertElliottErrorModel>();
    g_isCreatingLink = false;
    return link;
}

void
GilbertElliottErrorModel::NotifyConstructionCompleted()
{
    m_guard.StopIfRefused();
    ErrorModel::NotifyConstructionCompleted();
}

int64_t
GilbertElliottErrorModel::AssignStreams(int64_t stream)
{
    NS_LOG_FUNCTION(this << stream);
    if (stream < -1)
    {
        StopRun("GilbertElliottErrorModel::AssignStreams: the stream is ",
                stream,
                " and must be at least -1");
    }
    m_process.SetStream(stream);
    if (m_follower)
    {
        m_follower->NoteStream(stream);
    }
    if (m_standIn)
    {
        m_standIn->NoteStream(stream);
    }
    return 1;
}

MarkovChain
GilbertElliottErrorModel::GetChain() const
{
    if (m_netem)
    {
        return m_netem->loss.chain;
    }
    if (const auto process = GetProcess())
    {
        return process->GetChain();
    }
    if (m_givenChain)
    {
        return m_givenChain->GetChain();
    }
    return MarkovChain::GilbertElliott(m_followsProcess ? 1 : m_goodToBad,
                                       m_followsProcess ? 1 : m_badToGood,
                                       m_goodErrorRate,
                                       m_badErrorRate);
}

std::optional<uint32_t>
GilbertElliottErrorModel::GetState() const
{
    const GilbertElliottErrorModel& latest = GetLatest();
    if (latest.m_process.IsStateStale())
    {
        WarnOnce(
            "stale state",
            "GetState() gives the state in which the last frame left the chain, and that is many "
            "sojourn times ago. For the state now, let the link follow a MarkovProcess; an 802.16 "
            "scheduler finds it in its claims after SetStateRates().");
    }
    return latest.m_followsProcess ? latest.m_follower->GetState() : latest.m_process.GetState();
}

uint64_t
GilbertElliottErrorModel::GetStepCount() const
{
    return GetLatest().m_process.GetStepCount();
}

void
GilbertElliottErrorModel::CheckAttributes() const
{
    if (!m_followsProcess)
    {
        m_process.Check(GetSettings());
        return;
    }
    if (m_netem)
    {
        StopRun("Netem is set together with Stays or Process, and one must be empty");
    }
    if (m_follower->given && (m_givenChain || !m_follower->stays.empty()))
    {
        StopRun("Process is set together with Chain or Stays; set those on the process");
    }
    if (m_follower->given)
    {
        RequireSameUnit(*m_follower->given, JudgesBits());
    }
    m_follower->Check({GetChain(), m_initialState, m_process.GetPeriodStart(), nullptr});
}

bool
GilbertElliottErrorModel::HasErrorInProcess(uint64_t units)
{
    if (m_process.TakeChange())
    {
        CheckAttributes();
        m_follower->Prepare(
            {GetChain(), m_initialState, m_process.GetPeriodStart(), m_process.GetUniform()});
    }
    return m_follower->HasError(units, JudgesBits() ? GetBitRate() : 0);
}

void
GilbertElliottErrorModel::NoteChange()
{
    m_process.NoteChange();
}

bool
GilbertElliottErrorModel::JudgeFrame(const Ptr<Packet>& /* packet */, uint32_t bytes)
{
    return Receive(JudgesBits() ? uint64_t{8} * bytes : 1);
}

const GilbertElliottErrorModel&
GilbertElliottErrorModel::GetLatest() const
{
    return m_standIn ? m_standIn->GetLatest() : *this;
}

GilbertElliottErrorModel*
GilbertElliottErrorModel::GetDeviceModel() const
{
    return m_deviceModel;
}

Ptr<const AttributeAccessor>
GilbertElliottErrorModel::ForAllLinks(Ptr<const AttributeAccessor> accessor)
{
    return MakeFunctionAccessor(
        [accessor](ObjectBase* object, const AttributeValue& value) {
            const auto* model = dynamic_cast<GilbertElliottErrorModel*>(object);
            if (model && model->m_standIn)
            {
                model->m_standIn->SetOnLinks(*ForAllLinks(accessor), value);
            }
            return accessor->Set(object, value);
        },
        [accessor](const ObjectBase* object, AttributeValue& value) {
            return accessor->Get(object, value);
        });
}

void
GilbertElliottErrorModel::DoReset()
{
    NS_LOG_FUNCTION(this);
    if (m_standIn)
    {
        m_standIn->Reset();
    }
    m_process.Reset();
    if (m_follower)
    {
        m_follower->Reset();
    }
    if (IsOnTimeClock())
    {
        m_process.OpenPeriod(Simulator::Now());
    }
}

LinkProcess::Settings
GilbertElliottErrorModel::GetSettings() const
{
    if (m_netem && m_givenChain)
    {
        StopRun("Chain and Netem are both set, and one must be empty");
    }
    if (m_netem && m_stepRate > 0)
    {
        NoteOnce("netem on the time clock",
                 "StepRate is set, so the chain of Netem steps with time, and its bursts are not "
                 "those of Linux. For a step with each packet, set StepRate to 0.");
    }
    const bool startsAsNetem = m_netem && m_initialState < 0;
    return {ChainTables::For(GetChain()),
            m_stepRate,
            GetBitRate(),
            startsAsNetem ? 0 : m_initialState,
            JudgesBits(),
            startsAsNetem && m_netem->loss.movesFirst};
}

void
GilbertElliottErrorModel::SetNetem(std::shared_ptr<const Netem> netem)
{
    m_netem = std::move(netem);
    DoReset();
}

void
GilbertElliottErrorModel::BeginChange()
{
    if (m_stepRate > 0 && !m_followsProcess)
    {
        m_process.ClosePeriod();
    }
    m_process.NoteChange();
}

void
GilbertElliottErrorModel::NoteState(uint32_t state)
{
    NS_LOG_DEBUG(this << " is in state " << state);
    if (&GetLatest() == this)
    {
        m_stateTrace = state;
    }
    for (Ptr<GilbertElliottErrorModel> above = m_deviceModel; above; above = above->m_deviceModel)
    {
        above->m_stateTrace = state;
    }
}

void
GilbertElliottErrorModel::NoteFrameRate(uint64_t bitRate)
{
    if (m_implied.dataRate && bitRate != 0 && bitRate != m_bitRate)
    {
        m_bitRate = bitRate;
        m_process.NoteBitRate(bitRate);
    }
    if (std::exchange(m_frameBitRate, bitRate) != bitRate && m_bitRate == 0)
    {
        m_process.NoteBitRate(bitRate);
    }
}

void
GilbertElliottErrorModel::NoteOverlap(uint64_t bits)
{
    if (std::exchange(m_hasWarnedOfOverlap, true))
    {
        return;
    }
    const std::string rate = m_bitRate == 0
                                 ? "not set, so one bit a step: " + FormatNumber(m_stepRate)
                                 : std::to_string(m_bitRate);
    WarnOnce(
        "overlap",
        "at ",
        Simulator::Now().As(Time::S),
        " a frame of ",
        bits / 8,
        " bytes overlaps the one before it. ",
        m_frameBitRate > 0 && (m_bitRate == 0 || m_implied.dataRate)
            ? "Do several senders share this chain?"
            : "Is DataRate (" + rate + "bps) too low?",
        " Such frames are treated as if sent one after the other, so the chain runs faster than "
        "StepRate.");
}

template <double GilbertElliottErrorModel::* member>
double
GilbertElliottErrorModel::GetNumber() const
{
    return this->*member;
}

template <double GilbertElliottErrorModel::* member>
void
GilbertElliottErrorModel::SetProbability(double probability)
{
    if (this->*member == probability)
    {
        return;
    }
    if (!m_givenChain && !m_netem && !GetProcess())
    {
        BeginChange();
    }
    else if (!std::exchange(m_hasWarnedOfChain, true))
    {
        Warn("GoodToBad, BadToGood, GoodErrorRate and BadErrorRate have no effect while Chain is "
             "set, or Netem or Process.");
    }
    this->*member = probability;
}

void
GilbertElliottErrorModel::SetStepRate(double stepRate)
{
    if (m_stepRate == stepRate)
    {
        return;
    }
    BeginChange();
    if (m_stepRate == 0 && !m_followsProcess)
    {
        m_process.OpenPeriod(Simulator::Now());
    }
    m_stepRate = stepRate;
}

DataRate
GilbertElliottErrorModel::GetDataRate() const
{
    return {m_bitRate};
}

void
GilbertElliottErrorModel::SetDataRate(DataRate rate)
{
    m_implied.dataRate = false;
    if (m_bitRate != rate.GetBitRate())
    {
        m_bitRate = rate.GetBitRate();
        NoteChange();
    }
}

std::optional<MarkovChain>
GilbertElliottErrorModel::GetGivenChain() const
{
    return m_givenChain ? std::optional(m_givenChain->GetChain()) : std::nullopt;
}

void
GilbertElliottErrorModel::SetGivenChain(std::optional<MarkovChain> chain)
{
    if (chain != GetGivenChain())
    {
        BeginChange();
        m_givenChain = chain ? ChainTables::For(*chain) : nullptr;
    }
}

std::string
GilbertElliottErrorModel::GetStays() const
{
    return m_follower ? m_follower->stays : "";
}

void
GilbertElliottErrorModel::SetStays(std::string stays)
{
    Follow(stays, GetProcess());
}

Ptr<MarkovProcess>
GilbertElliottErrorModel::GetProcess() const
{
    return m_follower ? m_follower->given : nullptr;
}

void
GilbertElliottErrorModel::SetProcess(Ptr<MarkovProcess> process)
{
    Follow(GetStays(), process);
}

void
GilbertElliottErrorModel::Follow(const std::string& stays, Ptr<MarkovProcess> process)
{
    if (stays == GetStays() && process == GetProcess())
    {
        return;
    }
    if (!m_follower)
    {
        m_follower = std::make_unique<ProcessFollower>(static_cast<LinkProcess::Owner&>(*this));
    }
    m_follower->stays = stays;
    m_follower->given = process;
    m_follower->seedsGiven = false;
    m_followsProcess = process || !stays.empty();
    m_process.Reset();
    m_process.OpenPeriod(Simulator::Now());
}

} // namespace ns3
