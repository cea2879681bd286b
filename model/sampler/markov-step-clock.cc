// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-step-clock.h"

#include <cmath>

namespace ns3::markov::internal
{

namespace
{

struct Quotient
{
    FixedSteps steps;
    uint64_t lowBits;
};

/// @return rate / divisor by long division, to 128 binary places
Quotient
Divide(double rate, uint64_t divisor)
{
    double whole = 0;
    double high = 0;
    const double low = std::modf(std::modf(rate, &whole) * 0x1p64, &high) * 0x1p64;
    const FixedSteps dividend =
        static_cast<uint64_t>(whole) * ONE_STEP + static_cast<uint64_t>(high);
    const FixedSteps rest = (dividend % divisor) * ONE_STEP + static_cast<uint64_t>(low);
    return {dividend / divisor, static_cast<uint64_t>(rest / divisor)};
}

} // namespace

void
StepClock::Start(double stepRate, int64_t ticksPerSecond, int64_t now)
{
    m_stepRate = stepRate;
    m_ticksPerStep = static_cast<double>(ticksPerSecond) / stepRate;
    const Quotient perTick = Divide(stepRate, ticksPerSecond);
    m_stepsPerTick = perTick.steps;
    m_stepsPerTickLowBits = perTick.lowBits;
    const double longest = 0x1p62 * m_ticksPerStep;
    m_longestAdvance = longest < 0x1p63 ? static_cast<int64_t>(longest) : INT64_MAX;
    m_tick = now;
    m_step = WholeSteps(InstantPosition(now));
}

void
StepClock::SetDataRate(uint64_t bitsPerSecond)
{
    m_stepsPerBit = bitsPerSecond == 0 ? ONE_STEP : Divide(m_stepRate, bitsPerSecond).steps;
}

uint64_t
StepClock::AdvanceToward(int64_t now)
{
    m_tick = IsFarBehind(now) ? m_tick + m_longestAdvance : now;
    const uint64_t steps = StepsUpTo(InstantPosition(m_tick));
    m_step += steps;
    return steps;
}

uint64_t
StepClock::AdvancePastFrame(int64_t now, bool judgesBits)
{
    return judgesBits ? PlaceBits(now, 0).idleSteps : AdvanceToward(now);
}

int64_t
StepClock::GetTicksWithin(uint64_t steps) const
{
    // One step less, since this one may be nearly over, and a little less for rounding.
    const double ticks =
        static_cast<double>(static_cast<int64_t>(steps) - 1) * m_ticksPerStep * (1 - 1e-9);
    return static_cast<int64_t>(std::clamp(ticks, 0.0, 0x1p62));
}

FixedSteps
StepClock::InstantPosition(int64_t tick) const
{
    // A time that ns-3 rounded down from the start of a step still belongs to that step.
    return Position(tick) + std::min(m_stepsPerTick, ONE_STEP) / 2;
}

} // namespace ns3::markov::internal
