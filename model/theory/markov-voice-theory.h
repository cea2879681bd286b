// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_VOICE_THEORY_H
#define MARKOV_VOICE_THEORY_H

#include "ns3/markov-chain-recipes.h"

namespace ns3::markov
{

/**
 * @defgroup markov-link-voice-theory Figures of voice monitors
 * @ingroup markov-link-theory
 * The figures by which voice monitors describe loss, for a stationary chain that steps once a
 * packet. The functions throw std::invalid_argument if the chain has no such figure.
 * @{
 */

/// @return ITU-T G.107's mean burst over that of random loss at the same rate
double BurstRatio(const MarkovChain& chain);

/// @return the long-run figures of RFC 3611
BurstsAndGaps ExpectedBurstsAndGaps(const MarkovChain& chain,
                                    uint32_t gmin = BurstsAndGaps::USUAL_GMIN);

/// @}

} // namespace ns3::markov

#endif // MARKOV_VOICE_THEORY_H
