// SPDX-License-Identifier: GPL-2.0-or-later

#include "benchmark-timing.h"

#include "ns3/packet.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <ctime>

namespace ns3::markov::example
{

namespace
{

/// An event costs ten times a call, so each serves several links to keep its noise small.
constexpr std::size_t LINKS_AN_EVENT = 16;

template <typename Work>
double
MeasureNanoseconds(Work work)
{
    const auto now = [] {
        timespec time{};
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
        return 1e9 * static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec);
    };
    const double start = now();
    work();
    return now() - start;
}

struct EventLoop
{
    std::vector<Ptr<ErrorModel>> models;
    Ptr<Packet> packet;
    Time interval;

    void Fire(uint64_t eventsLeft)
    {
        for (const auto& model : models)
        {
            model->IsCorrupt(packet);
        }
        if (eventsLeft > 1)
        {
            Simulator::Schedule(interval, &EventLoop::Fire, this, eventsLeft - 1);
        }
    }

    double Run(uint64_t events)
    {
        for (const auto& model : models)
        {
            model->Reset(); // the simulated time starts again
        }
        Simulator::Schedule(interval, &EventLoop::Fire, this, events);
        const double nanoseconds = MeasureNanoseconds(Simulator::Run);
        Simulator::Destroy();
        return nanoseconds;
    }
};

} // namespace

Workload
CallDirectly(const MakeModel& make, const std::vector<uint32_t>& sizes)
{
    std::vector<Ptr<Packet>> packets(sizes.size());
    std::transform(sizes.begin(), sizes.end(), packets.begin(), [](uint32_t size) {
        return Create<Packet>(size);
    });
    return [model = make(), packets](uint64_t calls) {
        const double nanoseconds = MeasureNanoseconds([&] {
            ErrorModel* const errors = PeekPointer(model);
            const Ptr<Packet>* const first = packets.data();
            const Ptr<Packet>* const last = &packets.back();
            const Ptr<Packet>* packet = first;
            for (uint64_t left = calls; left != 0; --left)
            {
                errors->IsCorrupt(*packet);
                packet = packet == last ? first : packet + 1;
            }
        });
        return nanoseconds / static_cast<double>(calls);
    };
}

Workload
CallFromEvents(const MakeModel& make, uint32_t size, Time interval)
{
    EventLoop loop{std::vector<Ptr<ErrorModel>>(LINKS_AN_EVENT), Create<Packet>(size), interval};
    std::generate(loop.models.begin(), loop.models.end(), make);
    return [loop](uint64_t calls) mutable {
        const uint64_t mostEvents = INT64_MAX / loop.interval.GetTimeStep() - 1;
        const uint64_t events = std::min(calls / LINKS_AN_EVENT + 1, mostEvents);
        const double scheduler = EventLoop{{}, loop.packet, loop.interval}.Run(events);
        return (loop.Run(events) - scheduler) / static_cast<double>(events * LINKS_AN_EVENT);
    };
}

std::vector<std::vector<double>>
TimeInTurns(const std::vector<Workload>& workloads, uint32_t rounds, double secondsATurn)
{
    // Finding how many calls fill a turn also warms the caches and builds the tables.
    std::vector<uint64_t> calls;
    for (const auto& workload : workloads)
    {
        workload(1);
        uint64_t count = 16;
        while (MeasureNanoseconds([&] { workload(count); }) < 0.7e9 * secondsATurn &&
               count < (1U << 30U))
        {
            count *= 2;
        }
        calls.push_back(count);
    }

    std::vector<std::vector<double>> times(workloads.size());
    for (uint32_t round = 0; round < rounds; ++round)
    {
        for (std::size_t i = 0; i < workloads.size(); ++i)
        {
            times[i].push_back(workloads[i](calls[i]));
        }
    }
    return times;
}

} // namespace ns3::markov::example
