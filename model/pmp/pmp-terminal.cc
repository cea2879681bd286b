// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-terminal.h"

#include "../common/markov-messages.h"

#include "ns3/log.h"

#include <stdexcept>

namespace ns3::markov::internal
{

NS_LOG_COMPONENT_DEFINE("PmpScheduler");

PmpLink&
PmpTerminal::GetLink() const
{
    if (!link)
    {
        StopRun("the 802.16 device is on no PmpChannel, or its simulation has "
                "been destroyed");
    }
    return *link;
}

void
PmpTerminal::Allocate(PmpScheduler& with)
{
    if (claimants.empty())
    {
        return;
    }
    try
    {
        with.Allocate(allocation);
        NS_LOG_LOGIC(with.GetInstanceTypeId()
                     << " of node " << node->GetId() << " grants " << allocation.GetOrder().size()
                     << " of " << claimants.size() << " claims");
    }
    catch (const std::logic_error& error)
    {
        StopRun("the scheduler ",
                with.GetInstanceTypeId().GetName(),
                " of node ",
                node->GetId(),
                " failed: ",
                error.what());
    }
}

} // namespace ns3::markov::internal
