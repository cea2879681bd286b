// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-number-text.h"

#include <algorithm>
#include <limits>
#include <locale>
#include <optional>
#include <sstream>
#include <stdexcept>

namespace ns3::markov
{

namespace
{

std::optional<double>
ReadNumber(const std::string& text)
{
    std::istringstream stream(text);
    stream.imbue(std::locale::classic());
    double value = 0;
    if (!(stream >> value) || !(stream >> std::ws).eof())
    {
        return std::nullopt;
    }
    return value;
}

} // namespace

double
ParseNumber(const std::string& text)
{
    const auto value = ReadNumber(text);
    if (!value)
    {
        throw std::invalid_argument(QuoteForMessage(text) + " is not a finite number");
    }
    if (*value == 0 && text.find_first_of("123456789") < text.find_first_of("eE"))
    {
        throw std::invalid_argument(QuoteForMessage(text) + " is too small for a double");
    }
    return *value;
}

std::string
FormatNumber(double value)
{
    using Limits = std::numeric_limits<double>;
    for (int digits = Limits::digits10; digits < Limits::max_digits10; ++digits)
    {
        std::string text = FormatNumber(value, digits);
        if (ReadNumber(text) == value)
        {
            return text;
        }
    }
    return FormatNumber(value, Limits::max_digits10);
}

std::string
FormatNumber(double value, int digits)
{
    std::ostringstream stream;
    stream.imbue(std::locale::classic());
    stream.precision(digits);
    stream << value;
    return stream.str();
}

std::string
QuoteForMessage(const std::string& text)
{
    constexpr std::size_t LONGEST = 120;
    std::string shown = text.size() > LONGEST ? text.substr(0, LONGEST) + "..." : text;
    std::replace_if(shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
    return "\"" + shown + "\"";
}

} // namespace ns3::markov
