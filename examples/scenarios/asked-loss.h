// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef ASKED_LOSS_H
#define ASKED_LOSS_H

// Asks for a loss as a newcomer would, and measures what a link's packets get.

#include "device-network.h"

#include "ns3/gilbert-elliott-helper.h"

#include <string>
#include <vector>

namespace ns3::markov::example
{

/// A way to ask for a loss, and what it promises. Each gives the losses a first-order memory.
struct LossRecipe
{
    std::string name;
    void (*apply)(GilbertElliottHelper& errors, Time period);
    double loss;
    double lossAfterLoss;
    bool isInTime{false}; ///< otherwise its chain steps once a packet
};

const std::vector<LossRecipe>& GetLossRecipes();

struct LossTrial
{
    const DeviceKind& kind;
    const LossRecipe& recipe;
    bool usesQueueDisc;
    bool isLarge;
    bool isBusy; ///< whether three other flows share the medium and the two devices
    uint32_t packets;
    int64_t firstStream; ///< it takes up to 10
};

/**
 * Send UDP at an even pace, with errors on every device.
 *
 * @return which packets the application never got. Where Install() judges attempts, it is those,
 *         or only each packet's first if the recipe is in time.
 * @throws std::logic_error if the attempts do not account for what the application got
 */
std::vector<bool> MeasureLoss(const LossTrial& trial);

} // namespace ns3::markov::example

#endif // ASKED_LOSS_H
