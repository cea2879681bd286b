// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-queue-theory.h"

#include "ns3/markov-number-text.h"

#include <algorithm>
#include <cmath>
#include <gsl/gsl_randist.h>
#include <numeric>
#include <stdexcept>
#include <string>

namespace ns3::markov
{

namespace
{

constexpr uint32_t MD1K_LIMIT = 10000;

void
CheckNumber(const std::string& name, double value, bool mayBeZero)
{
    if (!std::isfinite(value) || value < 0 || (value == 0 && !mayBeZero))
    {
        throw std::invalid_argument(name + " is " + FormatNumber(value) + " and must be finite " +
                                    (mayBeZero ? "and not negative" : "and positive"));
    }
}

double
GetLoad(double arrivalRate, double serviceRate)
{
    CheckNumber("the arrival rate", arrivalRate, true);
    CheckNumber("the service rate", serviceRate, false);
    CheckNumber("the mean service time", 1 / serviceRate, false);
    CheckNumber("the load", arrivalRate / serviceRate, true);
    return arrivalRate / serviceRate;
}

void
CheckStable(double load)
{
    if (load >= 1)
    {
        throw std::domain_error("the load is " + FormatNumber(load) +
                                ", so a queue without a limit has no steady state");
    }
}

/// Adds the sojourn time, by Little's law.
QueueMeans
MakeMeans(double utilization, double meanLength, double blocking, double meanService)
{
    const double sojourn = utilization > 0 ? meanService * (meanLength / utilization) : meanService;
    CheckNumber("the mean sojourn time", sojourn, true);
    return {utilization, meanLength, blocking, sojourn};
}

/// @return 1 / (e^x - 1) - 1 / x, whose terms cancel near 0
double
GetRegularPart(double x)
{
    const double square = x * x;
    return x < 0.05 ? -0.5 + x / 12 * (1 - square / 60 * (1 - square / 42))
                    : 1 / std::expm1(x) - 1 / x;
}

/// The lengths of an M/M/1/K queue: geometric from the empty end or, in overload, the full one.
class Mm1kLengths
{
  public:
    Mm1kLengths(double arrivalRate, double serviceRate, uint32_t capacity)
        : m_load(GetLoad(arrivalRate, serviceRate)),
          m_decay(std::abs(m_load < 0.5 ? std::log(m_load)
                                        : std::log1p((arrivalRate - serviceRate) / serviceRate))),
          m_capacity(capacity)
    {
    }

    double GetProbability(double length) const
    {
        if (m_decay == 0)
        {
            return 1 / (m_capacity + 1);
        }
        const double distance = m_load > 1 ? m_capacity - length : length;
        return (distance == 0 ? 1 : std::exp(-m_decay * distance)) * std::expm1(-m_decay) /
               std::expm1(-m_decay * (m_capacity + 1));
    }

    double GetMean() const
    {
        const double states = m_capacity + 1;
        const double distance =
            m_decay < 1 ? GetRegularPart(m_decay) - states * GetRegularPart(states * m_decay)
                        : 1 / std::expm1(m_decay) - states / std::expm1(states * m_decay);
        return m_load > 1 ? m_capacity - distance : distance;
    }

    double GetUtilization() const
    {
        return m_load > 1 ? 1 - GetProbability(0) : m_load * (1 - GetProbability(m_capacity));
    }

  private:
    double m_load;
    double m_decay;
    double m_capacity;
};

/// Replaces each term by the sum of it and all later ones.
void
SumFromTheEnd(std::vector<double>& terms)
{
    std::partial_sum(terms.rbegin(), terms.rend(), terms.rbegin());
}

/**
 * @param atLeast the probability of so many arrivals or more during a service
 * @return the distribution of the length that a departure leaves behind
 */
std::vector<double>
SolveAtDepartures(double load, const std::vector<double>& atLeast, uint32_t capacity)
{
    // A level is crossed as often upwards as downwards. Unlike the usual recursion, this has no
    // differences, and the weights are kept at or below 1.
    const double noArrival = std::exp(-load);
    std::vector<double> weights{1};
    for (std::size_t level = 1; level < capacity; ++level)
    {
        double upwards = 0;
        for (std::size_t from = 0; from < level; ++from)
        {
            upwards += weights[from] * atLeast[level + 1 - std::max<std::size_t>(from, 1)];
        }
        if (upwards > noArrival)
        {
            for (double& weight : weights)
            {
                weight *= noArrival / upwards;
            }
        }
        weights.push_back(upwards > noArrival ? 1 : upwards / noArrival);
    }
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights)
    {
        weight /= total;
    }
    return weights;
}

} // namespace

