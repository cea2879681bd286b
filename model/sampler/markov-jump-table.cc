// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-jump-table.h"

namespace ns3::markov::internal
{

namespace
{

/// The lowest digit counts the bits within a byte, so that packet lengths index the next densely.
constexpr uint32_t LOWEST_DIGIT_BITS = 3;

uint32_t
ChooseDigitBits(uint32_t states)
{
    constexpr uint32_t WIDEST = 11; // one draw for a packet of up to 2047 bytes
    constexpr uint32_t MATRIX_ENTRIES_A_PLACE = 1U << 18U;
    uint32_t bits = WIDEST;
    while (((states * states) << bits) > MATRIX_ENTRIES_A_PLACE)
    {
        --bits;
    }
    return bits;
}

} // namespace

JumpTable::JumpTable(StepMatrix oneStep, uint32_t states)
    : m_states(states),
      m_digitBits(ChooseDigitBits(states)),
      m_powers{std::move(oneStep)},
      m_digits(2 + 64 / m_digitBits)
{
}

uint32_t
JumpTable::Jump(uint32_t state, uint64_t steps, RandomSource& random)
{
    if (steps > m_coveredSteps && !CoverSteps(steps))
    {
        return random.Pick(m_limit);
    }

    uint32_t errorOffset = 0;
    uint32_t shift = 0;
    for (std::size_t place = 0; steps != 0; ++place)
    {
        const uint32_t bits = place == 0 ? LOWEST_DIGIT_BITS : m_digitBits;
        const uint64_t digit = steps & ((1U << bits) - 1);
        if (digit != 0)
        {
            auto& choices = m_digits[place];
            const std::size_t index = digit * m_states + state;
            if (index >= choices.size() || choices[index].GetSlots().empty())
            {
                choices.resize(std::max(choices.size(), index + 1));
                choices[index] = MakeChoice(state, digit, shift);
            }
            const uint32_t outcome = random.Pick(choices[index]);
            const uint32_t offset = m_states * static_cast<uint32_t>(outcome >= m_states);
            state = outcome - offset;
            errorOffset |= offset;
        }
        steps >>= bits;
        shift += bits;
    }
    return state + errorOffset;
}

bool
JumpTable::CoverSteps(uint64_t steps)
{
    while (steps > m_coveredSteps && m_limit.GetSlots().empty())
    {
        // With errors tracked, a longer run is likelier to hold one, so there is no limit to use.
        const StepMatrix& longest = m_powers.back();
        if (longest.GetRow(0).size() == m_states && longest.HasForgottenStart())
        {
            m_limit = Choice(longest.GetRow(0));
        }
        else
        {
            m_powers.push_back(longest.Squared());
            m_coveredSteps = 2 * m_coveredSteps + 1;
        }
    }
    return steps <= m_coveredSteps;
}

Choice
JumpTable::MakeChoice(uint32_t state, uint64_t digit, uint32_t shift) const
{
    StepMatrix::Row row(m_powers.front().GetRow(0).size());
    row[state] = 1;
    for (; digit != 0; digit >>= 1U, ++shift)
    {
        if ((digit & 1U) != 0)
        {
            row = m_powers[shift].Extend(row);
        }
    }
    return Choice(row);
}

} // namespace ns3::markov::internal
