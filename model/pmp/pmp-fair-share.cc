// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-fair-share.h"

#include <algorithm>

namespace ns3::markov::internal
{

namespace
{

double
GetSeconds(uint64_t bytes, uint64_t bitRate)
{
    return 8 * static_cast<double>(bytes) / static_cast<double>(bitRate);
}

} // namespace

void
PmpFairShare::Divide(std::vector<Party>& parties, double seconds, const PmpAllocation& sizes)
{
    const auto give = [&seconds](Party& party, uint64_t bytes) {
        party.share = bytes;
        seconds -= GetSeconds(bytes, party.bitRate);
    };
    const auto getEvenShare = [&](std::vector<Party>::iterator party) {
        return CountBytesWithin(seconds / static_cast<double>(parties.end() - party),
                                party->bitRate);
    };

    // Whoever wants no more than an even share gets it all, which raises the share of the rest.
    std::sort(parties.begin(), parties.end(), [](const Party& one, const Party& other) {
        return std::pair(GetSeconds(one.wanted, one.bitRate), one.key) <
               std::pair(GetSeconds(other.wanted, other.bitRate), other.key);
    });
    auto rest = parties.begin();
    for (; rest != parties.end() && rest->wanted <= getEvenShare(rest); ++rest)
    {
        give(*rest, rest->wanted);
    }
    if (rest == parties.end())
    {
        return;
    }

    // The subtraction wraps round, which puts the keys before m_nextKey last.
    std::sort(rest, parties.end(), [this](const Party& one, const Party& other) {
        return one.key - m_nextKey < other.key - m_nextKey;
    });
    m_nextKey = rest->key + 1;
    for (auto party = rest; party != parties.end(); ++party)
    {
        const uint64_t due =
            std::min(party->wanted,
                     std::max<uint64_t>(getEvenShare(party), sizes.GetFullPduBytes()));
        const uint64_t room = CountBytesWithin(seconds, party->bitRate);
        if (room >= due)
        {
            give(*party, due);
            continue;
        }
        give(*party, room > sizes.GetOverheadBytes() ? room : 0);
        // One that was cut short by the others begins the next frame.
        if (party != rest)
        {
            m_nextKey = party->key;
        }
        return;
    }
}

void
PmpFairShare::Grant(PmpAllocation& allocation,
                    const std::vector<std::size_t>& claims,
                    double seconds)
{
    m_parties.clear();
    for (const std::size_t i : claims)
    {
        if (const uint64_t unmet = allocation.GetUnmet(i); unmet > 0)
        {
            const PmpClaim& claim = allocation.GetClaims()[i];
            m_parties.push_back({claim.connection, unmet, claim.bitRate, i});
        }
    }
    Divide(m_parties, seconds, allocation);
    for (const Party& party : m_parties)
    {
        allocation.GrantUpTo(party.index, party.share);
    }
}

} // namespace ns3::markov::internal