QueueMeans
SolveMm1(double arrivalRate, double serviceRate)
{
    const double load = GetLoad(arrivalRate, serviceRate);
    CheckStable(load);
    return MakeMeans(load, arrivalRate / (serviceRate - arrivalRate), 0, 1 / serviceRate);
}

QueueMeans
SolveMm1k(double arrivalRate, double serviceRate, uint32_t capacity)
{
    if (capacity == 0)
    {
        return SolveMm1(arrivalRate, serviceRate);
    }
    const Mm1kLengths lengths(arrivalRate, serviceRate, capacity);
    return MakeMeans(lengths.GetUtilization(),
                     lengths.GetMean(),
                     lengths.GetProbability(capacity),
                     1 / serviceRate);
}

QueueMeans
SolveMg1(double arrivalRate, double meanService, double serviceVariance)
{
    CheckNumber("the arrival rate", arrivalRate, true);
    CheckNumber("the mean service time", meanService, false);
    CheckNumber("the variance of the service time", serviceVariance, true);
    const double load = arrivalRate * meanService;
    CheckStable(load);
    const double waiting =
        (load * load + arrivalRate * (arrivalRate * serviceVariance)) / (2 * (1 - load));
    return MakeMeans(load, load + waiting, 0, meanService);
}

QueueMeans
SolveMd1k(double arrivalRate, double serviceRate, uint32_t capacity)
{
    if (capacity == 0)
    {
        CheckStable(GetLoad(arrivalRate, serviceRate));
        return SolveMg1(arrivalRate, 1 / serviceRate, 0);
    }
    const auto occupancy = Md1kOccupancy(arrivalRate, serviceRate, capacity);
    double utilization = 0;
    double meanLength = 0;
    for (uint32_t length = 1; length <= capacity; ++length)
    {
        utilization += occupancy[length];
        meanLength += length * occupancy[length];
    }
    return MakeMeans(std::min(utilization, 1.0), meanLength, occupancy.back(), 1 / serviceRate);
}

double
Mm1kOccupancy(double arrivalRate, double serviceRate, uint32_t capacity, uint32_t length)
{
    if (capacity == 0)
    {
        const double load = SolveMm1(arrivalRate, serviceRate).utilization;
        return (serviceRate - arrivalRate) / serviceRate * std::pow(load, length);
    }
    const Mm1kLengths lengths(arrivalRate, serviceRate, capacity);
    return length > capacity ? 0 : lengths.GetProbability(length);
}

std::vector<double>
Md1kOccupancy(double arrivalRate, double serviceRate, uint32_t capacity)
{
    const double load = GetLoad(arrivalRate, serviceRate);
    if (capacity == 0 || capacity > MD1K_LIMIT || load > MD1K_LIMIT)
    {
        throw std::invalid_argument("M/D/1/K needs a capacity from 1 to 10000 and a load of up to "
                                    "10000, not " +
                                    std::to_string(capacity) + " and " + FormatNumber(load));
    }

    // Beyond this many arrivals in one service, the terms no longer add to any sum.
    std::vector<double> atLeast(capacity + static_cast<std::size_t>(2 * load) + 200);
    for (std::size_t count = 0; count < atLeast.size(); ++count)
    {
        atLeast[count] = load > 0 ? gsl_ran_poisson_pdf(count, load) : (count == 0 ? 1 : 0);
    }
    SumFromTheEnd(atLeast);
    auto occupancy = SolveAtDepartures(load, atLeast, capacity);

    // The drops during a service are summed directly, since 1 - throughput / load would cancel.
    auto& beyond = atLeast;
    SumFromTheEnd(beyond);
    double drops = 0;
    for (std::size_t length = 0; length < capacity; ++length)
    {
        drops += occupancy[length] * beyond[capacity + 1 - std::max<std::size_t>(length, 1)];
    }
    occupancy.push_back(drops);
    for (double& share : occupancy)
    {
        share /= 1 + drops;
    }
    return occupancy;
}

} // namespace ns3::markov
