// SPDX-License-Identifier: GPL-2.0-or-later

// The group protection: codes and retries on what UDP gets over a link.

#include "../../model/common/markov-messages.h"
#include "../scenarios/lossy-link.h"
#include "../scenarios/protected-stream.h"
#include "validation-cases.h"

#include "ns3/gilbert-elliott-helper.h"
#include "ns3/markov-chain-value.h"
#include "ns3/markov-coding-theory.h"
#include "ns3/markov-packet-theory.h"

namespace ns3::markov::example
{

namespace
{

constexpr uint32_t PACKET_BYTES = 100;

/// @param unit what the chain steps on: Packet or Bit
std::vector<Comparison>
CompareProtection(const Effort& effort, const MarkovChain& chain, const std::string& unit)
{
    constexpr uint32_t CODE_REPLICATIONS = 50;
    const MarkovChain packets = unit == "Bit" ? ChainOfPackets(chain, 8 * PACKET_BYTES) : chain;
    std::vector<std::pair<std::string, double>> theory;
    const std::vector<BlockCode> codes{{3, 1, 1}, {2, 2, 3}};
    for (const auto& [data, parity, depth] : codes)
    {
        const std::string name = internal::Join("code_", data, "_", parity, "_", depth);
        theory.emplace_back(name + "_residual_loss", ResidualLoss(packets, data, parity, depth));
        theory.emplace_back(name + "_block_failure",
                            BlockFailureProbability(packets, data, parity, depth));
    }
    const RetryMeans retried = SolveRetries(packets, 2, 2);
    theory.emplace_back("retries_residual_loss", retried.residualLoss);
    theory.emplace_back("retries_attempts", retried.meanAttempts);
    theory.emplace_back("retries_delay", retried.meanDelay);

    const auto replicate = [&](uint32_t index) {
        const auto install = [&](Ptr<NetDevice> device) {
            GilbertElliottHelper errors;
            errors.SetAttribute("Chain", MarkovChainValue(chain));
            errors.SetAttribute("ErrorUnit", StringValue(unit));
            errors.Install(device);
            errors.AssignStreams(effort.firstStream + index);
        };
        const auto isLost = SendUdp(GetLinkKind("p2p"), install, PACKET_BYTES, effort.Count(9000));
        std::vector<Reading> readings;
        for (const BlockCode& code : codes)
        {
            const DecodedStream decoded = Decode(isLost, code);
            readings.insert(readings.end(), {decoded.residualLoss, decoded.blockFailure});
        }
        const RetriedStream stream = Retry(isLost, 2, 2);
        readings.insert(readings.end(), {stream.residualLoss, stream.attempts, stream.delay});
        return readings;
    };
    std::vector<Metric> metrics;
    metrics.reserve(theory.size());
    for (const auto& named : theory)
    {
        metrics.push_back({named.first, Quantity::NON_NEGATIVE});
    }
    return CompareRun(ReplicateUntilPrecise(metrics,
                                            {effort.precision},
                                            {CODE_REPLICATIONS, CODE_REPLICATIONS},
                                            replicate),
                      theory);
}

} // namespace

void
AddProtectionCases(ValidationCases& cases)
{
    // Much loss in short bursts shows a bias with the fewest packets.
    cases.push_back({"protection", "protecting a chain of packets", [](const Effort& effort) {
                         return CompareProtection(effort,
                                                  MarkovChain::GilbertElliott(0.3, 0.15, 0.1, 0.9),
                                                  "Packet");
                     }});
    cases.push_back({"protection", "protecting a chain of bits", [](const Effort& effort) {
                         return CompareProtection(
                             effort,
                             MarkovChain::GilbertElliott(3e-4, 2e-4, 1e-5, 5e-3),
                             "Bit");
                     }});
}

} // namespace ns3::markov::example
