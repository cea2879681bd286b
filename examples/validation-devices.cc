// SPDX-License-Identifier: GPL-2.0-or-later

// The group devices: what a newcomer asks for, beside what arrives on a busy network of each kind.

#include "asked-loss.h"
#include "compared-models.h"
#include "validation-cases.h"

namespace ns3::markov::example
{

namespace
{

/// A batch is over fifty times as long as a chain's memory, so batches count as independent.
constexpr uint32_t BATCHES = 40;
constexpr double BATCH_PACKETS = 250;

void
AddCase(ValidationCases& cases,
        const std::string& kindName,
        const LossRecipe& recipe,
        bool usesQueueDisc)
{
    const auto run =
        [&kind = GetDeviceKinds().at(kindName), &recipe, usesQueueDisc](const Effort& effort) {
            ComparedModel asked{};
            asked.loss = recipe.loss;
            asked.meanBurst = 1 / (1 - recipe.lossAfterLoss);
            // Rare losses need more packets for an interval.
            const uint32_t packets =
                BATCHES * effort.Count(BATCH_PACKETS * (recipe.loss < 0.1 ? 10 : 1));
            const auto isLost =
                MeasureLoss({kind, recipe, usesQueueDisc, true, true, packets, effort.firstStream});
            const auto batch = static_cast<std::ptrdiff_t>(isLost.size() / BATCHES);
            const auto readBatch = [&](uint32_t index) {
                const auto first = isLost.begin() + index * batch;
                return asked.Read(LossCounts({first, first + batch}, 1));
            };
            std::vector<std::pair<std::string, double>> theory{{"loss", asked.loss}};
            if (recipe.lossAfterLoss != recipe.loss)
            {
                theory.emplace_back("mean_burst", asked.meanBurst);
            }
            return CompareRun(ReplicateUntilPrecise(asked.MakeMetrics(),
                                                    {effort.precision},
                                                    {BATCHES, BATCHES},
                                                    readBatch),
                              theory);
        };
    cases.push_back({"devices",
                     recipe.name + " on " + kindName + (usesQueueDisc ? " by queue disc" : ""),
                     run});
}

} // namespace

void
AddDeviceCases(ValidationCases& cases)
{
    const auto& recipes = GetLossRecipes();
    std::size_t turn = 0;
    for (const auto& [name, kind] : GetDeviceKinds())
    {
        // Each device has the first recipe, with the first call that it takes.
        const bool takesInstall = kind.reception != DeviceKind::REFUSES;
        AddCase(cases, name, recipes.front(), !takesInstall);
        if (takesInstall)
        {
            AddCase(cases, name, recipes[2 + turn++ % (recipes.size() - 2)], true);
        }
    }
    AddCase(cases, "pmp downlink", recipes[1], false);
}

} // namespace ns3::markov::example
