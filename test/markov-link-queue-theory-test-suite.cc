// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-link-queue-fixtures.h"

#include <cmath>
#include <numeric>

namespace ns3::markov::test
{

namespace
{

void
CheckMeans(Checks& t, const QueueMeans& got, const QueueMeans& exact, const std::string& name)
{
    t.Near(got.utilization, exact.utilization, 1e-10, name + " utilization");
    t.Near(got.meanLength, exact.meanLength, 1e-10, name + " length");
    t.Near(got.blocking, exact.blocking, 1e-10, name + " blocking");
    t.Near(got.meanSojourn, exact.meanSojourn, 1e-10, name + " sojourn");
}

void
MatchesTheReference(Checks& t)
{
    for (const auto& row : GetMm1kRows())
    {
        CheckMeans(t, SolveMm1k(row.arrivalRate, 1, row.capacity), row.exact, row.GetName());
    }
    for (auto row : GetMd1kRows())
    {
        row.exact.meanSojourn /= 8;
        CheckMeans(t, SolveMd1k(8 * row.arrivalRate, 8, row.capacity), row.exact, row.GetName());
    }
}

void
MatchesTheBalanceEquations(Checks& t)
{
    const auto uniform = t.MakeUniform();
    for (int trial = 0; trial < 300; ++trial)
    {
        // Loads far from 1, and within any distance of it.
        const double load = std::exp(uniform->GetValue(-3, 3) * std::pow(10, -(trial % 14)));
        const double service = std::exp(uniform->GetValue(-10, 10));
        const uint32_t capacity = uniform->GetInteger(1, 200);
        std::vector<double> weights{1};
        while (weights.size() <= capacity)
        {
            weights.push_back(weights.back() * load);
        }
        const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
        QueueMeans sums{0, 0, weights.back() / total, 0};
        for (uint32_t length = 1; length <= capacity; ++length)
        {
            sums.utilization += weights[length] / total;
            sums.meanLength += length * weights[length] / total;
        }
        sums.meanSojourn = sums.meanLength / (service * sums.utilization);
        CheckMeans(t, SolveMm1k(load * service, service, capacity), sums, "a random queue");
        const uint32_t length = uniform->GetInteger(0, capacity);
        t.Near(Mm1kOccupancy(load * service, service, capacity, length),
               weights[length] / total,
               1e-10,
               "its occupancy");
    }
}

void
SolvesUnlimitedQueues(Checks& t)
{
    CheckMeans(t, SolveMm1(3, 4), {0.75, 3, 0, 1}, "M/M/1");
    CheckMeans(t, SolveMm1k(3, 4, 0), {0.75, 3, 0, 1}, "capacity 0");
    CheckMeans(t, SolveMm1k(3, 4, UINT32_MAX), {0.75, 3, 0, 1}, "the largest capacity");
    CheckMeans(t, SolveMg1(3, 0.25, 0.0625), {0.75, 3, 0, 1}, "M/G/1 as M/M/1");
    CheckMeans(t, SolveMd1k(1, 2, 0), {0.5, 0.75, 0, 0.75}, "M/D/1");
    CheckMeans(t, SolveMd1k(1, 2, 2000), {0.5, 0.75, 0, 0.75}, "M/D/1/2000");
    t.Near(Mm1kOccupancy(3, 4, 0, 2), 9.0 / 64, 1e-14, "the occupancy of M/M/1");
    t.Equal(Mm1kOccupancy(3, 4, 5, 6), 0, "the occupancy beyond the capacity");
}

void
SolvesTheExtremes(Checks& t)
{
    for (const uint32_t capacity : {0, 1, 7})
    {
        CheckMeans(t, SolveMm1k(0, 4, capacity), {0, 0, 0, 0.25}, "idle M/M/1/K");
        CheckMeans(t, SolveMd1k(0, 4, capacity), {0, 0, 0, 0.25}, "idle M/D/1/K");
        t.Equal(Mm1kOccupancy(0, 4, capacity, 0), 1, "an idle queue is empty");
    }
    CheckMeans(t, SolveMm1k(1e-200, 1, 5), {1e-200, 1e-200, 0, 1}, "a tiny load");
    CheckMeans(t, SolveMm1k(1e200, 1, 5), {1, 5, 1, 5}, "a huge load");
    CheckMeans(t, SolveMd1k(5000, 1, 3), {1, 2.9998, 0.9998, 2.9998}, "a flooded M/D/1/K");
    const auto occupancy = Md1kOccupancy(2, 1, 3000);
    t.Near(std::accumulate(occupancy.begin(), occupancy.end(), 0.0), 1, 1e-12, "the sum of shares");
    t.Near(occupancy.back(), 0.5, 1e-12, "blocking at load 2");
}

void
RefusesBadQueues(Checks& t)
{
    t.Throws([] { SolveMm1(1, 1); }, "no steady state");
    t.Throws([] { SolveMg1(2, 1, 0); }, "no steady state");
    t.Throws([] { SolveMd1k(1, 1, 0); }, "no steady state");
    t.Throws([] { Mm1kOccupancy(2, 1, 0, 0); }, "no steady state");
    t.Throws([] { SolveMm1k(-1, 1, 5); }, "the arrival rate is -1");
    t.Throws([] { SolveMm1k(NAN, 1, 5); }, "the arrival rate is nan");
    t.Throws([] { SolveMm1k(1, 0, 5); }, "the service rate is 0");
    t.Throws([] { SolveMd1k(1, INFINITY, 5); }, "the service rate is inf");
    t.Throws([] { SolveMm1k(1e300, 1e-300, 5); }, "the load is inf");
    t.Throws([] { SolveMg1(0.5, 1, -1); }, "variance");
    t.Throws([] { SolveMd1k(1, 1, 10001); }, "from 1 to 10000");
}

Suite g_queueTheorySuite("markov-link-queue-theory", [](Suite& suite) {
    suite.Add("matches the reference", MatchesTheReference);
    suite.Add("matches the balance equations", MatchesTheBalanceEquations);
    suite.Add("solves unlimited queues", SolvesUnlimitedQueues);
    suite.Add("solves the extremes", SolvesTheExtremes);
    suite.Add("refuses bad input", RefusesBadQueues);
});

} // namespace

} // namespace ns3::markov::test
