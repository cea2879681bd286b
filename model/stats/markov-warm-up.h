// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_WARM_UP_H
#define MARKOV_WARM_UP_H

#include "markov-tally.h"

#include <cstddef>
#include <optional>
#include <vector>

namespace ns3::markov
{

/// @addtogroup markov-link-statistics
/// @{

/**
 * Find the end of the warm-up by the marginal standard error rule (MSER): leave out as many of the
 * first parts as makes the naive standard error of the rest least.
 * @return how many to leave out; nothing if that is over half, so that the series is still drifting
 * @throws std::invalid_argument for a part that is not finite, or has no weight
 */
std::optional<std::size_t> FindWarmUp(const std::vector<Tally>& series);

/// @}

} // namespace ns3::markov

#endif // MARKOV_WARM_UP_H
