// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_CODE_SEARCH_H
#define MARKOV_CODE_SEARCH_H

#include "ns3/markov-chain.h"

#include <cstdint>
#include <optional>

namespace ns3::markov
{

/**
 * @defgroup markov-link-code-search The least protection for a target
 * @ingroup markov-link-theory
 * The least protection that meets a target, by the results of ResidualLoss() and SolveRetries().
 * Wrong input is a std::invalid_argument.
 * @{
 */

/// The arguments of ResidualLoss().
struct BlockCode
{
    uint32_t data;   ///< the data packets in a block
    uint32_t parity; ///< the parity packets that follow them
    uint32_t depth;  ///< the steps from one packet of a block to the next; 1 without interleaving

    /// @return the parity packets for each data packet
    double GetOverhead() const;

    /// @return the steps from a block's first packet to its last, for which a lost one may wait
    uint64_t GetDelay() const;
};

/// What a protected stream must reach.
struct ProtectionTarget
{
    double residualLoss; ///< the most loss that may remain; above 0 and below 1
    uint32_t delay;      ///< the longest wait, in steps

    /// The most packets in a block, up to 255, as for a Reed-Solomon code over bytes.
    uint32_t longestBlock{255};
};

/**
 * Search the block codes that meet a target. It tries every depth at which a block spans up to 1000
 * steps. Beyond that, it tries the depths up to the number of states, and the greatest within the
 * delay. The depth is then lowered as far as the target allows.
 * @return the code of least overhead, and of those the shortest; nothing if none meets the target
 */
std::optional<BlockCode> FindCheapestCode(const MarkovChain& chain, const ProtectionTarget& target);

/// The most retries that FindFewestRetries() tries.
constexpr uint32_t MOST_RETRIES = 65535;

/// @return the fewest retries at this spacing, up to MOST_RETRIES; nothing if none meet the target
std::optional<uint32_t> FindFewestRetries(const MarkovChain& chain,
                                          const ProtectionTarget& target,
                                          uint32_t spacing);

/// @}

} // namespace ns3::markov

#endif // MARKOV_CODE_SEARCH_H
