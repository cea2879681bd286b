// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-link-process.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

#include <cmath>
#include <stdexcept>

namespace ns3::markov::internal
{

NS_LOG_COMPONENT_DEFINE("MarkovLinkProcess");

namespace
{

/// Past periods are kept for as long as a frame of 64 KiB could reach back into them.
constexpr double LONGEST_FRAME_BITS = 8 * 65536;
constexpr std::size_t MOST_PAST_PERIODS = 4096;

/// @return the airtime of one unit, which only bits on the time clock have
double
GetTicksPerUnit(const LinkProcess::Settings& settings)
{
    if (!settings.judgesBits || settings.stepRate == 0)
    {
        return 0;
    }
    return static_cast<double>(Seconds(1).GetTimeStep()) /
           (settings.bitRate == 0 ? settings.stepRate : static_cast<double>(settings.bitRate));
}

} // namespace

LinkProcess::LinkProcess(Owner& owner, RandomSource random)
    : m_walker(std::move(random), [&owner](uint32_t state) { owner.NoteState(state); }),
      m_owner(owner)
{
}

bool
LinkProcess::HasError(uint64_t units)
{
    m_isWalking = true;
    bool hasError = false;
    if (m_hasChanged)
    {
        hasError = HasErrorAfterChange(units);
    }
    else if (!m_usesTimeClock)
    {
        hasError = JudgeOnTrafficClock(units);
    }
    else
    {
        const int64_t now = Simulator::Now().GetTimeStep();
        CheckForOverlap(now, units);
        hasError = JudgeOnTimeClock(now, {0, units});
    }
    m_isWalking = false;
    return hasError;
}

bool
LinkProcess::HasErrorAfterChange(uint64_t units)
{
    // What a callback changes from here on applies to the next frame.
    m_hasChanged = false;
    const Settings present = m_owner.GetSettings();
    const int64_t since = m_periodStart.GetTimeStep();

    Remainder frame{0, units};
    bool hasError = false;
    for (auto periods = m_pastPeriods.size(); periods > 0 && !m_pastPeriods.empty(); --periods)
    {
        hasError = FinishPeriod(present, frame) || hasError;
    }
    Activate(present, since);
    if (!m_usesTimeClock)
    {
        return JudgeOnTrafficClock(units);
    }
    const int64_t now = Simulator::Now().GetTimeStep();
    CheckForOverlap(now, units);
    return JudgeOnTimeClock(now, frame) || hasError;
}

bool
LinkProcess::FinishPeriod(const Settings& present, Remainder& frame)
{
    Period period = std::move(m_pastPeriods.front());
    m_pastPeriods.erase(m_pastPeriods.begin());
    // These describe the frame, not the channel.
    period.settings.bitRate = present.bitRate;
    period.settings.judgesBits = present.judgesBits;
    Activate(period.settings, period.start);
    m_clockRunsOnFrom = period.end;

    const int64_t now = Simulator::Now().GetTimeStep();
    const double ticksPerUnit = GetTicksPerUnit(present);
    const double unitsAfter = ticksPerUnit > 0 && period.end <= now
                                  ? std::round(static_cast<double>(now - period.end) / ticksPerUnit)
                                  : HUGE_VAL;
    if (unitsAfter >= static_cast<double>(frame.units))
    {
        if (frame.firstUnit == 0)
        {
            AdvanceTo(period.end);
        }
        return false;
    }
    const Remainder part{frame.firstUnit, frame.units - static_cast<uint64_t>(unitsAfter)};
    frame = {part.firstUnit + part.units, frame.units - part.units};
    const int64_t partEnd = now - std::llround(unitsAfter * ticksPerUnit);
    return JudgeOnTimeClock(std::max(partEnd, m_clock.GetTick()), part);
}

void
LinkProcess::ClosePeriod()
{
    const Time now = Simulator::Now();
    if (now > m_periodStart)
    {
        m_pastPeriods.push_back(
            {m_owner.GetSettings(), m_periodStart.GetTimeStep(), now.GetTimeStep()});
    }
    m_periodStart = now;
    NoteChange();
    if (m_isWalking || m_pastPeriods.empty())
    {
        return;
    }

    m_isWalking = true;
    const Settings latest = m_pastPeriods.back().settings;
    const double reach = LONGEST_FRAME_BITS * GetTicksPerUnit(latest);
    while (m_pastPeriods.size() > MOST_PAST_PERIODS ||
           (!m_pastPeriods.empty() &&
            static_cast<double>(now.GetTimeStep() - m_pastPeriods.front().end) > reach))
    {
        Remainder noFrame{0, 0};
        FinishPeriod(latest, noFrame);
    }
    m_isWalking = false;
}

void
LinkProcess::OpenPeriod()
{
    m_periodStart = Simulator::Now();
    m_lastFrameEnd.reset();
    NoteChange();
}

void
LinkProcess::NoteChange()
{
    SettleCredit();
    m_hasChanged = true;
}

void
LinkProcess::Reset()
{
    m_hasStarted = false;
    m_pastPeriods.clear();
    NoteChange();
}

void
LinkProcess::Check(const Settings& settings) const
{
    const auto states = static_cast<int32_t>(settings.tables->GetChain().GetNStates());
    if (MustStart(settings) && settings.initialState >= states)
    {
        NS_FATAL_ERROR("markov-link: InitialState is " << settings.initialState
                                                       << " and must be -1, or a state from 0 to "
                                                       << states - 1);
    }
    try
    {
        if (MustStart(settings) && settings.initialState < 0)
        {
            settings.tables->GetStationary();
        }
    }
    catch (const std::invalid_argument& error)
    {
        NS_FATAL_ERROR("markov-link: InitialState is -1 and must be a state from 0 to "
                       << states - 1 << ": " << error.what());
    }

    const auto bitRate = static_cast<double>(settings.bitRate);
    if (settings.judgesBits && bitRate > 0 &&
        settings.stepRate > bitRate * StepClock::MAX_STEPS_PER_BIT)
    {
        NS_FATAL_ERROR("markov-link: StepRate is " << settings.stepRate << " and must be at most "
                                                   << StepClock::MAX_STEPS_PER_BIT
                                                   << " times DataRate, which is "
                                                   << settings.bitRate << "bps");
    }
    if (settings.stepRate > 0 && Time::GetResolution() < Time::S)
    {
        NS_FATAL_ERROR("markov-link: StepRate needs a time resolution of a second or finer");
    }
}

void
LinkProcess::SetStream(int64_t stream)
{
    m_walker.GetRandom().GetUniform()->SetStream(stream);
    NoteChange(); // which drops the countdowns from the old stream
}

std::optional<uint32_t>
LinkProcess::GetState() const
{
    return m_hasStarted ? std::optional(m_walker.GetState()) : std::nullopt;
}

uint64_t
LinkProcess::GetStepCount() const
{
    return m_hasStarted ? m_walker.GetStepCount() + m_creditGranted - m_credit : 0;
}

void
LinkProcess::Activate(const Settings& settings, int64_t since)
{
    Check(settings);
    const bool mustStart = MustStart(settings);
    const bool keepsClock = m_hasStarted && m_usesTimeClock && since == m_clockRunsOnFrom &&
                            settings.stepRate == m_clock.GetStepRate();
    m_clockRunsOnFrom = since;
    m_usesTimeClock = settings.stepRate > 0;
    m_judgesBits = settings.judgesBits;
    m_ticksPerUnit = GetTicksPerUnit(settings);
    if (m_usesTimeClock)
    {
        if (!keepsClock)
        {
            m_clock.Start(settings.stepRate, Seconds(1).GetTimeStep(), since);
        }
        m_clock.SetDataRate(settings.judgesBits ? settings.bitRate : 0);
    }

    if (!mustStart)
    {
        m_walker.ChangeChain(settings.tables);
        return;
    }
    const uint32_t state = settings.initialState >= 0
                               ? settings.initialState
                               : m_walker.GetRandom().Pick(settings.tables->GetStationary());
    NS_LOG_DEBUG(this << " starts in state " << state << " at step rate " << settings.stepRate);
    m_hasStarted = true;
    m_walker.Start(settings.tables, state);
}

bool
LinkProcess::MustStart(const Settings& settings) const
{
    return !m_hasStarted ||
           settings.tables->GetStates().size() != m_walker.GetTables()->GetStates().size();
}

bool
LinkProcess::JudgeOnTrafficClock(uint64_t units)
{
    SettleCredit();
    const bool hasError = m_owner.Judge(m_walker, {units}, 0);
    if (!m_hasChanged)
    {
        m_credit = m_creditGranted = m_walker.GetCleanPassLimit();
    }
    return hasError;
}

inline bool
LinkProcess::JudgeOnTimeClock(int64_t end, Remainder part)
{
    if (m_clock.IsFarBehind(end))
    {
        AdvanceTo(end - m_clock.GetLongestAdvance());
    }
    const auto place =
        m_judgesBits ? m_clock.PlaceBits(end, part.units) : m_clock.PlaceInstant(end);
    if (m_walker.TryCleanPass(place.idleSteps + place.frame.StepOf(part.units), part.units))
    {
        return false;
    }
    m_walker.Skip(place.idleSteps);
    return m_owner.Judge(m_walker, place.frame, part.firstUnit);
}

void
LinkProcess::AdvanceTo(int64_t tick)
{
    while (m_clock.GetTick() < tick)
    {
        m_walker.Skip(m_clock.AdvanceToward(tick));
    }
}

inline void
LinkProcess::CheckForOverlap(int64_t now, uint64_t units)
{
    // ns-3 rounds airtimes to a tick, so frames that follow one another may overlap by one.
    constexpr double ROUNDING = 1.001;
    if (now < m_clock.GetTick())
    {
        NS_FATAL_ERROR("markov-link: simulated time has gone back. To use an error model in "
                       "another simulation, call its Reset() after Simulator::Destroy()");
    }
    const double airtime = static_cast<double>(static_cast<int64_t>(units)) * m_ticksPerUnit;
    if (m_lastFrameEnd && static_cast<double>(now - *m_lastFrameEnd) + ROUNDING < airtime)
    {
        m_owner.NoteOverlap(units);
    }
    m_lastFrameEnd = now;
}

void
LinkProcess::SettleCredit()
{
    const uint64_t passed = m_creditGranted - m_credit;
    m_walker.TryCleanPass(passed, passed);
    m_credit = m_creditGranted = 0;
}

} // namespace ns3::markov::internal
