// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-random-source.h"

namespace ns3::markov::internal
{

Choice::Choice(const std::vector<double>& weights)
{
    for (uint32_t outcome = 0; outcome < weights.size(); ++outcome)
    {
        if (weights[outcome] > 0)
        {
            m_slots.push_back({weights[outcome], outcome});
        }
    }
    std::stable_sort(m_slots.begin(), m_slots.end(), [](const Slot& a, const Slot& b) {
        return a.upper < b.upper;
    });
    double total = 0;
    for (auto& slot : m_slots)
    {
        total += slot.upper;
        slot.upper = total;
    }
    for (auto& slot : m_slots)
    {
        slot.upper /= total;
    }
}

} // namespace ns3::markov::internal
