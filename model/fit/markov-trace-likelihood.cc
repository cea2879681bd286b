// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-trace-likelihood.h"

#include "ns3/markov-chain-theory.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <unordered_map>

namespace ns3::markov::internal
{

namespace
{

constexpr double IMPOSSIBLE = -std::numeric_limits<double>::infinity();

/// Smaller sums count as 0, so that their inverses stay finite.
constexpr double LEAST = 1e-150;

/// Scale to a sum of 1. @return the sum
double
Normalise(double* values, std::size_t count)
{
    const double sum = std::accumulate(values, values + count, 0.0);
    const double factor = sum > LEAST ? 1 / sum : 0;
    std::transform(values, values + count, values, [factor](double value) {
        return value * factor;
    });
    return sum > LEAST ? sum : 0;
}

} // namespace

ChainNumbers::ChainNumbers(std::size_t stateCount)
    : states(stateCount),
      moves(states * states),
      loss(states),
      delivery(states),
      start(states)
{
}

ChainNumbers::ChainNumbers(const MarkovChain& chain)
    : states(chain.GetNStates()),
      loss(chain.GetErrorRates()),
      delivery(states),
      start(StationaryDistribution(chain))
{
    for (const auto& row : NormalisedTransitions(chain))
    {
        moves.insert(moves.end(), row.begin(), row.end());
    }
    std::transform(loss.begin(), loss.end(), delivery.begin(), [](double rate) {
        return 1 - rate;
    });
}

TraceLikelihood::TraceLikelihood(const std::vector<bool>& isLost)
    : m_packets(isLost.size()),
      m_blocks(2),
      m_sequence(isLost.begin(), isLost.end())
{
    std::vector<uint32_t> oddEnds;
    while (m_sequence.size() >= 8)
    {
        // A new block costs more than a step along the sequence, and takes memory.
        const std::size_t most = m_sequence.size() / 16 + 4;
        const std::size_t known = m_blocks.size();
        std::unordered_map<uint64_t, uint32_t> numbers;
        std::vector<uint32_t> pairs(m_sequence.size() / 2);
        for (std::size_t i = 0; i < pairs.size() && numbers.size() <= most; ++i)
        {
            const Pair pair{m_sequence[2 * i], m_sequence[2 * i + 1]};
            const auto [entry, isNew] =
                numbers.try_emplace(uint64_t{pair.first} << 32U | pair.second, m_blocks.size());
            if (isNew)
            {
                m_blocks.push_back(pair);
            }
            pairs[i] = entry->second;
        }
        if (numbers.size() > most)
        {
            m_blocks.resize(known);
            break;
        }
        if (m_sequence.size() % 2 == 1)
        {
            oddEnds.push_back(m_sequence.back());
        }
        m_sequence = std::move(pairs);
    }
    m_sequence.insert(m_sequence.end(), oddEnds.rbegin(), oddEnds.rend());
}

std::size_t
TraceLikelihood::CountPackets() const
{
    return m_packets;
}

std::size_t
TraceLikelihood::GetCost() const
{
    return m_sequence.size() + 3 * m_blocks.size();
}

// With FIXED above 0, the compiler knows the number of states and unrolls the loops.
template <std::size_t FIXED>
double
TraceLikelihood::RunForward(const ChainNumbers& chain)
{
    const std::size_t n = FIXED > 0 ? FIXED : chain.states;
    m_matrices.assign(m_blocks.size() * n * n, 0);
    m_scales.resize(m_blocks.size());
    m_logScales.resize(m_blocks.size());
    for (std::size_t block = 0; block < m_blocks.size(); ++block)
    {
        double* product = &m_matrices[block * n * n];
        const auto [first, second] = m_blocks[block];
        const double* left = &m_matrices[first * n * n];
        const double* right = &m_matrices[second * n * n];
        for (std::size_t i = 0; i < n; ++i)
        {
            for (std::size_t j = 0; j < n; ++j)
            {
                double sum = block < 2 ? (block == 0 ? chain.delivery : chain.loss)[i] *
                                             chain.moves[i * n + j]
                                       : 0;
                for (std::size_t k = 0; k < n && block >= 2; ++k)
                {
                    sum += left[i * n + k] * right[k * n + j];
                }
                product[i * n + j] = sum;
            }
        }
        m_scales[block] = Normalise(product, n * n);
        m_logScales[block] = (m_scales[block] > 0 ? std::log(m_scales[block]) : IMPOSSIBLE) +
                             (block < 2 ? 0 : m_logScales[first] + m_logScales[second]);
    }

    m_forward.resize((m_sequence.size() + 1) * n);
    std::copy(chain.start.begin(), chain.start.end(), m_forward.begin());
    long double logarithm = 0; // a double would drift over millions of terms
    double factor = 1;
    for (std::size_t step = 0; step < m_sequence.size(); ++step)
    {
        const double* matrix = &m_matrices[m_sequence[step] * n * n];
        const double* before = &m_forward[step * n];
        double* after = &m_forward[(step + 1) * n];
        for (std::size_t j = 0; j < n; ++j)
        {
            double sum = 0;
            for (std::size_t i = 0; i < n; ++i)
            {
                sum += before[i] * matrix[i * n + j];
            }
            after[j] = sum;
        }
        factor *= Normalise(after, n);
        logarithm += m_logScales[m_sequence[step]];
        if (factor < LEAST)
        {
            if (factor == 0)
            {
                return IMPOSSIBLE;
            }
            logarithm += std::log(factor);
            factor = 1;
        }
    }
    return static_cast<double>(logarithm + std::log(factor));
}

template <std::size_t FIXED>
void
TraceLikelihood::RunBackward(std::size_t states, std::vector<double>& byStart)
{
    const std::size_t n = FIXED > 0 ? FIXED : states;
    m_slopes.assign(m_matrices.size(), 0);
    // The chance of the rest of the trace from each state, over its mean under m_forward.
    std::vector<double> later(n, 1);
    std::vector<double> earlier(n);
    for (std::size_t step = m_sequence.size(); step-- > 0;)
    {
        const std::size_t offset = m_sequence[step] * n * n;
        const double* before = &m_forward[step * n];
        double whole = 0;
        for (std::size_t i = 0; i < n; ++i)
        {
            earlier[i] = std::inner_product(later.data(),
                                            later.data() + n,
                                            &m_matrices[offset + i * n],
                                            0.0);
            whole += before[i] * earlier[i];
        }
        const double factor = 1 / whole;
        for (std::size_t i = 0; i < n; ++i)
        {
            for (std::size_t j = 0; j < n; ++j)
            {
                m_slopes[offset + i * n + j] += factor * before[i] * later[j];
            }
            earlier[i] *= factor;
        }
        later.swap(earlier);
    }
    byStart = later;

    for (std::size_t block = m_blocks.size(); block-- > 2;)
    {
        const std::size_t left = m_blocks[block].first * n * n;
        const std::size_t right = m_blocks[block].second * n * n;
        const double factor = 1 / m_scales[block];
        for (std::size_t i = 0; i < n; ++i)
        {
            for (std::size_t j = 0; j < n; ++j)
            {
                const double slope = factor * m_slopes[(block * n + i) * n + j];
                for (std::size_t k = 0; k < n; ++k)
                {
                    m_slopes[left + i * n + k] += slope * m_matrices[right + k * n + j];
                    m_slopes[right + k * n + j] += slope * m_matrices[left + i * n + k];
                }
            }
        }
    }
}

double
TraceLikelihood::Evaluate(const ChainNumbers& chain)
{
    return chain.states == 2   ? RunForward<2>(chain)
           : chain.states == 3 ? RunForward<3>(chain)
                               : RunForward<0>(chain);
}

ChainNumbers
TraceLikelihood::Differentiate(const ChainNumbers& chain)
{
    const std::size_t n = chain.states;
    ChainNumbers slopes(n);
    n == 2   ? RunBackward<2>(n, slopes.start)
    : n == 3 ? RunBackward<3>(n, slopes.start)
             : RunBackward<0>(n, slopes.start);
    for (std::size_t block = 0; block < 2; ++block)
    {
        for (std::size_t cell = 0; cell < n * n && m_scales[block] > 0; ++cell)
        {
            const double slope = m_slopes[block * n * n + cell] / m_scales[block];
            slopes.moves[cell] += slope * (block == 0 ? chain.delivery : chain.loss)[cell / n];
            (block == 0 ? slopes.delivery : slopes.loss)[cell / n] += slope * chain.moves[cell];
        }
    }
    return slopes;
}

} // namespace ns3::markov::internal
