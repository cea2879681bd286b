// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-random-sample.h"

#include "ns3/markov-number-text.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace ns3::markov
{

namespace
{

std::vector<double>
Draw(const Ptr<RandomVariableStream>& variable, std::size_t count)
{
    if (!variable)
    {
        throw std::invalid_argument("the random variable to draw from is null");
    }
    std::vector<double> values(count);
    std::generate(values.begin(), values.end(), [&variable] { return variable->GetValue(); });
    return values;
}

bool
IsWhole(double value)
{
    return value == std::floor(value);
}

double
Evaluate(const DistributionFunction& distribution, double value)
{
    if (!distribution)
    {
        throw std::invalid_argument("the distribution function is empty");
    }
    const double probability = distribution(value);
    if (!(probability >= 0 && probability <= 1))
    {
        throw std::invalid_argument("the distribution function is " + FormatNumber(probability) +
                                    " at " + FormatNumber(value) + " and must be from 0 to 1");
    }
    return probability;
}

} // namespace

RandomSample::RandomSample(std::vector<double> values)
    : m_values(std::move(values))
{
    for (std::size_t i = 0; i < m_values.size(); ++i)
    {
        if (!std::isfinite(m_values[i]))
        {
            throw std::invalid_argument("value " + std::to_string(i + 1) +
                                        " of the sample is not finite");
        }
    }
}

RandomSample::RandomSample(Ptr<RandomVariableStream> variable, std::size_t count)
    : RandomSample(Draw(variable, count))
{
}

const std::vector<double>&
RandomSample::GetValues() const
{
    return m_values;
}

RandomSample
RandomSample::ToUniform(const DistributionFunction& distribution) const
{
    // Without a jitter, every test would reject a correct discrete variable.
    if (m_values.size() > 1 && std::all_of(m_values.begin(), m_values.end(), IsWhole))
    {
        throw std::invalid_argument("the sample has only whole numbers, so it is not continuous; "
                                    "give ToUniform() a jitter");
    }
    std::vector<double> uniforms = m_values;
    for (double& value : uniforms)
    {
        value = Evaluate(distribution, value);
    }
    return uniforms;
}

RandomSample
RandomSample::ToUniform(const DistributionFunction& distribution,
                        Ptr<UniformRandomVariable> jitter,
                        double lowest) const
{
    if (!jitter)
    {
        throw std::invalid_argument("the jitter is null");
    }
    std::vector<double> uniforms = m_values;
    for (double& value : uniforms)
    {
        if (!(IsWhole(value) && value >= lowest))
        {
            throw std::invalid_argument("the sample holds " + FormatNumber(value) +
                                        ", and a jitter needs whole numbers from " +
                                        FormatNumber(lowest) + " up");
        }
        const double below = value - 1 >= lowest ? Evaluate(distribution, value - 1) : 0;
        const double step = Evaluate(distribution, value) - below;
        value = std::clamp(below + step * jitter->GetValue(0, 1), 0.0, 1.0);
    }
    return uniforms;
}

RandomSample
Interleave(const std::vector<RandomSample>& samples)
{
    if (samples.empty())
    {
        throw std::invalid_argument("there are no samples to interleave");
    }
    const std::size_t size = samples.front().GetValues().size();
    std::vector<double> values(size * samples.size());
    for (std::size_t turn = 0; turn < samples.size(); ++turn)
    {
        const auto& own = samples[turn].GetValues();
        if (own.size() != size)
        {
            throw std::invalid_argument("samples of " + std::to_string(size) + " and " +
                                        std::to_string(own.size()) +
                                        " values cannot be interleaved");
        }
        for (std::size_t i = 0; i < size; ++i)
        {
            values[i * samples.size() + turn] = own[i];
        }
    }
    return values;
}

} // namespace ns3::markov
