// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_JUMP_TABLE_H
#define MARKOV_JUMP_TABLE_H

#include "markov-random-source.h"
#include "markov-step-matrix.h"

#include <cstdint>
#include <vector>

namespace ns3::markov::internal
{

/**
 * Takes a chain over any number of steps with a few draws.
 *
 * The number is split into digits, and each digit is one draw from a distribution that is worked
 * out on first use. The digits are narrower for more states, which bounds the memory without
 * evicting anything. So the draws never depend on what is cached, and links can share a table.
 */
class JumpTable
{
  public:
    JumpTable(StepMatrix oneStep, uint32_t states);

    /// @return the outcome of so many steps from this state, numbered as in StepMatrix
    uint32_t Jump(uint32_t state, uint64_t steps, RandomSource& random);

  private:
    /// Square as far as needed. @return false if the chain forgets its start within so many steps
    bool CoverSteps(uint64_t steps);

    /// @return the distribution of the outcome of (digit << shift) steps
    Choice MakeChoice(uint32_t state, uint64_t digit, uint32_t shift) const;

    uint32_t m_states;
    uint32_t m_digitBits;
    uint64_t m_coveredSteps{1};                ///< the most steps that the powers add up to
    std::vector<StepMatrix> m_powers;          ///< for 1, 2, 4, ... steps
    std::vector<std::vector<Choice>> m_digits; ///< by place, then by digit and state
    Choice m_limit; ///< once known, the outcome of all the steps that the powers do not cover
};

} // namespace ns3::markov::internal

#endif // MARKOV_JUMP_TABLE_H
