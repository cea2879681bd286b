// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-chain-walker.h"

#include <utility>

namespace ns3::markov::internal
{

namespace
{

/// A longer countdown is served in pieces, which is exact because it has no memory.
constexpr uint64_t LONGEST_COUNTDOWN = uint64_t{1} << 62U;

} // namespace

ChainWalker::ChainWalker(RandomSource random, std::function<void(uint32_t)> onState)
    : m_random(std::move(random)),
      m_onState(std::move(onState))
{
}

void
ChainWalker::Start(std::shared_ptr<ChainTables> tables, uint32_t state)
{
    m_state = state;
    ChangeChain(std::move(tables));
    m_stepCountAtExit = 0;
    m_onState(state);
}

void
ChainWalker::ChangeChain(std::shared_ptr<ChainTables> tables)
{
    m_tables = std::move(tables);
    m_here = &m_tables->GetStates()[m_state];
    ForgetSojourn();
    m_clean = m_lastStatesClean = {};
}

void
ChainWalker::ForgetSojourn()
{
    m_stepCountAtExit -= m_stepsLeft;
    m_stepsLeft = 0;
}

void
ChainWalker::StepPlainly()
{
    ForgetSojourn();
    ++m_stepCountAtExit;
    if (m_random.Bernoulli(m_here->exitProbability))
    {
        Enter(m_random.Pick(m_here->next));
    }
}

uint64_t
ChainWalker::GetStepsInState()
{
    if (m_stepsLeft == 0)
    {
        const uint64_t stays = DrawGeometric(m_here->staysPerExponential);
        m_exitFollows = stays < LONGEST_COUNTDOWN;
        m_stepsLeft = m_exitFollows ? stays + 1 : stays;
        m_stepCountAtExit += m_stepsLeft;
    }
    return m_stepsLeft;
}

uint64_t
ChainWalker::CountClean(uint64_t units)
{
    if (units > m_clean.units && !m_clean.endsInError)
    {
        ExtendCleanRun();
    }
    if (units <= m_clean.units)
    {
        m_clean.units -= units;
        return units;
    }
    // The next run is drawn at once, so that the next frame can take the fast path.
    const uint64_t clean = std::exchange(m_clean.units, 0);
    ExtendCleanRun();
    return clean;
}

bool
ChainWalker::HasErrorInSteps(uint64_t steps)
{
    while (steps != 0)
    {
        if (ShouldJump(steps))
        {
            return Jump(m_tables->GetJudgingJumps(), steps);
        }
        const uint64_t stretch = std::min(steps, GetStepsInState());
        if (CountClean(stretch) < stretch)
        {
            Skip(steps);
            return true;
        }
        TakeSteps(stretch);
        steps -= stretch;
    }
    return false;
}

bool
ChainWalker::HasErrorInUneven(const FrameSteps& frame)
{
    bool hasError = false;
    ForEachSojourn(frame, [&](uint64_t begin, uint64_t end) {
        hasError = hasError || CountClean(end - begin) < end - begin;
    });
    return hasError;
}

void
ChainWalker::ExtendCleanRun()
{
    const uint64_t clean = DrawGeometric(m_here->cleanPerExponential);
    m_clean = {m_clean.units + clean, clean < LONGEST_COUNTDOWN};
}

void
ChainWalker::TakeSteps(uint64_t steps)
{
    m_stepsLeft -= steps;
    if (m_stepsLeft == 0 && m_exitFollows)
    {
        Enter(m_random.Pick(m_here->next));
    }
}

void
ChainWalker::SkipPastCountdown(uint64_t steps)
{
    while (steps != 0)
    {
        if (ShouldJump(steps))
        {
            Jump(m_tables->GetIdleJumps(), steps);
            return;
        }
        const uint64_t taken = std::min(steps, GetStepsInState());
        TakeSteps(taken);
        steps -= taken;
    }
}

bool
ChainWalker::ShouldJump(uint64_t steps) const
{
    // A countdown that has been looked at must be served: dropping it would bias the sojourn.
    return m_stepsLeft == 0 && steps >= m_here->shortestJump;
}

bool
ChainWalker::Jump(JumpTable& table, uint64_t steps)
{
    const auto states = static_cast<uint32_t>(m_tables->GetStates().size());
    const uint32_t outcome = table.Jump(m_state, steps, m_random);
    const bool hasError = outcome >= states;
    m_stepCountAtExit += steps;
    Enter(hasError ? outcome - states : outcome);
    return hasError;
}

inline uint64_t
ChainWalker::DrawGeometric(double scale)
{
    const double count = scale > 0 && scale < HUGE_VAL ? scale * m_random.Exponential() : scale;
    return count < static_cast<double>(LONGEST_COUNTDOWN) ? static_cast<int64_t>(count)
                                                          : LONGEST_COUNTDOWN;
}

void
ChainWalker::Enter(uint32_t state)
{
    if (state == m_state)
    {
        return;
    }
    std::swap(m_clean, m_lastStatesClean);
    if (state != m_lastState)
    {
        m_clean = {};
    }
    m_lastState = std::exchange(m_state, state);
    m_here = &m_tables->GetStates()[state];
    m_onState(state);
}

} // namespace ns3::markov::internal
