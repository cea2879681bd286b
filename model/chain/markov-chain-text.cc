// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-chain-text.h"

#include "../common/markov-plain-text.h"

#include "ns3/markov-number-text.h"

#include <algorithm>
#include <iterator>
#include <ostream>
#include <sstream>
#include <stdexcept>

namespace ns3::markov
{

namespace
{

std::vector<std::string>
SplitWords(const std::string& text)
{
    std::string spaced;
    for (const char c : internal::ToLower(text))
    {
        if (c == '/')
        {
            spaced += " / ";
        }
        else
        {
            spaced += c == ',' ? ' ' : c;
        }
    }
    std::istringstream stream(spaced);
    return {std::istream_iterator<std::string>(stream), {}};
}

} // namespace

MarkovChain
ParseChain(const std::string& text)
{
    // Text that was saved by an editor may begin with a byte-order mark.
    if (text.rfind("\xFF\xFE", 0) == 0 || text.rfind("\xFE\xFF", 0) == 0)
    {
        throw std::invalid_argument("the text is UTF-16 and must be UTF-8");
    }
    const auto words = SplitWords(text.substr(text.rfind("\xEF\xBB\xBF", 0) == 0 ? 3 : 0));
    const auto errorsWord = std::find(words.begin(), words.end(), "errors");
    if (errorsWord == words.end() || words.front() != "transitions")
    {
        throw std::invalid_argument(
            "a chain must have the form \"transitions 0.99 0.01 / 0.2 0.8 errors 0 0.5\"");
    }

    std::vector<std::vector<double>> transitions(1);
    for (auto word = words.begin() + 1; word != errorsWord; ++word)
    {
        if (*word == "/")
        {
            transitions.emplace_back();
        }
        else
        {
            transitions.back().push_back(ParseNumber(*word));
        }
    }
    std::vector<double> errorRates;
    std::transform(errorsWord + 1, words.end(), std::back_inserter(errorRates), ParseNumber);
    return {std::move(transitions), std::move(errorRates)};
}

std::string
FormatChain(const MarkovChain& chain)
{
    std::string text;
    const auto append = [&text](const char* lead, const std::vector<double>& numbers) {
        text += lead;
        for (const double number : numbers)
        {
            text.append(" ").append(FormatNumber(number));
        }
    };
    for (const auto& row : chain.GetTransitions())
    {
        append(text.empty() ? "transitions" : " /", row);
    }
    append(" errors", chain.GetErrorRates());
    return text;
}

std::ostream&
operator<<(std::ostream& stream, const MarkovChain& chain)
{
    return stream << FormatChain(chain);
}

} // namespace ns3::markov
