// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_RANDOM_SOURCE_H
#define MARKOV_RANDOM_SOURCE_H

#include "ns3/markov-uniform-cells.h"
#include "ns3/random-variable-stream.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace ns3::markov::internal
{

/// A distribution over 0, 1, 2, ..., laid out for drawing.
class Choice
{
  public:
    /// An outcome, which owns the part of [0, 1] from the slot before it up to `upper`.
    struct Slot
    {
        double upper;
        uint32_t outcome;
    };

    Choice() = default;

    /// @param weights not negative; they need not sum to 1
    explicit Choice(const std::vector<double>& weights);

    /// @return the possible outcomes, rarest first: doubles resolve small slots only near 0
    const std::vector<Slot>& GetSlots() const
    {
        return m_slots;
    }

    /// @return the slot that owns this point
    const Slot& Find(double x) const
    {
        // A bisection without branches, which random points would keep mispredicting.
        const Slot* first = m_slots.data();
        for (std::size_t count = m_slots.size(); count > 1; count -= count / 2)
        {
            first += count / 2 * static_cast<std::size_t>(first[count / 2 - 1].upper <= x);
        }
        return *first;
    }

  private:
    std::vector<Slot> m_slots;
};

/**
 * Draws that stay right for probabilities far below the 32 bits of ns-3's uniforms.
 *
 * One uniform names one of CELLS equal cells of (0, 1). Where the place within the cell matters,
 * further uniforms give it.
 *
 * @tparam Uniform a pointer to something with GetValue(min, max)
 */
template <typename Uniform>
class BasicRandomSource
{
  public:
    static constexpr double CELLS = UNIFORM_CELLS;

    explicit BasicRandomSource(Uniform uniform)
        : m_uniform(uniform)
    {
    }

    const Uniform& GetUniform() const
    {
        return m_uniform;
    }

    /// @return true with this probability
    bool Bernoulli(double probability)
    {
        const double u = Draw();
        return (std::abs(u - probability) > CELL_WIDTH ? u : Refine(u)) < probability;
    }

    /// @return an outcome of the choice, which must have one; a certain outcome takes no draw
    uint32_t Pick(const Choice& choice)
    {
        const auto& slots = choice.GetSlots();
        if (slots.size() == 1)
        {
            return slots.front().outcome;
        }
        const double u = Draw();
        const Choice::Slot& slot = choice.Find(u - CELL_WIDTH);
        return (u + CELL_WIDTH < slot.upper ? slot : choice.Find(Refine(u))).outcome;
    }

    /// @return an exponential variate with mean 1, refined in both tails
    double Exponential()
    {
        constexpr double TAIL = 1.0 / 1024;
        const double u = Draw();
        return std::abs(u - 0.5) < 0.5 - TAIL ? -std::log(u) : RefineExponential(u);
    }

  private:
    static constexpr double CELL_WIDTH = 1 / CELLS;

    double Draw()
    {
        // The bounds are given because the user may have changed the defaults of Min and Max.
        return m_uniform->GetValue(0.0, 1.0);
    }

    [[gnu::cold]] double RefineExponential(double u)
    {
        return u < 0.5 ? -std::log(Refine(u)) : -std::log1p(-Refine(1 - u));
    }

    /// @return a point drawn uniformly from the cell of u, to 32 significant bits or more
    [[gnu::cold]] double Refine(double u)
    {
        double width = CELL_WIDTH;
        double cellsBelow = CountCellsBelow(u);
        while (cellsBelow == 0)
        {
            width *= CELL_WIDTH;
            cellsBelow = CountCellsBelow(Draw());
        }
        constexpr double BELOW_ONE = 1 - 0x1p-53;
        return std::min((cellsBelow + Draw()) * width, BELOW_ONE);
    }

    Uniform m_uniform;
};

using RandomSource = BasicRandomSource<Ptr<UniformRandomVariable>>;

} // namespace ns3::markov::internal

#endif // MARKOV_RANDOM_SOURCE_H
