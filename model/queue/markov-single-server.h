// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_SINGLE_SERVER_H
#define MARKOV_SINGLE_SERVER_H

#include "markov-queue-recorder.h"
#include "markov-random-timer.h"

#include "ns3/nstime.h"

#include <deque>
#include <functional>

namespace ns3::markov::internal
{

/**
 * One server and its FIFO queue, which the transmitter and the queue disc share. It holds no
 * packets. Its clock stands still while it is paused, and it begins so.
 */
class SingleServer
{
  public:
    /// Is called once the server has gone on to the next customer.
    using Depart = std::function<void(Time sojourn, double serviceSeconds)>;

    /// @param endOfSimulation pauses the server, and whatever feeds it
    SingleServer(Depart depart, std::function<void()> endOfSimulation);
    ~SingleServer();
    SingleServer(const SingleServer&) = delete;
    SingleServer& operator=(const SingleServer&) = delete;

    RandomTimer& GetServiceTimer();
    const RandomTimer& GetServiceTimer() const;

    void Resume();
    void Pause();
    bool IsRunning() const;

    /// The server must be running. @return false if the customer is dropped
    bool Arrive(uint32_t capacity);

    uint32_t GetLength() const;
    QueueStatistics GetStatistics() const;
    std::vector<double> GetOccupancy() const;
    void ResetStatistics();

  private:
    int64_t ReadClock() const;
    void FinishService();

    Depart m_depart;
    std::function<void()> m_endOfSimulation;
    RandomTimer m_service;
    QueueRecorder m_recorder;
    std::deque<int64_t> m_arrivalTimes;
    int64_t m_clock{0}; ///< its reading while paused; while running, its lead over ns-3's
    EventId m_destroyEvent;
};

} // namespace ns3::markov::internal

#endif // MARKOV_SINGLE_SERVER_H
