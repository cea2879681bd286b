// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_CHAIN_TEXT_H
#define MARKOV_CHAIN_TEXT_H

#include "markov-chain.h"

#include <iosfwd>
#include <string>

namespace ns3::markov
{

/// @addtogroup markov-link-chains
/// @{

/**
 * Read a chain such as "transitions 0.99 0.01 / 0.2 0.8 errors 0 0.5".
 *
 * Words are separated by white space or commas, and the two keywords may be in any letter case.
 * @throws std::invalid_argument naming the first fault
 */
MarkovChain ParseChain(const std::string& text);

/// @return text that ParseChain() turns back into exactly this chain
std::string FormatChain(const MarkovChain& chain);

/// Write the text of FormatChain().
std::ostream& operator<<(std::ostream& stream, const MarkovChain& chain);

/// @}

} // namespace ns3::markov

#endif // MARKOV_CHAIN_TEXT_H
