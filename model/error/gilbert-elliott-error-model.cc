// SPDX-License-Identifier: GPL-2.0-or-later

#include "gilbert-elliott-error-model.h"

#include "markov-chain-value.h"

#include "ns3/double.h"
#include "ns3/integer.h"
#include "ns3/markov-attribute-checker.h"
#include "ns3/simulator.h"

#include <iostream>

namespace ns3
{

using namespace markov;
using namespace markov::internal;

NS_OBJECT_ENSURE_REGISTERED(GilbertElliottErrorModel);

namespace
{

Ptr<const AttributeChecker>
MakeProbabilityChecker(const std::string& name)
{
    return MakeNumberChecker(name, "a probability from 0 to 1", IsProbability);
}

bool
IsStepRate(double rate)
{
    return rate == 0 || (rate >= StepClock::MIN_STEP_RATE && rate <= StepClock::MAX_STEP_RATE);
}

} // namespace

TypeId
GilbertElliottErrorModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::GilbertElliottErrorModel")
            .SetParent<ErrorModel>()
            .SetGroupName("MarkovLink")
            .AddTraceSource("State",
                            "The chain's state. Changes are reported when a frame is judged, and "
                            "those that the model jumps over are merged into one.",
                            MakeTraceSourceAccessor(&GilbertElliottErrorModel::m_stateTrace),
                            "ns3::TracedValueCallback::Uint32");
    return tid;
}

TypeId
GilbertElliottErrorModel::AddChainAttributes(TypeId tid)
{
    using Self = GilbertElliottErrorModel;
    return tid
        .AddAttribute("GoodToBad",
                      "The probability that a step leads from the good state to the bad one.",
                      DoubleValue(0),
                      MakeDoubleAccessor(&Self::SetTransition<&Self::m_goodToBad>,
                                         &Self::GetNumber<&Self::m_goodToBad>),
                      MakeProbabilityChecker("GoodToBad"))
        .AddAttribute("BadToGood",
                      "The probability that a step leads from the bad state to the good one.",
                      DoubleValue(1),
                      MakeDoubleAccessor(&Self::SetTransition<&Self::m_badToGood>,
                                         &Self::GetNumber<&Self::m_badToGood>),
                      MakeProbabilityChecker("BadToGood"))
        .AddAttribute("GoodErrorRate",
                      "The probability that a unit is wrong in the good state.",
                      DoubleValue(0),
                      MakeDoubleAccessor(&Self::SetErrorRate<&Self::m_goodErrorRate>,
                                         &Self::GetNumber<&Self::m_goodErrorRate>),
                      MakeProbabilityChecker("GoodErrorRate"))
        .AddAttribute("BadErrorRate",
                      "The probability that a unit is wrong in the bad state.",
                      DoubleValue(1),
                      MakeDoubleAccessor(&Self::SetErrorRate<&Self::m_badErrorRate>,
                                         &Self::GetNumber<&Self::m_badErrorRate>),
                      MakeProbabilityChecker("BadErrorRate"))
        .AddAttribute(
            "Chain",
            "A chain of 1 to 256 states, such as 'transitions 0.99 0.01 / 0.2 0.8 errors "
            "0 0.5'. When set, it replaces the four two-state attributes.",
            MarkovChainValue(),
            MakeAccessorHelper<MarkovChainValue>(&Self::SetGivenChain, &Self::GetGivenChain),
            MakeMarkovChainChecker())
        .AddAttribute("StepRate",
                      "Steps a simulated second, whether or not anything is sent. With 0, the "
                      "chain takes one step for each unit received.",
                      DoubleValue(0),
                      MakeDoubleAccessor(&Self::SetStepRate, &Self::GetNumber<&Self::m_stepRate>),
                      MakeNumberChecker("StepRate", "0, or from 1e-9 to 1e15", IsStepRate))
        .AddAttribute("DataRate",
                      "With a StepRate, the rate that gives a frame's airtime. 0 means one bit a "
                      "step.",
                      DataRateValue(DataRate(0)),
                      MakeDataRateAccessor(&Self::SetDataRate, &Self::GetDataRate),
                      MakeBitRateChecker("DataRate"))
        .AddAttribute("InitialState",
                      "The state in which the chain starts; 0 is good and 1 is bad. With -1, it is "
                      "drawn from the stationary distribution.",
                      IntegerValue(-1),
                      MakeIntegerAccessor(&Self::m_initialState),
                      MakeSignedChecker("InitialState", -1, MarkovChain::MAX_STATES - 1));
}

