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
    ForgetDraws();
}

void
ChainWalker::ForgetDraws()
{
    m_stepCountAtExit -= m_stepsLeft;
    m_stepsLeft = 0;
    m_cleanLeft = 0;
    m_errorFollows = false;
}

void
ChainWalker::StepPlainly()
{
    ForgetDraws();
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
    if (units > m_cleanLeft && !m_errorFollows)
    {
        const uint64_t clean = DrawGeometric(m_here->cleanPerExponential);
        m_errorFollows = clean < LONGEST_COUNTDOWN;
        m_cleanLeft += clean;
    }
    if (units <= m_cleanLeft)
    {
        m_cleanLeft -= units;
        return units;
    }
    m_errorFollows = false;
    return std::exchange(m_cleanLeft, 0);
}

bool
ChainWalker::HasError(const FrameSteps& frame)
{
    for (uint64_t unit = 0; unit < frame.units;)
    {
        if (frame.stepsPerUnit == ONE_STEP && ShouldJump(frame.units - unit))
        {
            return Jump(m_tables->GetJudgingJumps(), frame.units - unit);
        }
        const uint64_t step = frame.StepOf(unit);
        const uint64_t end = frame.UnitsBefore(step + GetStepsInState());
        if (CountClean(end - unit) < end - unit)
        {
            Skip(frame.StepOf(frame.units) - step);
            return true;
        }
        Skip(frame.StepOf(end) - step);
        unit = end;
    }
    return false;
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
        steps -= taken;
        m_stepsLeft -= taken;
        if (m_stepsLeft == 0 && m_exitFollows)
        {
            Enter(m_random.Pick(m_here->next));
        }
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

uint64_t
ChainWalker::DrawGeometric(double scale)
{
    const bool isCertain = scale == 0 || std::isinf(scale);
    const double count = isCertain ? scale : scale * m_random.Exponential();
    return count < static_cast<double>(LONGEST_COUNTDOWN) ? static_cast<int64_t>(count)
                                                          : LONGEST_COUNTDOWN;
}

void
ChainWalker::Enter(uint32_t state)
{
    m_state = state;
    m_here = &m_tables->GetStates()[state];
    ForgetDraws();
    m_onState(state);
}

} // namespace ns3::markov::internal
