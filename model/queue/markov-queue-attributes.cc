// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-queue-attributes.h"

#include "ns3/markov-attribute-checker.h"
#include "ns3/queue-size.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

namespace ns3::markov::internal
{

namespace
{

/// ns-3's own parser would take "2.5p" for 2, and let a large number overflow.
QueueSizeValue
ParsePackets(const std::string& text)
{
    const std::map<std::string, double> units{{"p", 1},
                                              {"kp", 1e3},
                                              {"Kp", 1e3},
                                              {"Kip", 1024},
                                              {"Mp", 1e6},
                                              {"Mip", 1024 * 1024}};
    const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
    const auto unit = units.find(text.substr(digits));
    const double packets =
        unit == units.end() ? -1 : ParseNumber(text.substr(0, digits)) * unit->second;
    if (packets < 0 || packets > UINT32_MAX || std::abs(packets - std::round(packets)) > 1e-6)
    {
        throw std::invalid_argument(text);
    }
    return {QueueSize(QueueSizeUnit::PACKETS, static_cast<uint32_t>(std::round(packets)))};
}

} // namespace

Ptr<const AttributeChecker>
MakeArrivalRateChecker()
{
    return MakeNumberChecker("ArrivalRate", "finite and not negative", [](double rate) {
        return std::isfinite(rate) && rate >= 0;
    });
}

Ptr<const AttributeChecker>
MakeServiceRateChecker()
{
    return MakeNumberChecker("ServiceRate", "finite and above 0", [](double rate) {
        return std::isfinite(rate) && rate > 0;
    });
}

Ptr<const AttributeChecker>
MakePacketLimitChecker(const std::string& name)
{
    return Create<RuleChecker<QueueSizeValue>>(AttributeRules<QueueSizeValue>{
        name,
        "ns3::QueueSizeValue",
        "a whole number of packets, from 1p to 4294967295p, and not of bytes",
        ParsePackets,
        [](const QueueSizeValue& value) {
            return std::to_string(value.Get().GetValue()) +
                   (value.Get().GetUnit() == QueueSizeUnit::PACKETS ? "p" : "B");
        },
        [](const QueueSizeValue& value) {
            return value.Get().GetUnit() == QueueSizeUnit::PACKETS && value.Get().GetValue() > 0;
        }});
}

} // namespace ns3::markov::internal
