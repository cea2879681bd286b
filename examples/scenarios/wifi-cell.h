// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef WIFI_CELL_H
#define WIFI_CELL_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/wifi-standards.h"

#include <string>

namespace ns3::markov::example
{

/**
 * Put the nodes at one place, in an ad hoc network of their own with one data rate. The signal is
 * so strong that only collisions and the error models lose frames.
 */
NetDeviceContainer InstallWifiCell(const NodeContainer& nodes,
                                   WifiStandard standard,
                                   const std::string& mode);

} // namespace ns3::markov::example

#endif // WIFI_CELL_H
