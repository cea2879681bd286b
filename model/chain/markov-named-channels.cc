// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-named-channels.h"

#include "markov-chain-recipes.h"

#include "ns3/markov-number-text.h"

#include <stdexcept>
#include <utility>

namespace ns3::markov
{

namespace
{

/// Its durations are exponential, which steps of a microsecond match closely.
TimedChain
MakeBhagwat(double meanGoodSeconds, double meanBadSeconds)
{
    return {ChainFromMeanTimes(meanGoodSeconds, meanBadSeconds, 0, 0.8, 1e6), 1e6, true};
}

std::vector<std::pair<std::string, TimedChain>>
ListChannels()
{
    const auto volckart = MarkovChain::GilbertElliott(8.2e-6, 8.16e-4, 1e-5, 1e-2);
    return {{"ebert-willig",
             {MarkovChain::GilbertElliott(1.32518942386e-5, 9.21436463e-6, 0, 1.972644427e-5),
              2e6,
              false}},
            {"fantacci", {MarkovChain::GilbertElliott(0.005, 0.04, 1e-4, 1e-3), 1000, false}},
            // The source leaves open whether a step is a bit or a slot of 8 bytes.
            {"volckart", {volckart, 8e6, false}},
            {"volckart-slots", {volckart, 8e6 / 64, false}},
            // The two ends of the ranges that the source gives.
            {"bhagwat", MakeBhagwat(1, 0.05)},
            {"bhagwat-slow", MakeBhagwat(10, 0.5)}};
}

} // namespace

TimedChain
GetNamedChannel(const std::string& name)
{
    std::string names;
    for (const auto& [known, channel] : ListChannels())
    {
        if (known == name)
        {
            return channel;
        }
        names += (names.empty() ? "" : ", ") + known;
    }
    throw std::invalid_argument("the channel's name is " + QuoteForMessage(name) +
                                " and must be one of " + names);
}

std::vector<std::string>
GetChannelNames()
{
    std::vector<std::string> names;
    for (const auto& channel : ListChannels())
    {
        names.push_back(channel.first);
    }
    return names;
}

} // namespace ns3::markov
