// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_OR_STOP_H
#define MARKOV_OR_STOP_H

// Plain classes report wrong input to their caller, while ns-3 objects and helpers stop the run.

#include "ns3/fatal-error.h"

#include <stdexcept>
#include <string_view>

namespace ns3::markov::internal
{

/// Call a function, and stop the run with "markov-link: CONTEXT: reason" if it throws an Error.
template <typename Error = std::invalid_argument, typename Function>
auto
OrStop(std::string_view context, Function function)
{
    try
    {
        return function();
    }
    catch (const Error& error)
    {
        NS_FATAL_ERROR("markov-link: " << context << ": " << error.what());
    }
}

} // namespace ns3::markov::internal

#endif // MARKOV_OR_STOP_H
