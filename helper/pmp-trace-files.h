// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_TRACE_FILES_H
#define PMP_TRACE_FILES_H

#include "ns3/pmp-base-station-net-device.h"

#include <string>

namespace ns3
{

/**
 * @ingroup markov-link-pmp
 * Write a link's Connection and Packet traces to PREFIX-connections.csv and PREFIX-packets.csv.
 *
 * The files get their names in Simulator::Destroy(), so a run that fails leaves earlier ones whole.
 * A file that cannot be written stops the run.
 */
void EnablePmpTraceFiles(const std::string& prefix, Ptr<PmpBaseStationNetDevice> base);

} // namespace ns3

#endif // PMP_TRACE_FILES_H
