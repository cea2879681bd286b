// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_TALLY_H
#define MARKOV_TALLY_H

namespace ns3::markov
{

/// @addtogroup markov-link-statistics
/// @{

/**
 * The two totals whose ratio is a mean: delay and packets, drops and arrivals, or the area under a
 * queue's length and time. Unlike means, tallies can be added and subtracted.
 */
struct Tally
{
    double amount{0}; ///< the numerator, such as the sum of the delays
    double weight{0}; ///< the denominator, such as the number of packets

    /// Count one observation.
    void Add(double value)
    {
        amount += value;
        weight += 1;
    }

    /// Add the other's amount and weight, which gives the mean over both.
    Tally& operator+=(const Tally& other)
    {
        amount += other.amount;
        weight += other.weight;
        return *this;
    }
};

/// The values that a mean can take. Its interval is kept within them.
enum class Quantity
{
    REAL,         ///< any finite number
    NON_NEGATIVE, ///< 0 or more, as a delay or a length is
    SHARE         ///< from 0 to 1, so that it has bounds even if its event is never seen
};

/// @}

} // namespace ns3::markov

#endif // MARKOV_TALLY_H
