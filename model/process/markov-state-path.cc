// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-state-path.h"

#include "../common/markov-messages.h"
#include "../common/markov-streams.h"
#include "../common/markov-ticks.h"

#include <algorithm>

namespace ns3::markov::internal
{

namespace
{

constexpr uint32_t MOST_STAYS_A_TICK = 100000;

/// They take about five seconds.
constexpr uint64_t STAYS_OF_A_LONG_WALK = 100000000;

} // namespace

StatePath::StatePath(std::shared_ptr<const PathLaw> law, std::string stream, int64_t origin)
    : m_ticksPerSecond(GetTicksPerSecond()),
      m_law(std::move(law)),
      m_origin(origin),
      m_stream(std::move(stream))
{
    Start();
}

void
StatePath::Start()
{
    m_random = RandomSource(MakeDerivedUniform("path of " + m_stream));
    m_variables.clear();
    for (const auto& law : m_law->stays)
    {
        m_variables.push_back(
            law->MakeVariable(Join("stays in ", m_variables.size(), " of ", m_stream)));
    }
    m_past.clear();
    m_forgottenUpTo = INT64_MIN;
    m_present.end = m_origin;
    m_carry = 0;

    // A geometric stay has no memory, so what is left of it is a whole one.
    const uint32_t state = m_random.Pick(m_law->start);
    const bool isUnderWay = m_law->startsSteady && !m_law->stays.empty() &&
                            m_law->tables->GetStates()[state].exitProbability > 0;
    Extend(state,
           isUnderWay ? m_law->stays[state]->DrawRemainder(m_random) * m_ticksPerSecond
                      : DrawTicks(state));
}

void
StatePath::Walk(int64_t now)
{
    if (now < m_now)
    {
        StopRun("simulated time has gone back. For another simulation, make a new MarkovProcess or "
                "call its AssignStreams(); for an error model, call Reset()");
    }
    const int64_t horizon = now - m_reach;
    if (m_past.size() == m_past.capacity())
    {
        const auto kept =
            std::partition_point(m_past.begin(), m_past.end(), [horizon](const Stay& stay) {
                return stay.end <= horizon;
            });
        m_forgottenUpTo = kept == m_past.begin() ? m_forgottenUpTo : (kept - 1)->end;
        m_past.erase(m_past.begin(), kept);
        m_past.reserve(2 * m_past.size());
    }
    uint32_t staysThisTick = 0;
    for (uint64_t stays = 1; m_present.end <= now && m_present.end != NEVER; ++stays)
    {
        const Stay last = m_present;
        if (last.end > horizon)
        {
            m_past.push_back(last);
        }
        else
        {
            m_past.clear();
            m_forgottenUpTo = last.end;
        }
        const uint32_t next = m_random.Pick(m_law->tables->GetStates()[last.state].next);
        Extend(next, DrawTicks(next));

        staysThisTick = m_present.end == last.end ? staysThisTick + 1 : 0;
        if (staysThisTick == MOST_STAYS_A_TICK)
        {
            StopRun(
                "the sojourn times of a process are zero, or far shorter than a tick of ns-3's "
                "clock, "
                "so time does not pass. Change Stays or StepRate, or call Time::SetResolution()");
        }
        if (stays == STAYS_OF_A_LONG_WALK)
        {
            WarnOnce(
                "long walk",
                "a process draws every sojourn time, also in a silence, and this one holds over a "
                "hundred million. An error model with a chain of its own would jump over it.");
        }
    }
}

std::vector<StatePath::Stay>
StatePath::LookBack(int64_t now, double ticks)
{
    const auto airtime = static_cast<int64_t>(std::min(std::ceil(ticks), 0x1p60));
    // With room to spare, so that the path is seldom drawn again.
    m_reach = airtime > m_reach ? 4 * airtime : m_reach;
    if (now >= m_now && now - airtime < m_forgottenUpTo)
    {
        Start();
    }
    Advance(now);
    return {std::partition_point(
                m_past.begin(),
                m_past.end(),
                [begin = now - airtime](const Stay& stay) { return stay.end <= begin; }),
            m_past.end()};
}

double
StatePath::DrawTicks(uint32_t state)
{
    const ChainTables::State& here = m_law->tables->GetStates()[state];
    if (here.exitProbability == 0)
    {
        return HUGE_VAL;
    }
    if (m_variables.empty())
    {
        const double steps = 1 + std::floor(here.staysPerExponential * m_random.Exponential());
        return steps * m_ticksPerSecond / m_law->stepRate;
    }
    const double seconds =
        m_variables[state] ? m_variables[state]->GetValue() : m_law->stays[state]->GetMean();
    if (!(seconds >= 0 && std::isfinite(seconds)))
    {
        StopRun("Stays has drawn ",
                seconds,
                " s for state ",
                state,
                ", and a sojourn time must be finite and not negative");
    }
    return seconds * m_ticksPerSecond;
}

void
StatePath::Extend(uint32_t state, double ticks)
{
    const double whole = std::floor(m_carry + ticks + 0.5);
    if (whole >= 0x1.fp62 - static_cast<double>(std::max<int64_t>(m_present.end, 0)))
    {
        m_present = {NEVER, state};
        return;
    }
    m_carry += ticks - whole;
    m_present = {m_present.end + std::max<int64_t>(static_cast<int64_t>(whole), 0), state};
}

} // namespace ns3::markov::internal
