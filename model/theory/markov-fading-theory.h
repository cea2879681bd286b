// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_FADING_THEORY_H
#define MARKOV_FADING_THEORY_H

#include "ns3/markov-rayleigh.h"

namespace ns3::markov
{

/**
 * @defgroup markov-link-fading-theory Rayleigh and Rice fading
 * @ingroup markov-link-theory
 * Closed forms for Rayleigh and Rice fading, which their chains must reproduce. Wrong input is a
 * std::invalid_argument.
 * @{
 */

/// @return the share of time for which the SNR is below the threshold
double RayleighOutage(const RayleighFading& fading, double thresholdDb);

/// @return how often a second the SNR rises through the threshold
double RayleighCrossingRate(const RayleighFading& fading, double thresholdDb);

/// @return the mean bit error rate of BPSK
double RayleighBitErrorRate(const RayleighFading& fading);

/// @return the share of time for which the SNR is below the threshold
double RiceOutage(const RiceFading& fading, double thresholdDb);

/// @return how often a second the SNR rises through the threshold
double RiceCrossingRate(const RiceFading& fading, double thresholdDb);

/// @}

} // namespace ns3::markov

#endif // MARKOV_FADING_THEORY_H
