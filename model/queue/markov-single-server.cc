// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-single-server.h"

#include "../common/markov-ticks.h"

#include "ns3/simulator.h"

#include <utility>

namespace ns3::markov::internal
{

SingleServer::SingleServer(Depart depart, std::function<void()> endOfSimulation)
    : m_depart(std::move(depart)),
      m_endOfSimulation(std::move(endOfSimulation)),
      m_service("ServiceRate", "ServiceTime", [this] { FinishService(); })
{
}

SingleServer::~SingleServer()
{
    if (m_destroyEvent.PeekEventImpl())
    {
        m_destroyEvent.PeekEventImpl()->Cancel();
    }
}

RandomTimer&
SingleServer::GetServiceTimer()
{
    return m_service;
}

const RandomTimer&
SingleServer::GetServiceTimer() const
{
    return m_service;
}

void
SingleServer::Resume()
{
    if (IsRunning())
    {
        return;
    }
    m_clock -= Simulator::Now().GetTimeStep();
    m_service.Resume();
    if (!m_destroyEvent.PeekEventImpl())
    {
        // Simulator::Destroy() turns ns-3's clock back, and the statistics must outlast that.
        m_destroyEvent = Simulator::ScheduleDestroy([this] {
            m_endOfSimulation();
            m_destroyEvent = {};
        });
    }
}

void
SingleServer::Pause()
{
    m_clock = ReadClock();
    m_service.Pause();
}

bool
SingleServer::IsRunning() const
{
    return !m_service.IsPaused();
}

bool
SingleServer::Arrive(uint32_t capacity)
{
    const int64_t now = ReadClock();
    const bool isDropped = GetLength() >= capacity;
    m_recorder.NoteArrival(now, isDropped);
    if (!isDropped)
    {
        m_arrivalTimes.push_back(now);
        if (GetLength() == 1)
        {
            m_service.Start();
        }
    }
    return !isDropped;
}

void
SingleServer::FinishService()
{
    const int64_t now = ReadClock();
    const int64_t sojourn = now - m_arrivalTimes.front();
    const double serviceSeconds = m_service.GetDelaySeconds();
    m_arrivalTimes.pop_front();
    m_recorder.NoteDeparture(now, sojourn);
    if (GetLength() > 0)
    {
        m_service.Start();
    }
    m_depart(TimeStep(sojourn), serviceSeconds);
}

int64_t
SingleServer::ReadClock() const
{
    return m_service.IsPaused() ? m_clock : m_clock + Simulator::Now().GetTimeStep();
}

uint32_t
SingleServer::GetLength() const
{
    return m_recorder.GetLength();
}

QueueStatistics
SingleServer::GetStatistics() const
{
    return m_recorder.GetStatistics(ReadClock(), GetTicksPerSecond());
}

std::vector<double>
SingleServer::GetOccupancy() const
{
    return m_recorder.GetOccupancy(ReadClock());
}

void
SingleServer::ResetStatistics()
{
    m_recorder.Reset(ReadClock());
}

} // namespace ns3::markov::internal
