// SPDX-License-Identifier: GPL-2.0-or-later

// The theory, against outside values, closed forms and plain enumeration.

#include "markov-link-fixtures.h"

#include "ns3/markov-chain-theory.h"
#include "ns3/markov-packet-theory.h"

#include <bitset>
#include <cmath>
#include <gsl/gsl_randist.h>

namespace ns3::markov::test
{

namespace
{

void
MatchesReferenceValues(Checks& t)
{
    for (const auto& row : GetReferenceRows())
    {
        const uint64_t bits = uint64_t{8} * row.bytes;
        t.Near(MeanErrorRate(row.chain), row.meanErrorRate, 1e-9, row.name + " BER");
        t.Near(PacketErrorRate(row.chain, bits), row.packetErrorRate, 1e-9, row.name + " loss");
        t.Near(LossAfterLoss(row.chain, bits, row.idleBits),
               row.lossAfterLoss,
               1e-9,
               row.name + " loss after a loss");
        t.Near(ErrorCountDistribution(row.chain, bits, 0).back(),
               row.packetErrorRate,
               1e-9,
               row.name + " more than 0 errors");
    }
}

/// Table 4.4 of Ebert and Willig, for 2 Mbit/s. The last of its six places is not reliable.
void
MatchesThePaper(Checks& t)
{
    const auto chain = GetReferenceRows().front().chain;
    const auto matches = [&t](double value, double printed, const std::string& what) {
        t.Near(value, printed, 5e-6 / printed, what);
    };
    matches(StationaryDistribution(chain)[1], 0.589857, "share of the bad state");
    matches(MeanSojourn(chain, 1) / 2e6, 0.054262, "bad time");
    matches(MeanSojourn(chain, 0) / 2e6, 0.037729, "good time");
}

void
MatchesClosedForms(Checks& t)
{
    const auto gilbert = MarkovChain::GilbertElliott(0.1, 0.25, 0, 1);
    t.Near(MeanBurstLength(gilbert, 1), 4, 1e-12, "mean burst");
    t.Near(MeanGapLength(gilbert, 1), 10, 1e-12, "mean gap");
    t.Equal(SojournProbability(gilbert, 1, 0), 0, "no sojourn is empty");
    for (uint32_t k = 1; k <= 5; ++k)
    {
        const double bad = gsl_ran_geometric_pdf(k, 0.25);
        t.Near(SojournProbability(gilbert, 1, k), bad, 1e-12, "sojourn");
        t.Near(BurstLengthDistribution(gilbert, 1, 0, 5)[k], bad, 1e-12, "burst");
        t.Near(GapLengthDistribution(gilbert, 1, 0, 5)[k],
               gsl_ran_geometric_pdf(k, 0.1),
               1e-12,
               "gap");
        t.Near(ErrorCountDistribution(MarkovChain({{1}}, {1e-6}), 1000, 5)[k],
               gsl_ran_binomial_pdf(k, 1e-6, 1000),
               1e-10,
               "errors of one state");
    }
}

void
HandlesEdges(Checks& t)
{
    const auto absorbing = MarkovChain::GilbertElliott(0.5, 0, 1, 1e-15);
    t.Equal(StationaryDistribution(absorbing)[0], 0, "a transient state");
    t.True(std::isinf(MeanSojourn(absorbing, 1)), "an absorbing state is never left");
    t.Near(PacketErrorRate(absorbing, 12000), -std::expm1(-12000e-15), 1e-12, "BER 1e-15");
    t.Equal(PacketErrorRate(absorbing, 0), 0, "an empty packet");

    const uint64_t year = 3153600000000000000; // bits at 100 Gbit/s
    t.Equal(LossAfterLoss(Alternation(), 1, year), 0, "alternation, an even gap");
    t.Equal(LossAfterLoss(Alternation(), 1, year + 1), 1, "alternation, an odd gap");
    const auto glacial = MarkovChain::GilbertElliott(1e-19, 1e-19, 0, 1);
    t.Near(LossAfterLoss(glacial, 1, year),
           (1 + std::exp(-2e-19 * 3.1536e18)) / 2,
           1e-12,
           "a year");

    const auto split = MarkovChain::GilbertElliott(0, 0, 0, 1);
    t.Throws([&] { PacketErrorRate(split, 1); }, "no single stationary distribution");
    t.Throws([] { LossAfterLoss(MarkovChain({{1}}, {0}), 8); }, "loses no packet");
    t.Throws([] { MeanBurstLength(MarkovChain({{1}}, {1}), 8); }, "no bursts");
    t.Throws([&] { MeanSojourn(split, 2); }, "state is 2");
    t.Throws([&] { ErrorCountDistribution(glacial, year, 3); }, "too long");
}

void
StationaryDistributionIsStationary(Checks& t)
{
    const auto uniform = t.MakeUniform();
    for (const uint32_t states : {1, 2, 3, 4, 7, 30, 256})
    {
        const auto chain = MakeRandomChain(*uniform, states, 1e-12, 1);
        const auto shares = StationaryDistribution(chain);
        double total = 0;
        for (uint32_t state = 0; state < states; ++state)
        {
            double inflow = 0;
            double outflow = 0;
            for (uint32_t other = 0; other < states; ++other)
            {
                inflow += other == state ? 0 : shares[other] * chain.GetTransitions()[other][state];
                outflow +=
                    other == state ? 0 : shares[state] * chain.GetTransitions()[state][other];
            }
            t.Near(inflow, outflow, 1e-12, "balance");
            total += shares[state];
        }
        t.Near(total, 1, 1e-12, "the sum");
    }
}

/// @return the probability that the steps 0, 1, 2, ... have exactly the errors of this bit pattern
double
PatternProbability(const MarkovChain& chain, uint32_t pattern, uint32_t steps)
{
    auto weights = StationaryDistribution(chain);
    double total = 0;
    for (uint32_t step = 0; step < steps; ++step)
    {
        std::vector<double> next(weights.size());
        total = 0;
        for (std::size_t from = 0; from < weights.size(); ++from)
        {
            const double error = chain.GetErrorRates()[from];
            const double weight =
                weights[from] * (((pattern >> step) & 1U) != 0 ? error : 1 - error);
            total += weight;
            for (std::size_t to = 0; to < weights.size(); ++to)
            {
                next[to] += weight * chain.GetTransitions()[from][to];
            }
        }
        weights = next;
    }
    return total;
}

/// Sum over every error pattern of four packets of two bits, each with one idle step after it.
void
MatchesEnumeration(Checks& t)
{
    constexpr uint32_t STEPS = 12;
    const auto uniform = t.MakeUniform();
    for (uint32_t states = 1; states <= 5; ++states)
    {
        const auto chain = MakeRandomChain(*uniform, states, 0.05, 0.7);
        std::map<std::string, double> prefixes;
        std::vector<double> counts(4);
        for (uint32_t pattern = 0; pattern < (1U << STEPS); ++pattern)
        {
            const double probability = PatternProbability(chain, pattern, STEPS);
            counts[std::min<std::size_t>(std::bitset<STEPS>(pattern).count(), 3)] += probability;
            std::string fates;
            for (uint32_t step = 0; step < STEPS; step += 3)
            {
                fates += ((pattern >> step) & 3U) != 0 ? 'X' : '.';
                prefixes[fates] += probability;
            }
        }

        t.Near(PacketErrorRate(chain, 2), prefixes["X"], 1e-10, "loss");
        t.Near(LossAfterLoss(chain, 2, 1), prefixes["XX"] / prefixes["X"], 1e-10, "after a loss");
        t.Near(MeanGapLength(chain, 2, 1), prefixes["."] / prefixes["X."], 1e-10, "mean gap");
        const auto bursts = BurstLengthDistribution(chain, 2, 1, 2);
        t.Near(bursts[1], prefixes[".X."] / prefixes[".X"], 1e-10, "bursts of 1");
        t.Near(bursts[2], prefixes[".XX."] / prefixes[".X"], 1e-10, "bursts of 2");
        const auto gaps = GapLengthDistribution(chain, 2, 1, 2);
        t.Near(gaps[1], prefixes["X.X"] / prefixes["X."], 1e-10, "gaps of 1");
        t.Near(gaps[2], prefixes["X..X"] / prefixes["X."], 1e-10, "gaps of 2");
        const auto errors = ErrorCountDistribution(chain, STEPS, 2);
        for (std::size_t count = 0; count < counts.size(); ++count)
        {
            t.Near(errors.at(count), counts[count], 1e-10, "errors a packet");
        }
    }
}

Suite g_theorySuite("markov-link-theory", [](Suite& suite) {
    suite.Add("reference values", MatchesReferenceValues);
    suite.Add("the paper's figures", MatchesThePaper);
    suite.Add("closed forms", MatchesClosedForms);
    suite.Add("edges", HandlesEdges);
    suite.Add("stationary distribution", StationaryDistributionIsStationary);
    suite.Add("enumeration", MatchesEnumeration);
});

} // namespace

} // namespace ns3::markov::test
