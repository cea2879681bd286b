// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_CHAIN_THEORY_H
#define MARKOV_CHAIN_THEORY_H

#include "ns3/markov-chain.h"

#include <cstdint>
#include <vector>

namespace ns3::markov
{

/**
 * @defgroup markov-link-chain-theory The chain alone
 * @ingroup markov-link-theory
 * Exact results for a chain by itself. Functions that need the stationary distribution throw
 * std::invalid_argument if the chain has no single one.
 * @{
 */

/// @return the long-run share of steps spent in each state
std::vector<double> StationaryDistribution(const MarkovChain& chain);

/// @return the long-run share of wrong units: the mean bit error rate of a bit-level chain
double MeanErrorRate(const MarkovChain& chain);

/// @return the mean number of steps of a visit to this state; infinity if it is absorbing
double MeanSojourn(const MarkovChain& chain, uint32_t state);

/// @return the probability that a visit to this state lasts exactly so many steps
double SojournProbability(const MarkovChain& chain, uint32_t state, uint64_t steps);

/// @return the transition matrix, with each row divided by its sum
std::vector<std::vector<double>> NormalisedTransitions(const MarkovChain& chain);

/// @}

} // namespace ns3::markov

#endif // MARKOV_CHAIN_THEORY_H
