// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-fit-starts.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3::markov::internal
{

namespace
{

using Matrix = std::vector<std::vector<double>>;

/// @param weights rows of any positive sum
MarkovChain
MakeChain(Matrix weights, std::vector<double> loss)
{
    for (auto& row : weights)
    {
        const double sum = std::accumulate(row.begin(), row.end(), 0.0);
        for (double& weight : row)
        {
            weight = (weight / sum + 1e-9) / (1 + 1e-9 * static_cast<double>(row.size()));
        }
    }
    for (double& rate : loss)
    {
        rate = std::clamp(rate, 1e-9, 1 - 1e-9);
    }
    return {weights, loss};
}

/// @return the probability whose odds are so many times as high
double
ScaleOdds(double probability, double factor)
{
    const double inner =
        std::clamp(probability, 1e-3 * std::min(factor, 1.0), 1 - 1e-3 / std::max(factor, 1.0));
    return factor * inner / (factor * inner + 1 - inner);
}

/// Let the last state, a copy, differ from its original.
MarkovChain
SplitState(const MarkovChain& chain, std::size_t state, double odds, double stay, double exchange)
{
    const MarkovChain doubled = DoubleState(chain, state);
    Matrix weights = doubled.GetTransitions();
    std::vector<double> loss = doubled.GetErrorRates();
    const std::size_t copy = loss.size() - 1;
    const double staying = chain.GetTransitions()[state][state];
    weights[state][state] = staying;
    weights[copy][copy] = staying * stay + 0.1 * (1 - staying);
    weights[state][copy] = exchange;
    weights[copy][state] = exchange;
    loss[copy] = ScaleOdds(loss[copy], odds);
    return MakeChain(weights, loss);
}

/// Add a state that is seldom entered, such as an outage.
MarkovChain
AddRareState(const MarkovChain& chain, double lossRate, double sojourn, std::size_t packets)
{
    Matrix weights = chain.GetTransitions();
    for (auto& row : weights)
    {
        row.push_back(std::min(5 / static_cast<double>(packets), 0.1));
    }
    weights.emplace_back(weights.size(), 1 / static_cast<double>(weights.size()))
        .push_back(sojourn);
    std::vector<double> loss = chain.GetErrorRates();
    loss.push_back(lossRate);
    return MakeChain(weights, loss);
}

/// Points of a Kronecker sequence, which fill the space evenly and need no random stream.
MarkovChain
Scatter(std::size_t states, int point)
{
    int dimension = 0;
    const auto next = [&] { return std::fmod(point * std::cbrt(2.0 + 7 * ++dimension), 1.0); };
    Matrix weights(states, std::vector<double>(states));
    std::vector<double> loss(states);
    for (std::size_t from = 0; from < states; ++from)
    {
        for (std::size_t to = 0; to < states; ++to)
        {
            // Every third point has no states that last, as in loss that comes in a cycle.
            weights[from][to] = to == from && point % 3 != 0 ? 1 : std::pow(1e-3, next());
        }
        loss[from] = std::pow(std::sin(next() * M_PI / 2), 2);
    }
    return MakeChain(weights, loss);
}

} // namespace

MarkovChain
DoubleState(const MarkovChain& chain, std::size_t state)
{
    Matrix moves = chain.GetTransitions();
    for (auto& row : moves)
    {
        row[state] /= 2;
        row.push_back(row[state]);
    }
    moves.push_back(moves[state]);
    std::vector<double> loss = chain.GetErrorRates();
    loss.push_back(loss[state]);
    return {moves, loss};
}

std::vector<MarkovChain>
ListTwoStateStarts(double lossRate, std::size_t packets)
{
    // In terms of the rarer outcome, so that heavy loss is searched as well as light loss.
    const double rare = std::min(lossRate, 1 - lossRate);
    const auto asLoss = [lossRate](double rate) { return lossRate > 0.5 ? 1 - rate : rate; };
    std::vector<MarkovChain> starts;
    for (const double sojourn : {0.3, 4.0, 40.0, 1000.0, static_cast<double>(packets) / 8})
    {
        for (const double density : {0.95, std::sqrt(rare) * 0.9, std::min(2.5 * rare, 0.6)})
        {
            for (const double carried : {0.15, 0.85})
            {
                const double share = std::min(carried * rare / density, 0.8);
                const double leave = 1 / (1 + sojourn);
                const double enter = std::min(leave * share / (1 - share), 0.95);
                starts.push_back(
                    MakeChain({{1 - enter, enter}, {leave, 1 - leave}},
                              {asLoss((1 - carried) * rare / (1 - share)), asLoss(density)}));
            }
        }
    }
    for (const double odds : {1.5, 10.0})
    {
        starts.push_back(
            MakeChain({{0.05, 0.95}, {0.95, 0.05}}, {lossRate / odds, ScaleOdds(lossRate, odds)}));
    }
    // Every other packet fares a little worse, throughout. Re-estimation would not get there.
    const double slip = 0.1 / static_cast<double>(packets);
    for (const double odds : {0.7, 0.9})
    {
        starts.push_back(
            MakeChain({{slip, 1}, {1, slip}}, {lossRate * odds, ScaleOdds(lossRate, 1 / odds)}));
    }
    // A few long spells of the commoner outcome alone.
    for (const double sojourn : {30.0, 1000.0})
    {
        starts.push_back(
            AddRareState(MarkovChain({{1}}, {lossRate}), asLoss(0.01 * rare), sojourn, packets));
    }
    return starts;
}

std::vector<MarkovChain>
ListLargerStarts(const MarkovChain& smaller, std::size_t packets)
{
    std::vector<MarkovChain> starts;
    for (std::size_t state = 0; state < smaller.GetNStates(); ++state)
    {
        const double leave =
            1 - smaller.GetTransitions()[state][state] + 1 / static_cast<double>(packets);
        for (const double odds : {0.1, 10.0})
        {
            starts.push_back(SplitState(smaller, state, odds, 1, 0.3));
            starts.push_back(SplitState(smaller, state, odds, 1, leave / 3));
        }
        starts.push_back(SplitState(smaller, state, 1, 10, leave / 100));
        starts.push_back(SplitState(smaller, state, 1, std::min(5 * leave, 0.1), leave / 100));
    }
    for (const double lossRate : {1e-4, 0.999})
    {
        starts.push_back(AddRareState(smaller, lossRate, 10, packets));
        starts.push_back(AddRareState(smaller, lossRate, 500, packets));
    }
    for (int point = 1; point <= 9; ++point)
    {
        starts.push_back(Scatter(smaller.GetNStates() + 1, point));
    }
    return starts;
}

} // namespace ns3::markov::internal
