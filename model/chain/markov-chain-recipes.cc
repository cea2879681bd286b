// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-chain-recipes.h"

#include "ns3/markov-number-text.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

namespace ns3::markov
{

namespace
{

/// Figures on the very edge of the possible, such as loss 0.8 with bursts of 4, round to just
/// over 1.
constexpr double ONE_WITH_ROUNDING = 1 + 1e-12;

[[noreturn]] void
RefuseShortBurst(double lossRate, double meanBurst, const std::string& where, double shortest)
{
    throw std::invalid_argument("loss rate " + FormatNumber(lossRate) + " with mean burst " +
                                FormatNumber(meanBurst) + " is impossible" + where +
                                ": the mean burst must be at least " +
                                FormatNumber(std::ceil(shortest * 1e4 / ONE_WITH_ROUNDING) / 1e4));
}

/// @return the probability that a delivered packet is followed by a lost one
double
BurstStartProbability(double lossRate, double meanBurst)
{
    if (!(lossRate >= 0 && lossRate <= 1))
    {
        throw std::invalid_argument("the loss rate is " + FormatNumber(lossRate) +
                                    " and must be from 0 to 1");
    }
    if (!(meanBurst >= 1) || (std::isinf(meanBurst) && lossRate < 1))
    {
        throw std::invalid_argument("the mean burst is " + FormatNumber(meanBurst) +
                                    " and must be a finite number of packets, at least 1");
    }
    return lossRate / (meanBurst * (1 - lossRate));
}

double
ExitProbability(const std::string& state, double meanSeconds, double stepRate)
{
    const double exit = 1 / (meanSeconds * stepRate);
    if (!(exit > 0 && exit <= ONE_WITH_ROUNDING))
    {
        throw std::invalid_argument("the mean " + state + " time is " + FormatNumber(meanSeconds) +
                                    " s and must be finite and at least one step, " +
                                    FormatNumber(1 / stepRate, 6) + " s");
    }
    return std::min(exit, 1.0);
}

} // namespace

MarkovChain
ChainFromLossAndBurst(double lossRate, double meanBurst)
{
    const double goodToBad = BurstStartProbability(lossRate, meanBurst);
    if (lossRate == 1)
    {
        return MarkovChain::GilbertElliott(1, 0, 0, 1);
    }
    if (goodToBad > ONE_WITH_ROUNDING)
    {
        RefuseShortBurst(lossRate, meanBurst, "", lossRate / (1 - lossRate));
    }
    return MarkovChain::GilbertElliott(std::min(goodToBad, 1.0), 1 / meanBurst, 0, 1);
}

MarkovChain
ChainFromLossAndBurst(double lossRate, double meanBurst, uint64_t packetBits)
{
    if (packetBits == 0)
    {
        throw std::invalid_argument("the packet size is 0 and must be positive");
    }
    if (packetBits == 1 || lossRate == 0 || lossRate == 1)
    {
        return ChainFromLossAndBurst(lossRate, meanBurst);
    }
    const double burstStart = BurstStartProbability(lossRate, meanBurst);
    if (burstStart > lossRate * ONE_WITH_ROUNDING)
    {
        RefuseShortBurst(lossRate,
                         meanBurst,
                         " for bit errors, whose bursts are no shorter than independent losses'",
                         1 / (1 - lossRate));
    }

    // With s the probability of staying good and n bits a packet, a delivered packet is followed by
    // another with probability s^n, and a packet is delivered with probability P(good) s^(n - 1).
    const auto bits = static_cast<double>(packetBits);
    const double logStay = std::log1p(-std::min(burstStart, lossRate)) / bits;
    const double logGood = std::log1p(-lossRate) - (bits - 1) * logStay;
    const double goodToBad = -std::expm1(logStay);
    const double badToGood = goodToBad / std::expm1(-logGood);
    return MarkovChain::GilbertElliott(goodToBad, std::min(badToGood, 1.0), 0, 1);
}

MarkovChain
ChainFromMeanTimes(double meanGoodSeconds,
                   double meanBadSeconds,
                   double goodErrorRate,
                   double badErrorRate,
                   double stepRate)
{
    if (!(stepRate > 0) || std::isinf(stepRate))
    {
        throw std::invalid_argument("the step rate is " + FormatNumber(stepRate) +
                                    " and must be positive and finite");
    }
    const double goodToBad = ExitProbability("good", meanGoodSeconds, stepRate);
    const double badToGood = ExitProbability("bad", meanBadSeconds, stepRate);
    return MarkovChain::GilbertElliott(goodToBad, badToGood, goodErrorRate, badErrorRate);
}

} // namespace ns3::markov
