// SPDX-License-Identifier: GPL-2.0-or-later

#include "benchmark-cases.h"

#include "ns3/double.h"
#include "ns3/markov-queue-watch.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::markov::example
{

namespace
{

constexpr double LOAD = 0.9;

/// The least that a queue written for ns-3 does: two events and two draws a customer.
class BareLoop
{
  public:
    void Arrive()
    {
        Simulator::Schedule(Seconds(m_gap->GetValue(1 / LOAD, 0)), &BareLoop::Arrive, this);
        if (++m_length == 1)
        {
            Serve();
        }
    }

    uint64_t GetDepartures() const
    {
        return m_departures;
    }

  private:
    void Serve()
    {
        Simulator::Schedule(Seconds(m_service->GetValue(1, 0)), &BareLoop::Depart, this);
    }

    void Depart()
    {
        ++m_departures;
        if (--m_length > 0)
        {
            Serve();
        }
    }

    Ptr<ExponentialRandomVariable> m_gap{CreateObject<ExponentialRandomVariable>()};
    Ptr<ExponentialRandomVariable> m_service{CreateObject<ExponentialRandomVariable>()};
    uint64_t m_length{0};
    uint64_t m_departures{0};
};

Ptr<Mm1kTransmitter>
StartQueue()
{
    auto queue = CreateObject<Mm1kTransmitter>();
    queue->SetAttribute("ArrivalRate", DoubleValue(LOAD));
    queue->Start();
    return queue;
}

/// @return the nanoseconds a departure, in a simulation of about so many customers
double
TimeCustomers(uint64_t customers, const std::function<uint64_t()>& countDepartures)
{
    Simulator::Stop(Seconds(static_cast<double>(customers) / LOAD));
    const double nanoseconds = MeasureNanoseconds(Simulator::Run);
    Simulator::Destroy();
    return nanoseconds / static_cast<double>(std::max<uint64_t>(countDepartures(), 1));
}

/// @return the heap that a queue and its run-length control hold after so many customers
double
MeasureBytes(double customers)
{
    const double before = GetHeapBytes();
    RunLengthControl control({1e-9}, Seconds(customers / LOAD));
    WatchQueue(control, StartQueue());
    control.Run();
    const double bytes = GetHeapBytes() - before;
    Simulator::Destroy();
    return bytes;
}

} // namespace

Race
MakeQueueRace()
{
    const Workload loop = [](uint64_t customers) {
        BareLoop bare;
        bare.Arrive();
        return TimeCustomers(customers, [&bare] { return bare.GetDepartures(); });
    };
    const Workload transmitter = [](uint64_t customers) {
        const auto queue = StartQueue();
        return TimeCustomers(customers, [&queue] { return queue->GetStatistics().departures; });
    };
    return {"M/M/1 at load 0.9",
            {{"loop", loop}, {"transmitter", transmitter}},
            {{1, 0, false, 1.5}}};
}

void
MeasureQueueMemory(Report& report, uint32_t customers)
{
    MeasureBytes(customers); // fills the allocator's caches, which count as in use
    const double early = MeasureBytes(customers);
    if (early > 0)
    {
        const std::string name = "M/M/1 " + std::to_string(customers) + " customers";
        report.table.Add({name, "queue_and_control_bytes", early, {}, {}});
        // The longest queue seen, and with it the occupancy distribution, grows a little.
        AddBounded(report,
                   name,
                   "tenfold_run_over_short_at_most",
                   MeasureBytes(10.0 * customers) / early,
                   1.1);
    }
}

} // namespace ns3::markov::example
