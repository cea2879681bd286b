// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-fading-theory.h"

#include <cmath>
#include <stdexcept>

namespace ns3::markov
{

namespace
{

double
FromDecibels(double decibels)
{
    if (!(std::abs(decibels) <= 1000))
    {
        throw std::invalid_argument("an SNR and a threshold must be from -1000 to 1000 dB");
    }
    return std::pow(10, decibels / 10);
}

double
OverMean(const RayleighFading& fading, double thresholdDb)
{
    return FromDecibels(thresholdDb) / FromDecibels(fading.meanSnrDb);
}

} // namespace

double
RayleighOutage(const RayleighFading& fading, double thresholdDb)
{
    return -std::expm1(-OverMean(fading, thresholdDb));
}

double
RayleighCrossingRate(const RayleighFading& fading, double thresholdDb)
{
    if (!(fading.dopplerHz >= 0 && std::isfinite(fading.dopplerHz)))
    {
        throw std::invalid_argument("the Doppler shift must be finite and not negative");
    }
    const double level = OverMean(fading, thresholdDb);
    return std::sqrt(2 * M_PI * level) * std::exp(-level) * fading.dopplerHz;
}

double
RayleighBitErrorRate(const RayleighFading& fading)
{
    // (1 - sqrt(snr / (1 + snr))) / 2, without the difference that cancels at a high SNR.
    const double snr = FromDecibels(fading.meanSnrDb);
    return 0.5 / ((1 + snr) * (1 + std::sqrt(snr / (1 + snr))));
}

} // namespace ns3::markov
