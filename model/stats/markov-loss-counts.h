// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_LOSS_COUNTS_H
#define MARKOV_LOSS_COUNTS_H

#include <cstdint>
#include <vector>

namespace ns3::markov
{

/// @addtogroup markov-link-statistics
/// @{

/**
 * Counts from a sequence of packets, such that their ratios are not biased by its ends.
 *
 * The first packet and the last `longestRun` are only looked at to see where runs begin and end.
 * So a long run is as likely to be counted in full as a short one.
 */
struct LossCounts
{
    /**
     * Count one sequence.
     * @param isLost whether each packet was lost, in the order of sending
     * @param longestRun the longest run whose length is recorded; at least 1
     * @throws std::invalid_argument if that leaves no packet to count
     */
    LossCounts(const std::vector<bool>& isLost, uint32_t longestRun);

    uint64_t packets{0};                ///< those counted, without the ends
    uint64_t lost{0};                   ///< those of them that were lost
    uint64_t lostThenLost{0};           ///< lost ones whose successor was lost too
    uint64_t lostThenDelivered{0};      ///< lost ones whose successor arrived
    uint64_t bursts{0};                 ///< runs of losses that begin, of any length
    uint64_t gaps{0};                   ///< runs of deliveries that begin, of any length
    std::vector<uint64_t> burstLengths; ///< at index k, the bursts of k packets
    std::vector<uint64_t> gapLengths;   ///< at index k, the gaps of k packets
};

/// @}

} // namespace ns3::markov

#endif // MARKOV_LOSS_COUNTS_H
