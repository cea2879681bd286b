// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-rayleigh.h"

#include "ns3/markov-number-text.h"

#include <cmath>
#include <gsl/gsl_integration.h>
#include <memory>
#include <stdexcept>
#include <string>

namespace ns3::markov
{

namespace
{

constexpr double SPEED_OF_LIGHT = 299792458;
constexpr double LARGEST_DB = 200;

/// The model assumes that many symbols pass between two fades.
constexpr double MOST_DOPPLER_A_SYMBOL = 0.1;

void
CheckPositive(const std::string& name, double value, const std::string& why = "")
{
    if (!(value > 0 && std::isfinite(value)))
    {
        throw std::invalid_argument(name + " is " + FormatNumber(value) +
                                    " and must be positive and finite" + (value == 0 ? why : ""));
    }
}

double
FromDb(const std::string& name, double db)
{
    if (!(std::abs(db) <= LARGEST_DB))
    {
        throw std::invalid_argument(name + " is " + FormatNumber(db) +
                                    " dB and must be from -200 to 200");
    }
    return std::pow(10, db / 10);
}

/// The SNRs of one state, as ratios.
struct Band
{
    double low;
    double width; ///< infinite for the last state
    double meanSnr;
};

/// With Craig's form of the Gaussian tail, the integral over the SNR is closed. This is the rest.
double
GetErrorDensity(double angle, void* parameters)
{
    const Band& band = *static_cast<const Band*>(parameters);
    const double square = std::sin(angle) * std::sin(angle);
    return square / (square + band.meanSnr) * std::exp(-band.low * std::pow(std::tan(angle), -2)) *
           -std::expm1(-band.width * (1 / band.meanSnr + 1 / square));
}

/// The paper's closed form is a difference, which cancels to noise at a high SNR.
double
GetErrorRate(Band band)
{
    // A fixed rule, since GSL's adaptive ones report to the program's error handler.
    const std::unique_ptr<gsl_integration_glfixed_table, void (*)(gsl_integration_glfixed_table*)>
        rule(gsl_integration_glfixed_table_alloc(20), gsl_integration_glfixed_table_free);
    const gsl_function density{GetErrorDensity, &band};
    double integral = 0;
    // Even pieces for the peak at a right angle, and ever shorter ones for the knees near 0.
    for (int piece = 32; piece > 8; --piece)
    {
        integral += gsl_integration_glfixed(&density,
                                            (piece - 1) * M_PI / 64,
                                            piece * M_PI / 64,
                                            rule.get());
    }
    for (int piece = 3; piece < 50; ++piece)
    {
        const double end = std::ldexp(M_PI, -piece);
        integral += gsl_integration_glfixed(&density, end / 2, end, rule.get());
    }
    return std::exp(-band.low) * (integral / M_PI / -std::expm1(-band.width / band.meanSnr));
}

std::vector<Band>
MakeBands(double meanSnr, const std::vector<double>& thresholdsDb)
{
    if (thresholdsDb.size() >= MarkovChain::MAX_STATES)
    {
        throw std::invalid_argument("there are " + std::to_string(thresholdsDb.size()) +
                                    " thresholds, and there must be at most 255");
    }
    std::vector<Band> bands{{0, HUGE_VAL, meanSnr}};
    for (std::size_t i = 0; i < thresholdsDb.size(); ++i)
    {
        const double threshold = FromDb("a threshold", thresholdsDb[i]);
        if (threshold <= bands.back().low)
        {
            throw std::invalid_argument("the thresholds must be sorted and rise, but " +
                                        FormatNumber(thresholdsDb[i]) + " dB follows " +
                                        FormatNumber(thresholdsDb[i - 1]) + " dB");
        }
        bands.back().width = threshold - bands.back().low;
        bands.push_back({threshold, HUGE_VAL, meanSnr});
    }
    return bands;
}

} // namespace

double
DopplerFrequency(double metresPerSecond, double carrierHz)
{
    CheckPositive("the speed", metresPerSecond, ": at zero speed the channel never fades");
    CheckPositive("the carrier frequency", carrierHz);
    return metresPerSecond * (carrierHz / SPEED_OF_LIGHT);
}

std::vector<double>
EquallyLikelyThresholds(double meanSnrDb, uint32_t states)
{
    FromDb("the mean SNR", meanSnrDb);
    if (states < 1 || states > MarkovChain::MAX_STATES)
    {
        throw std::invalid_argument("the number of states is " + std::to_string(states) +
                                    " and must be from 1 to 256");
    }
    std::vector<double> thresholds;
    for (uint32_t below = 1; below < states; ++below)
    {
        thresholds.push_back(meanSnrDb +
                             10 * std::log10(-std::log1p(-static_cast<double>(below) / states)));
    }
    return thresholds;
}

MarkovChain
ChainFromRayleigh(const RayleighFading& fading, const std::vector<double>& thresholdsDb)
{
    CheckPositive("the Doppler frequency",
                  fading.dopplerHz,
                  ": at zero speed the channel never fades");
    CheckPositive("the symbol rate", fading.symbolRate);
    const auto bands = MakeBands(FromDb("the mean SNR", fading.meanSnrDb), thresholdsDb);
    const double dopplerASymbol = fading.dopplerHz / fading.symbolRate;
    const std::string tooFast = "the fading is too fast for the symbol rate: ";
    if (dopplerASymbol > MOST_DOPPLER_A_SYMBOL)
    {
        throw std::invalid_argument(
            tooFast + "the Doppler frequency is " + FormatNumber(fading.dopplerHz) +
            " Hz and must be at most a tenth of " + FormatNumber(fading.symbolRate));
    }

    std::vector<std::vector<double>> transitions(bands.size(), std::vector<double>(bands.size()));
    std::vector<double> errorRates;
    for (std::size_t state = 0; state < bands.size(); ++state)
    {
        // Crossings a symbol over the state's probability, without the factor that both share.
        const auto [low, width, mean] = bands[state];
        const bool isLast = state + 1 == bands.size();
        const double down =
            dopplerASymbol * std::sqrt(2 * M_PI * low / mean) / -std::expm1(-width / mean);
        const double up = isLast ? 0
                                 : dopplerASymbol * std::sqrt(2 * M_PI * (low + width) / mean) /
                                       std::expm1(width / mean);
        if (down + up > 1)
        {
            throw std::invalid_argument(tooFast + "state " + std::to_string(state) +
                                        " would last " + FormatNumber(1 / (down + up), 3) +
                                        " symbols and must last at least one; use fewer states");
        }
        auto& row = transitions[state];
        row[state == 0 ? 0 : state - 1] = down;
        row[isLast ? state : state + 1] = up;
        row[state] = 1 - (down + up);
        errorRates.push_back(GetErrorRate(bands[state]));
    }
    return {transitions, errorRates};
}

} // namespace ns3::markov
