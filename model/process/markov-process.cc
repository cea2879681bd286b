// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-process.h"

#include "../common/markov-messages.h"
#include "../common/markov-streams.h"
#include "markov-background-events.h"
#include "markov-state-path.h"

#include "ns3/double.h"
#include "ns3/integer.h"
#include "ns3/log.h"
#include "ns3/markov-chain-value.h"
#include "ns3/markov-step-clock.h"
#include "ns3/simulator.h"

namespace ns3
{

using namespace markov;
using namespace markov::internal;

NS_LOG_COMPONENT_DEFINE("MarkovProcess");

NS_OBJECT_ENSURE_REGISTERED(MarkovProcess);

TypeId
MarkovProcess::GetTypeId()
{
    using Self = MarkovProcess;
    const auto ofPath = [](Ptr<const AttributeAccessor> member) {
        return MakeFunctionAccessor(
            [member](ObjectBase* object, const AttributeValue& value) {
                static_cast<Self*>(object)->BeginChange();
                static_cast<Self*>(object)->m_law = nullptr;
                return member->Set(object, value);
            },
            [member](const ObjectBase* object, AttributeValue& value) {
                return member->Get(object, value);
            });
    };
    static TypeId tid =
        TypeId("ns3::MarkovProcess")
            .SetParent<Object>()
            .SetGroupName("MarkovLink")
            .AddConstructor<Self>()
            .AddAttribute(
                "Chain",
                "A chain of 1 to 256 states, such as 'transitions 0.99 0.01 / 0.2 0.8 errors 0 "
                "0.5': the rows of the transition matrix, and then each state's error rate. With "
                "Stays, the transitions give only the order of the states.",
                MarkovChainValue(),
                ofPath(MakeAccessorHelper<MarkovChainValue>(&Self::m_chain)),
                MakeMarkovChainChecker())
            .AddAttribute(
                "StepRate",
                "The steps that Chain takes in a simulated second, from 1e-9 to 1e15. It is needed "
                "unless Stays is set, and not used if it is. 0 means that it is not set.",
                DoubleValue(0),
                ofPath(MakeDoubleAccessor(&Self::m_stepRate)),
                MakeNumberChecker("StepRate", "0, or from 1e-9 to 1e15", StepClock::IsStepRate))
            .AddAttribute("Stays",
                          "The sojourn time of each state in seconds, as a number or a random "
                          "variable, such as '15 / ns3::ExponentialRandomVariable[Mean=0.1]'. "
                          "Without Chain, two states alternate.",
                          StringValue(""),
                          ofPath(MakeStringAccessor(&Self::m_stays)),
                          MakeTextChecker("Stays",
                                          "a duration for each state, separated by /",
                                          StayLaw::CheckText))
            .AddAttribute("InitialState",
                          "The state, counted from 0, that begins a whole sojourn time at time 0. "
                          "With -1, the process is in its steady state from the start.",
                          IntegerValue(-1),
                          ofPath(MakeIntegerAccessor(&Self::m_initialState)),
                          MakeSignedChecker("InitialState", -1, MarkovChain::MAX_STATES - 1))
            .AddAttribute("Phase",
                          "How long before time 0 the process began in InitialState, which must be "
                          "set. If the time is negative, the process first waits in that state for "
                          "so long. It may be up to 4e9 s either way.",
                          TimeValue(Time(0)),
                          ofPath(MakeTimeAccessor(&Self::m_phase)),
                          MakeDurationChecker("Phase", -4e9, 4e9))
            .AddAttribute("ErrorUnit",
                          "What the error rates of Chain apply to: Bit or Packet. With Unset, the "
                          "error model that follows the process decides. "
                          "GilbertElliottHelper::MakeProcess() sets it to suit the helper's chain.",
                          EnumValue(AsEnumArgument(Unit::UNSET)),
                          MakeChoiceAccessor(&Self::m_unit),
                          MakeChoiceChecker<Unit>("ErrorUnit", {"Unset", "Bit", "Packet"}))
            .AddTraceSource("State",
                            "Gives the old and the new state, at the time of each change.",
                            MakeTraceSourceAccessor(&Self::m_stateTrace),
                            "ns3::TracedValueCallback::Uint32");
    return tid;
}

MarkovProcess::MarkovProcess()
    : MarkovProcess(NameStream(-1))
{
}

MarkovProcess::MarkovProcess(std::string stream)
    : m_stream(std::move(stream))
{
    m_stateTrace.owner = this;
}

void
MarkovProcess::NotifyConstructionCompleted()
{
    m_guard.StopIfRefused();
    Object::NotifyConstructionCompleted();
}

uint32_t
MarkovProcess::GetState() const
{
    return GetPath().Advance(Simulator::Now().GetTimeStep()).state;
}

Time
MarkovProcess::GetStayEnd() const
{
    return Time(GetPath().Advance(Simulator::Now().GetTimeStep()).end);
}

MarkovChain
MarkovProcess::GetChain() const
{
    return m_chain ? *m_chain : MarkovChain::GilbertElliott(1, 1, 0, 1);
}

MarkovProcess::Unit
MarkovProcess::GetUnit() const
{
    return m_unit;
}

int64_t
MarkovProcess::AssignStreams(int64_t stream)
{
    NS_LOG_FUNCTION(this << stream);
    if (stream < -1)
    {
        StopRun("MarkovProcess::AssignStreams: the stream is ", stream, " and must be at least -1");
    }
    BeginChange();
    m_stream = NameStream(stream);
    return 1;
}

void
MarkovProcess::CheckAttributes() const
{
    if (m_law)
    {
        return;
    }
    if (!m_chain && m_stays.empty())
    {
        StopRun("a process needs Stays, or Chain and StepRate, and has neither");
    }
    if (!m_phase.IsZero() && m_initialState < 0)
    {
        StopRun("Phase is ", m_phase.As(Time::S), " and needs an InitialState to count from");
    }
    try
    {
        m_law = std::make_shared<PathLaw>(GetChain(), m_stepRate, m_stays, m_initialState);
    }
    catch (const std::invalid_argument& error)
    {
        StopRun(error.what());
    }
}

Ptr<MarkovProcess>
MarkovProcess::Branch(const std::string& name) const
{
    CheckAttributes();
    const auto branch = CopyObject(Ptr<const MarkovProcess>(this));
    branch->m_stream += ", " + name;
    branch->m_path = nullptr;
    branch->m_stateTrace = {{}, PeekPointer(branch)};
    return branch;
}

bool
MarkovProcess::IsInUse() const
{
    return m_path && !Simulator::Now().IsZero();
}

const std::string&
MarkovProcess::GetStreamName() const
{
    return m_stream;
}

const PathLaw&
MarkovProcess::GetLaw() const
{
    CheckAttributes();
    return *m_law;
}

StatePath&
MarkovProcess::GetPath() const
{
    if (!m_path)
    {
        CheckAttributes();
        m_path = std::make_shared<StatePath>(m_law, m_stream, -m_phase.GetTimeStep());
    }
    return *m_path;
}

void
MarkovProcess::BeginChange()
{
    if (IsInUse())
    {
        StopRun("the attributes and the stream of a MarkovProcess cannot change once it is in use, "
                "since they fix its whole path. Make a new process, or give its chain more states");
    }
    m_path = nullptr;
    if (!m_stateTrace.IsEmpty())
    {
        Watch();
    }
}

void
MarkovProcess::Watch()
{
    ScheduleInBackground(Simulator::Now().GetTimeStep(), [self = Ptr(this), watch = ++m_watch] {
        self->Report(watch, std::nullopt);
    });
}

void
MarkovProcess::Report(uint32_t watch, std::optional<uint32_t> last)
{
    if (watch != m_watch || m_stateTrace.IsEmpty())
    {
        return;
    }
    const StatePath::Stay stay = GetPath().Advance(Simulator::Now().GetTimeStep());
    if (stay.end != StatePath::NEVER)
    {
        ScheduleInBackground(stay.end,
                             [self = Ptr(this), watch, stay] { self->Report(watch, stay.state); });
    }
    if (last && *last != stay.state)
    {
        NS_LOG_INFO(this << " goes from state " << *last << " to " << stay.state);
        m_stateTrace(*last, stay.state);
    }
}

void
MarkovProcess::StateTrace::ConnectWithoutContext(const CallbackBase& callback)
{
    if (IsEmpty())
    {
        owner->Watch();
    }
    TracedCallback::ConnectWithoutContext(callback);
}

void
MarkovProcess::StateTrace::Connect(const CallbackBase& callback, std::string path)
{
    if (IsEmpty())
    {
        owner->Watch();
    }
    TracedCallback::Connect(callback, path);
}

} // namespace ns3
