// SPDX-License-Identifier: GPL-2.0-or-later

// The groups transmitter and queue-disc.

#include "../scenarios/bare-queue.h"
#include "../scenarios/queue-disc-link.h"
#include "validation-cases.h"

#include "ns3/double.h"
#include "ns3/markov-number-text.h"
#include "ns3/object-factory.h"

namespace ns3::markov::example
{

namespace
{

using MakeVariable = Ptr<RandomVariableStream> (*)();

Ptr<RandomVariableStream>
MakeConstantService()
{
    return CreateObjectWithAttributes<ConstantRandomVariable>("Constant", DoubleValue(1));
}

Ptr<RandomVariableStream>
MakeUniformService()
{
    return CreateObjectWithAttributes<UniformRandomVariable>("Min",
                                                             DoubleValue(0),
                                                             "Max",
                                                             DoubleValue(2));
}

/// @param makeService null for exponential service
void
AddTransmitterCase(ValidationCases& cases,
                   const std::string& kind,
                   double load,
                   uint32_t capacity,
                   const QueueMeans& means,
                   MakeVariable makeService = nullptr)
{
    const auto run = [=](const Effort& effort) {
        const auto theory = NameQueueMeans(means, capacity > 0);
        BareQueue queue{load, capacity, {{}}};
        for (const auto& named : theory)
        {
            queue.watch.required.push_back(named.first);
        }
        queue.serviceTime = makeService ? makeService() : nullptr;
        return CompareRun(RunBareQueue(queue, effort.Plan(8e5 / load)).result, theory);
    };
    const std::string limit = capacity > 0 ? std::string("/").append(std::to_string(capacity)) : "";
    cases.push_back({"transmitter", kind + limit + " at load " + FormatNumber(load), run});
}

void
AddDiscCase(ValidationCases& cases, const std::string& name, const DiscLink& link)
{
    const auto run = [link](const Effort& effort) {
        const DiscRun disc = RunDiscLink(link, effort.Plan(1.5e5 / link.arrivalRate));
        auto comparisons = CompareRun(disc.result, SolveDiscLink(link));
        for (const FlowCount& count : disc.counts)
        {
            comparisons.push_back(CompareExactly(count.metric, count.seen, count.expected));
        }
        return comparisons;
    };
    cases.push_back({"queue-disc", name, run});
}

} // namespace

void
AddQueueCases(ValidationCases& cases)
{
    // Moderate loads forget their past quickly, so that a run is many times their memory.
    AddTransmitterCase(cases, "M/M/1", 0.3, 0, SolveMm1(0.3, 1));
    AddTransmitterCase(cases, "M/M/1", 0.6, 0, SolveMm1(0.6, 1));
    AddTransmitterCase(cases, "M/M/1", 0.9, 5, SolveMm1k(0.9, 1, 5));
    AddTransmitterCase(cases, "M/M/1", 2, 2, SolveMm1k(2, 1, 2));
    AddTransmitterCase(cases, "M/D/1", 0.9, 3, SolveMd1k(0.9, 1, 3), MakeConstantService);
    AddTransmitterCase(cases, "M/U/1", 0.5, 0, SolveMg1(0.5, 1, 1.0 / 3), MakeUniformService);

    AddDiscCase(cases, "disc with K 3 at load 1.2", {1200, 1000, 3});
    AddDiscCase(cases, "disc with K 5 before errors", {900, 1000, 5, 200, 1, true});
}

} // namespace ns3::markov::example
