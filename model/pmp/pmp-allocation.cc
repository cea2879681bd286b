// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-allocation.h"

#include <algorithm>
#include <stdexcept>

namespace ns3::markov
{

void
PmpAllocation::Reset(double seconds, const PmpFrameFormat& format)
{
    m_claims.clear();
    m_granted.clear();
    m_order.clear();
    m_secondsLeft = seconds;
    m_overheadBytes = format.overheadBytes;
    m_fullPduBytes = format.overheadBytes + format.fragmentBytes;
}

void
PmpAllocation::AddClaim(PmpClaim claim)
{
    m_claims.push_back(std::move(claim));
    m_granted.push_back(0);
}

uint64_t
PmpAllocation::GetUnmet(std::size_t claim) const
{
    const uint64_t backlog = m_claims.at(claim).backlog;
    return backlog - std::min(m_granted[claim], backlog);
}

uint64_t
PmpAllocation::GetRoom(std::size_t claim) const
{
    return CountBytesWithin(m_secondsLeft, m_claims.at(claim).bitRate);
}

std::optional<PmpDeadline>
PmpAllocation::GetNextDeadline(std::size_t claim) const
{
    const auto& deadlines = m_claims.at(claim).deadlines;
    const auto next = std::partition_point(deadlines.begin(),
                                           deadlines.end(),
                                           [granted = m_granted[claim]](const PmpDeadline& packet) {
                                               return packet.bytes <= granted;
                                           });
    return next == deadlines.end() ? std::nullopt : std::optional(*next);
}

void
PmpAllocation::Grant(std::size_t claim, uint64_t bytes)
{
    if (claim >= m_claims.size())
    {
        throw std::invalid_argument("it granted to claim " + std::to_string(claim) + " of " +
                                    std::to_string(m_claims.size()));
    }
    if (bytes > GetRoom(claim))
    {
        throw std::invalid_argument("it overran its time: it granted " + std::to_string(bytes) +
                                    " bytes to connection " +
                                    std::to_string(m_claims[claim].connection) + " where " +
                                    std::to_string(GetRoom(claim)) + " fit");
    }
    if (m_granted[claim] == 0 && bytes > 0)
    {
        m_order.push_back(claim);
    }
    m_granted[claim] += bytes;
    m_secondsLeft -= 8 * static_cast<double>(bytes) / static_cast<double>(m_claims[claim].bitRate);
}

uint64_t
PmpAllocation::GrantUpTo(std::size_t claim, uint64_t bytes)
{
    const uint64_t fitting = std::min(bytes, GetRoom(claim));
    if (m_granted[claim] + fitting <= m_overheadBytes)
    {
        return 0;
    }
    Grant(claim, fitting);
    return fitting;
}

} // namespace ns3::markov
