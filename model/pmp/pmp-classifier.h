// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_CLASSIFIER_H
#define PMP_CLASSIFIER_H

#include "ns3/markov-flow-filter.h"

namespace ns3::markov
{

/// @addtogroup markov-link-pmp
/// @{

/// Which packets an 802.16 connection carries.
using PmpClassifier = FlowFilter;

/// The addresses in a PmpClassifier.
using PmpPrefix = IpPrefix;

/// The ports in a PmpClassifier.
using PmpPorts = PortRange;

/// @}

} // namespace ns3::markov

#endif // PMP_CLASSIFIER_H
