// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-metric-name.h"

#include "ns3/markov-number-text.h"

#include <algorithm>
#include <stdexcept>
#include <string_view>

namespace ns3::markov::internal
{

namespace
{

constexpr std::string_view BEFORE_ALLOWANCE = "_allowing_";
constexpr std::string_view AFTER_ALLOWANCE = "_percent";

bool
EndsWith(std::string_view text, std::string_view end)
{
    return text.size() >= end.size() && std::equal(end.rbegin(), end.rend(), text.rbegin());
}

} // namespace

Reference
ReadReference(const std::string& metric)
{
    if (EndsWith(metric, "_at_least"))
    {
        return Reference::LOWER_BOUND;
    }
    return EndsWith(metric, "_at_most") ? Reference::UPPER_BOUND : Reference::THEORY;
}

bool
NamesPValue(const std::string& metric)
{
    return EndsWith(metric, "_p");
}

std::string
AppendAllowance(const std::string& metric, double allowance)
{
    std::string name = metric;
    if (allowance > 0)
    {
        name.append(BEFORE_ALLOWANCE)
            .append(FormatNumber(100 * allowance, 10))
            .append(AFTER_ALLOWANCE);
    }
    return name;
}

double
ReadAllowance(const std::string& metric)
{
    const std::size_t place = metric.rfind(BEFORE_ALLOWANCE);
    if (place == std::string::npos || !EndsWith(metric, AFTER_ALLOWANCE))
    {
        return 0;
    }
    try
    {
        const std::size_t first = place + BEFORE_ALLOWANCE.size();
        const double percent =
            ParseNumber(metric.substr(first, metric.size() - AFTER_ALLOWANCE.size() - first));
        return percent > 0 && percent < 100 ? percent / 100 : 0;
    }
    catch (const std::invalid_argument&)
    {
        return 0;
    }
}

} // namespace ns3::markov::internal
