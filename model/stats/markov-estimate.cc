// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-estimate.h"

#include "ns3/markov-number-text.h"

#include <algorithm>
#include <cmath>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <stdexcept>

namespace ns3::markov
{

Interval
Estimate::GetInterval(double confidence) const
{
    if (!(confidence > 0 && confidence < 1) || degreesOfFreedom == 0)
    {
        throw std::invalid_argument("an interval needs a confidence level between 0 and 1, and a "
                                    "degree of freedom");
    }
    const double halfWidth =
        standardError *
        gsl_cdf_tdist_Qinv((1 - confidence) / 2, static_cast<double>(degreesOfFreedom));
    return {value - halfWidth, value + halfWidth};
}

Estimate
EstimateMean(const std::vector<double>& samples)
{
    const std::size_t count = samples.size();
    if (count < 2 ||
        !std::all_of(samples.begin(), samples.end(), [](double x) { return std::isfinite(x); }))
    {
        throw std::invalid_argument("an estimate needs two or more samples, all finite");
    }
    const double mean = gsl_stats_mean(samples.data(), 1, count);
    const double deviation = gsl_stats_sd_m(samples.data(), 1, count, mean);
    return {mean, deviation / std::sqrt(static_cast<double>(count)), count - 1};
}

Estimate
EstimateRatio(const std::vector<double>& numerators, const std::vector<double>& denominators)
{
    const double meanDenominator = EstimateMean(denominators).value;
    if (numerators.size() != denominators.size() || meanDenominator == 0)
    {
        throw std::invalid_argument("a ratio needs as many denominators as numerators, with a sum "
                                    "other than 0");
    }
    const double ratio = EstimateMean(numerators).value / meanDenominator;
    std::vector<double> residuals(numerators.size());
    for (std::size_t i = 0; i < residuals.size(); ++i)
    {
        residuals[i] = (numerators[i] - ratio * denominators[i]) / meanDenominator;
    }
    Estimate estimate = EstimateMean(residuals);
    estimate.value = ratio;
    return estimate;
}

void
internal::CheckFraction(const char* name, double value)
{
    if (!(value > 0 && value < 1))
    {
        throw std::invalid_argument(std::string(name) + " is " + FormatNumber(value) +
                                    " and must lie between 0 and 1");
    }
}

} // namespace ns3::markov
