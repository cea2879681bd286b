// SPDX-License-Identifier: GPL-2.0-or-later

// Tools whose output looks like a trace, and is none.

#include "../common/markov-plain-text.h"
#include "markov-log-text.h"
#include "markov-trace-formats.h"

#include <algorithm>
#include <stdexcept>

namespace ns3::markov::internal
{

void
RefuseTotals(const std::deque<TextLine>& head)
{
    bool hasIperfStart = false;
    for (const TextLine& line : head)
    {
        const std::string text = ToLower(std::string_view(line.text).substr(0, 5000));
        const auto hasAll = [&text](std::initializer_list<std::string_view> parts) {
            return std::all_of(parts.begin(), parts.end(), [&text](std::string_view part) {
                return Has(text, part);
            });
        };
        hasIperfStart = hasIperfStart || Has(text, "\"test_start\"");
        // iperf 2 can write CSV without a header, which begins with a time of 14 digits.
        const auto cells = ListWords(text, ",");
        const bool isIperfRow =
            cells.size() >= 9 && text.find_first_not_of("0123456789") == 14 && Has(cells[6], "-");
        if (hasAll({"id]", "interval", "transfer"}) ||
            (hasIperfStart && Has(text, "\"intervals\"")) || isIperfRow ||
            (hasAll({"jitter", "lost", "packets", "bytes"}) &&
             (Has(text, "start") || Has(text, "interval"))))
        {
            throw std::invalid_argument("it is iperf's report, which has totals for intervals and "
                                        "does not say which packets were lost; measure with irtt "
                                        "or ping, or capture an RTP stream");
        }
        if (hasAll({"loss%", "snt"}))
        {
            throw std::invalid_argument(
                "it is mtr's report, which has totals for hops and does not say which packets were "
                "lost; run ping or irtt to the last hop");
        }
    }
}

} // namespace ns3::markov::internal
