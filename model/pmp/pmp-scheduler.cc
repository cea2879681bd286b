// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-scheduler.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(PmpScheduler);

TypeId
PmpScheduler::GetTypeId()
{
    static TypeId tid = TypeId("ns3::PmpScheduler").SetParent<Object>().SetGroupName("MarkovLink");
    return tid;
}

} // namespace ns3
