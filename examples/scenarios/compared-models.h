// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef COMPARED_MODELS_H
#define COMPARED_MODELS_H

// ns-3's error models and ours, all set to the same loss rate, and what theory expects of each.

#include "two-node-link.h"

#include "ns3/markov-chain.h"
#include "ns3/markov-loss-counts.h"
#include "ns3/markov-replications.h"
#include "ns3/net-device.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::markov::example
{

struct LossSettings
{
    double loss;
    double burst;
    uint32_t frameBytes;
    bool usesTimeClock;
    uint32_t longestBurst; ///< how far the burst-length distribution goes
    LinkKind link;
};

struct ComparedModel
{
    std::string name;
    std::function<void(Ptr<NetDevice>, int64_t stream)> install;
    double loss;
    double meanBurst;
    std::vector<double> burstLengths; ///< by length; empty if nothing is lost
    std::string note{};

    /// @return loss, mean_burst and loss_after_loss
    std::vector<Metric> MakeMetrics() const;

    /// @return what one replication shows of those
    std::vector<Reading> Read(const LossCounts& counts) const;

    /// @return each of them with its exact value
    std::vector<std::pair<std::string, double>> Solve() const;
};

/// A trace, which is replayed in a circle, and the chain that was fitted to it.
struct FittedTrace
{
    std::shared_ptr<const std::vector<bool>> isLost;
    MarkovChain chain;
};

/// @return the length of each burst of a trace that has deliveries, with its ends joined
std::vector<uint64_t> ListCircularBursts(const std::vector<bool>& isLost);

/// @param trace if given, it comes first, and the packet model has its chain
/// @throws std::invalid_argument if the loss rate and the mean burst are impossible
std::vector<ComparedModel> MakeComparedModels(const LossSettings& settings,
                                              const std::optional<FittedTrace>& trace);

} // namespace ns3::markov::example

#endif // COMPARED_MODELS_H
