// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_RAYLEIGH_H
#define MARKOV_RAYLEIGH_H

// Wang and Moayeri's chain for BPSK over Rayleigh fading, as Ebert and Willig state it.
// Each function throws std::invalid_argument, saying which input is wrong.

#include "markov-chain.h"

#include <cstdint>
#include <vector>

namespace ns3::markov
{

/// A flat fading channel without a line of sight.
struct RayleighFading
{
    double meanSnrDb;
    double dopplerHz;  ///< the maximum Doppler shift
    double symbolRate; ///< the chain's steps a second
};

/// @return the maximum Doppler shift in Hz
double DopplerFrequency(double metresPerSecond, double carrierHz);

/// @return the thresholds in dB that make so many states equally likely
std::vector<double> EquallyLikelyThresholds(double meanSnrDb, uint32_t states);

/**
 * @param thresholdsDb the SNRs between the states, rising
 * @return a chain with one state more than there are thresholds. State 0 has the lowest SNR.
 */
MarkovChain ChainFromRayleigh(const RayleighFading& fading,
                              const std::vector<double>& thresholdsDb);

} // namespace ns3::markov

#endif // MARKOV_RAYLEIGH_H
