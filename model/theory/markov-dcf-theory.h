// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_DCF_THEORY_H
#define MARKOV_DCF_THEORY_H

#include <cstdint>

namespace ns3::markov
{

/// @addtogroup markov-link-theory
/// @{

/// Saturated 802.11 stations that all hear one another. Times are in seconds.
struct DcfCell
{
    uint32_t stations;     ///< each always has a frame to send
    uint32_t minWindow;    ///< CWmin: the first backoff is from 0 to this
    uint32_t maxWindow;    ///< CWmax: the window doubles after a failure, up to this
    uint32_t attempts;     ///< after so many, a frame is given up
    double slot;           ///< the time of one step of the backoff
    double successTime;    ///< the frame, SIFS, the ACK and DIFS
    double collisionTime;  ///< from the start of the frames until the backoff goes on
    double errorTime;      ///< the same for an exchange that the channel spoils
    double frameErrorRate; ///< of an exchange, independently of all others
};

/// What Bianchi's model gives for a saturated cell.
struct DcfRates
{
    double attemptProbability;   ///< of one station in a slot
    double collisionProbability; ///< of one attempt
    double framesPerSecond;      ///< the successful exchanges of all stations
};

/**
 * Bianchi's model, with a retry limit and with frame errors. It is an approximation: it takes each
 * attempt to collide with the same probability.
 * @throws std::invalid_argument naming the input that is wrong
 */
DcfRates SolveBianchi(const DcfCell& cell);

/// @}

} // namespace ns3::markov

#endif // MARKOV_DCF_THEORY_H
