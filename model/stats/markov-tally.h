// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_TALLY_H
#define MARKOV_TALLY_H

namespace ns3::markov
{

/**
 * The two totals whose ratio is a mean: delay and packets, drops and arrivals, or the area under a
 * queue's length and time. Unlike means, tallies can be added and subtracted.
 */
struct Tally
{
    double amount{0};
    double weight{0};

    /// Count one observation.
    void Add(double value)
    {
        amount += value;
        weight += 1;
    }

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
    REAL,
    NON_NEGATIVE,
    SHARE ///< from 0 to 1, so that it has bounds even if its event is never seen
};

} // namespace ns3::markov

#endif // MARKOV_TALLY_H
