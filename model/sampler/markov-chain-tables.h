// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_CHAIN_TABLES_H
#define MARKOV_CHAIN_TABLES_H

#include "markov-jump-table.h"
#include "markov-random-source.h"

#include "ns3/markov-chain.h"

#include <memory>
#include <optional>
#include <vector>

namespace ns3::markov::internal
{

/// All that sampling needs to know of a chain. Every link on the same chain shares one.
class ChainTables
{
  public:
    struct State
    {
        double exitProbability;
        double errorRate;
        double staysPerExponential; ///< scales an Exp(1) variate to the steps that stay here
        double cleanPerExponential; ///< scales an Exp(1) variate to the units before an error
        uint64_t shortestJump;      ///< from this many steps on, a jump is cheaper than walking
        Choice next;                ///< the state after leaving this one
    };

    /// @return the tables of this chain, which live for as long as someone holds them
    static std::shared_ptr<ChainTables> For(const MarkovChain& chain);

    const MarkovChain& GetChain() const
    {
        return m_chain;
    }

    const std::vector<State>& GetStates() const
    {
        return m_states;
    }

    /// @throws std::invalid_argument if the chain has no single stationary distribution
    const Choice& GetStationary();

    /// @return the table for steps in which nothing is sent
    JumpTable& GetIdleJumps();

    /// @return the table for steps that each judge one unit
    JumpTable& GetJudgingJumps();

  private:
    explicit ChainTables(const MarkovChain& chain);

    MarkovChain m_chain;
    std::vector<State> m_states;
    std::optional<Choice> m_stationary;
    std::optional<JumpTable> m_idleJumps;
    std::optional<JumpTable> m_judgingJumps;
};

} // namespace ns3::markov::internal

#endif // MARKOV_CHAIN_TABLES_H