GilbertElliottErrorModel::GilbertElliottErrorModel()
    : m_walker(RandomSource(CreateObject<UniformRandomVariable>()),
               [this](uint32_t state) { m_stateTrace = state; }),
      m_refusalsBeforeConstruction(CountRefusedAttributes())
{
}

void
GilbertElliottErrorModel::NotifyConstructionCompleted()
{
    // ns-3 skips a refused value that came from the environment, and would run on without it.
    if (CountRefusedAttributes() != m_refusalsBeforeConstruction)
    {
        NS_FATAL_ERROR("markov-link: NS_ATTRIBUTE_DEFAULT holds the value refused above");
    }
    ErrorModel::NotifyConstructionCompleted();
}

int64_t
GilbertElliottErrorModel::AssignStreams(int64_t stream)
{
    if (stream < -1)
    {
        NS_FATAL_ERROR("markov-link: the stream is " << stream << " and must be at least -1");
    }
    m_walker.GetRandom().GetUniform()->SetStream(stream);
    NoteChange();
    return 1;
}

MarkovChain
GilbertElliottErrorModel::GetChain() const
{
    return m_givenChain ? m_givenChain->GetChain()
                        : MarkovChain::GilbertElliott(m_goodToBad,
                                                      m_badToGood,
                                                      m_goodErrorRate,
                                                      m_badErrorRate);
}

std::optional<uint32_t>
GilbertElliottErrorModel::GetState() const
{
    return m_hasStarted ? std::optional(m_walker.GetState()) : std::nullopt;
}

uint64_t
GilbertElliottErrorModel::GetStepCount() const
{
    return m_hasStarted ? m_walker.GetStepCount() + m_creditGranted - m_credit : 0;
}

void
GilbertElliottErrorModel::CheckAttributes() const
{
    const auto tables = FindTables();
    const auto states = static_cast<int32_t>(tables->GetChain().GetNStates());
    if (MustStart(tables->GetChain()))
    {
        if (m_initialState >= states)
        {
            NS_FATAL_ERROR("markov-link: InitialState is "
                           << m_initialState << " and must be -1, or a state from 0 to "
                           << states - 1);
        }
        try
        {
            if (m_initialState < 0)
            {
                tables->GetStationary();
            }
        }
        catch (const std::invalid_argument& error)
        {
            NS_FATAL_ERROR("markov-link: InitialState is -1 and must be a state from 0 to "
                           << states - 1 << ": " << error.what());
        }
    }

    const auto bitRate = static_cast<double>(m_dataRate.GetBitRate());
    if (JudgesBits() && bitRate > 0 && m_stepRate > bitRate * StepClock::MAX_STEPS_PER_BIT)
    {
        NS_FATAL_ERROR("markov-link: StepRate is " << m_stepRate << " and must be at most "
                                                   << StepClock::MAX_STEPS_PER_BIT
                                                   << " times DataRate, which is " << m_dataRate);
    }
    if (m_stepRate > 0 && Time::GetResolution() < Time::S)
    {
        NS_FATAL_ERROR("markov-link: StepRate needs a time resolution of a second or finer");
    }
}

void
GilbertElliottErrorModel::NoteChange()
{
    SettleCredit();
    m_clockInUse = Clock::UNDECIDED;
}

void
GilbertElliottErrorModel::DoReset()
{
    m_hasStarted = false;
    RestartClock();
}

bool
GilbertElliottErrorModel::PlaceAndJudge(uint64_t units)
{
    while (m_clockInUse == Clock::UNDECIDED)
    {
        ApplyChanges();
    }

    if (m_clockInUse == Clock::TRAFFIC)
    {
        SettleCredit();
        const bool hasError = WalkThrough(0, {units});
        if (m_clockInUse == Clock::TRAFFIC) // unless a callback has changed something
        {
            m_credit = m_creditGranted = m_walker.GetCleanPassLimit();
        }
        return hasError;
    }

    const int64_t now = Simulator::Now().GetTimeStep();
    if (m_clock.IsFarBehind(now))
    {
        AdvanceTo(now - m_clock.GetLongestAdvance());
    }
    const auto place = m_placesBits ? m_clock.PlaceBits(now, units) : m_clock.PlaceInstant(now);
    if (place.overlaps && !m_hasWarned)
    {
        WarnOfOverlap(units);
    }
    return !m_walker.TryCleanPass(place.idleSteps + place.frame.StepOf(units), units) &&
           WalkThrough(place.idleSteps, place.frame);
}

bool
GilbertElliottErrorModel::WalkThrough(uint64_t idleSteps, const FrameSteps& frame)
{
    m_isWalking = true;
    m_walker.Skip(idleSteps);
    const bool hasError = Judge(m_walker, frame);
    m_isWalking = false;
    return hasError && IsEnabled(); // asked last, since the call costs more than the fast path
}

