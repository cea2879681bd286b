// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_MODEL_PLAN_H
#define MARKOV_MODEL_PLAN_H

#include "ns3/gilbert-elliott-error-model.h"
#include "ns3/markov-device-port.h"

#include <map>
#include <optional>
#include <string>

namespace ns3::markov::internal
{

/// What a user has said of the error models to come. The rest depends on each one's device.
struct ModelPlan
{
    struct MeanTimes
    {
        double goodSeconds;
        double badSeconds;
        bool areOutages; ///< SetLossAndBurst() gave them, so their step is no bit time
    };

    /// @throws std::invalid_argument if the plan does not suit the device
    Ptr<GilbertElliottErrorModel> MakeModel(const DevicePort& port) const;

    bool Has(const std::string& attribute) const
    {
        return attributes.count(attribute) != 0;
    }

    std::string type{"ns3::GilbertElliottPacketErrorModel"};
    std::map<std::string, Ptr<AttributeValue>> attributes;
    std::optional<MeanTimes> meanTimes;     ///< they give the transitions once the step is known
    std::optional<bool> chainJudgesPackets; ///< the unit for which the chain was worked out
};

} // namespace ns3::markov::internal

#endif // MARKOV_MODEL_PLAN_H
