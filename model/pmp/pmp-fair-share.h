// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_FAIR_SHARE_H
#define PMP_FAIR_SHARE_H

#include "pmp-allocation.h"

#include <cstdint>
#include <vector>

namespace ns3::markov::internal
{

/**
 * Max-min fair shares of airtime, in whole bytes.
 *
 * Odd bytes go to each party in turn. So do whole PDUs where a share would be less than one, since
 * headers would otherwise eat it.
 */
class PmpFairShare
{
  public:
    struct Party
    {
        uint64_t key; ///< the same from frame to frame
        uint64_t wanted;
        uint64_t bitRate;
        std::size_t index; ///< for the caller
        uint64_t share{0};
    };

    /// Fill in the shares. It reorders the parties.
    void Divide(std::vector<Party>& parties, double seconds, const PmpAllocation& sizes);

    /// Grant these claims their shares of what they still want.
    void Grant(PmpAllocation& allocation, const std::vector<std::size_t>& claims, double seconds);

  private:
    uint64_t m_nextKey{0};
    std::vector<Party> m_parties;
};

} // namespace ns3::markov::internal

#endif // PMP_FAIR_SHARE_H