void
GilbertElliottErrorModel::SettleCredit()
{
    const uint64_t passed = m_creditGranted - m_credit;
    m_walker.TryCleanPass(passed, passed);
    m_credit = m_creditGranted = 0;
}

void
GilbertElliottErrorModel::ApplyChanges()
{
    auto tables = FindTables(); // held, so that the check's work on them is kept
    CheckAttributes();

    m_clockInUse = m_stepRate > 0 ? Clock::TIME : Clock::TRAFFIC;
    m_placesBits = JudgesBits();
    if (m_clockInUse == Clock::TIME)
    {
        if (std::exchange(m_mustRestartClock, false))
        {
            m_clock.Start(m_stepRate, Seconds(1).GetTimeStep(), m_lastChange.GetTimeStep());
        }
        m_clock.SetDataRate(m_placesBits ? m_dataRate.GetBitRate() : 0);
    }

    if (!MustStart(tables->GetChain()))
    {
        m_walker.ChangeChain(std::move(tables));
        return;
    }
    const uint32_t state =
        m_initialState >= 0 ? m_initialState : m_walker.GetRandom().Pick(tables->GetStationary());
    m_hasStarted = true;
    m_isWalking = true;
    m_walker.Start(std::move(tables), state);
    m_isWalking = false;
}

std::shared_ptr<ChainTables>
GilbertElliottErrorModel::FindTables() const
{
    return ChainTables::For(GetChain());
}

bool
GilbertElliottErrorModel::MustStart(const MarkovChain& chain) const
{
    return !m_hasStarted || chain.GetNStates() != m_walker.GetTables()->GetChain().GetNStates();
}

void
GilbertElliottErrorModel::CatchUp()
{
    if (m_stepRate == 0 || Simulator::Now() <= m_lastChange)
    {
        return;
    }
    if (!m_isWalking)
    {
        while (m_clockInUse == Clock::UNDECIDED)
        {
            ApplyChanges();
        }
        AdvanceTo(Simulator::Now().GetTimeStep());
    }
    m_lastChange = Simulator::Now();
}

void
GilbertElliottErrorModel::AdvanceTo(int64_t tick)
{
    m_isWalking = true;
    while (m_clock.IsBehind(tick))
    {
        m_walker.Skip(m_clock.AdvanceToward(tick));
    }
    m_isWalking = false;
}

void
GilbertElliottErrorModel::RestartClock()
{
    if (m_stepRate > 0)
    {
        m_lastChange = Simulator::Now();
    }
    m_mustRestartClock = true;
    NoteChange();
}

void
GilbertElliottErrorModel::WarnOfOverlap(uint64_t bits)
{
    // Not a log message, since optimised builds drop those.
    m_hasWarned = true;
    std::cerr << "markov-link: warning: at " << Simulator::Now().As(Time::S) << " a frame of "
              << bits / 8 << " bytes overlaps the one before it. Is DataRate ("
              << (m_dataRate.GetBitRate() == 0
                      ? "not set, so one bit a step: " + FormatNumber(m_stepRate)
                      : std::to_string(m_dataRate.GetBitRate()))
              << "bps) too low? Such frames are judged as if sent one after the other, so the "
                 "chain runs faster than StepRate. This model will not warn again."
              << std::endl;
}

template <double GilbertElliottErrorModel::*member>
double
GilbertElliottErrorModel::GetNumber() const
{
    return this->*member;
}

template <double GilbertElliottErrorModel::*member>
void
GilbertElliottErrorModel::SetTransition(double probability)
{
    if (this->*member != probability)
    {
        CatchUp();
        this->*member = probability;
        NoteChange();
    }
}

template <double GilbertElliottErrorModel::*member>
void
GilbertElliottErrorModel::SetErrorRate(double probability)
{
    if (this->*member != probability)
    {
        this->*member = probability;
        NoteChange();
    }
}

void
GilbertElliottErrorModel::SetStepRate(double stepRate)
{
    if (m_stepRate != stepRate)
    {
        CatchUp();
        m_stepRate = stepRate;
        RestartClock();
    }
}

DataRate
GilbertElliottErrorModel::GetDataRate() const
{
    return m_dataRate;
}

void
GilbertElliottErrorModel::SetDataRate(DataRate rate)
{
    if (m_dataRate != rate)
    {
        m_dataRate = rate;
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
    if (chain == GetGivenChain())
    {
        return;
    }
    if (!chain || chain->GetTransitions() != GetChain().GetTransitions())
    {
        CatchUp();
    }
    m_givenChain = chain ? ChainTables::For(*chain) : nullptr;
    NoteChange();
}

} // namespace ns3
