// SPDX-License-Identifier: GPL-2.0-or-later

// Measures the error models' speed and memory, as ratios to their peers in the same run.

#include "benchmark-timing.h"
#include "example-program.h"

#include "ns3/double.h"
#include "ns3/markov-chain-theory.h"
#include "ns3/markov-chain-value.h"
#include "ns3/object-factory.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <algorithm>

#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
#include <malloc.h>
#define HAS_MALLINFO2
#endif

using namespace ns3;
using namespace ns3::markov;
using namespace ns3::markov::example;

namespace
{

constexpr double BITS_PER_SECOND = 2e6;

/// The floor: what it costs to call any error model.
class EmptyErrorModel : public ErrorModel
{
    bool DoCorrupt(Ptr<Packet> /* packet */) override
    {
        return false;
    }

    void DoReset() override
    {
    }
};

Ptr<ErrorModel>
MakeEmpty()
{
    return CreateObject<EmptyErrorModel>();
}

MakeModel
FromFactory(const ObjectFactory& factory)
{
    return [factory] { return factory.Create<ErrorModel>(); };
}

MakeModel
RateModel(const MarkovChain& chain)
{
    ObjectFactory factory("ns3::RateErrorModel");
    factory.Set("ErrorUnit", StringValue("ERROR_UNIT_BIT"));
    factory.Set("ErrorRate", DoubleValue(MeanErrorRate(chain)));
    return FromFactory(factory);
}

MakeModel
PacketModel(const MarkovChain& chain, double stepRate = 0)
{
    ObjectFactory factory("ns3::GilbertElliottPacketErrorModel");
    factory.Set("Chain", MarkovChainValue(chain));
    factory.Set("StepRate", DoubleValue(stepRate));
    return FromFactory(factory);
}

MakeModel
BitModel(const MarkovChain& chain, const std::string& method)
{
    ObjectFactory factory("ns3::GilbertElliottBitErrorModel");
    factory.Set("Chain", MarkovChainValue(chain));
    factory.Set("Method", StringValue(method));
    return FromFactory(factory);
}

/// @return Ebert and Willig's chain, with everything in it so many times rarer
MarkovChain
EbertWillig(double rarer = 1)
{
    return MarkovChain::GilbertElliott(1.32518942386e-5 / rarer,
                                       9.21436463e-6 / rarer,
                                       0,
                                       1.972644427e-5 / rarer);
}

/// @return a ladder of 16 states, each with half the error rate of the one before
MarkovChain
SixteenStates()
{
    constexpr std::size_t STATES = 16;
    constexpr double MOVE = 1e-4;
    std::vector<std::vector<double>> transitions(STATES, std::vector<double>(STATES));
    std::vector<double> errorRates;
    for (std::size_t state = 0; state < STATES; ++state)
    {
        transitions[state][state] = 1 - 2 * MOVE;
        transitions[state][state == 0 ? 0 : state - 1] += MOVE;
        transitions[state][std::min(state + 1, STATES - 1)] += MOVE;
        errorRates.push_back(1e-3 / (1U << state));
    }
    return {transitions, errorRates};
}

std::vector<uint32_t>
MixedSizes()
{
    auto uniform = CreateObject<UniformRandomVariable>();
    std::vector<uint32_t> sizes(4096);
    std::generate(sizes.begin(), sizes.end(), [&] { return uniform->GetInteger(40, 1500); });
    return sizes;
}

/// A bound on the ratio of two contestants' times.
struct Target
{
    std::size_t numerator;
    std::size_t denominator;
    bool isLowerBound;
    double bound;
};

struct Race
{
    std::string name;
    std::vector<std::pair<std::string, Workload>> contestants;
    std::vector<Target> targets;
};

/// @return the floor, RateErrorModel and the packet model, at indices 0, 1 and 2
Race
AgainstRateModel(const std::string& name,
                 const MarkovChain& chain,
                 const std::vector<uint32_t>& sizes,
                 Target target)
{
    return {name,
            {{"empty", CallDirectly(MakeEmpty, sizes)},
             {"rate", CallDirectly(RateModel(chain), sizes)},
             {"packet", CallDirectly(PacketModel(chain), sizes)}},
            {target}};
}

Race
AcrossSilences(const std::string& name, const MarkovChain& chain)
{
    const auto after = [&chain](Time silence) {
        return CallFromEvents(PacketModel(chain, BITS_PER_SECOND), 128, silence);
    };
    // The bound allows 10% for the machine's noise.
    return {name,
            {{"millisecond", after(MilliSeconds(1))},
             {"second", after(Seconds(1))},
             {"hour", after(Hours(1))},
             {"day", after(Days(1))}},
            {{2, 1, false, 1.1}, {3, 2, false, 1.1}}};
}

std::vector<Race>
MakeRaces()
{
    const auto slow = EbertWillig();
    const auto fast = MarkovChain::GilbertElliott(0.05, 0.4, 1e-6, 2e-3);

    Race small = AgainstRateModel("ebert-willig 128 B", slow, {128}, {1, 2, true, 4});
    small.contestants.emplace_back("bit_by_bit", CallDirectly(BitModel(slow, "BitByBit"), {128}));
    small.contestants.emplace_back("sojourn", CallDirectly(BitModel(slow, "Sojourn"), {128}));
    small.contestants.emplace_back("geometric", CallDirectly(BitModel(slow, "Geometric"), {128}));
    small.targets.push_back({3, 2, true, 5000});

    const auto timed = [](const MakeModel& make) {
        return CallFromEvents(make, 128, MilliSeconds(1));
    };
    return {small,
            AgainstRateModel("ebert-willig 1500 B", slow, {1500}, {1, 2, true, 2}),
            {"ebert-willig 128 B time clock",
             {{"empty", timed(MakeEmpty)},
              {"rate", timed(RateModel(slow))},
              {"packet", timed(PacketModel(slow, BITS_PER_SECOND))}},
             {{1, 2, true, 2}}},
            AgainstRateModel("fast-switching 1500 B", fast, {1500}, {2, 1, false, 2}),
            AgainstRateModel("fast-switching mixed", fast, MixedSizes(), {2, 1, false, 2}),
            AcrossSilences("silence 2 states", slow),
            AcrossSilences("silence 16 states", SixteenStates()),
            {"Geometric at equal errors",
             {{"1500_bytes", CallDirectly(BitModel(slow, "Geometric"), {1500})},
              {"150000_bytes", CallDirectly(BitModel(EbertWillig(100), "Geometric"), {150000})}},
             {{1, 0, false, 1.1}}}};
}

void
RunRace(Report& report, const Race& race, uint32_t rounds, double secondsATurn)
{
    std::vector<Workload> workloads;
    for (const auto& contestant : race.contestants)
    {
        workloads.push_back(contestant.second);
    }
    const auto times = TimeInTurns(workloads, rounds, secondsATurn);

    PlotPanel& panel = report.plot.front();
    for (std::size_t i = 0; i < times.size(); ++i)
    {
        const std::string& name = race.contestants[i].first;
        const Estimate time = EstimateMean(times[i]);
        report.table.Add({race.name, name + "_ns", time.value, time.GetInterval(), {}});
    }
    for (const auto& target : race.targets)
    {
        const Estimate ratio = EstimateRatio(times[target.numerator], times[target.denominator]);
        const Interval interval = ratio.GetInterval();
        const bool isAbove = interval.low >= target.bound;
        const bool isBelow = interval.high <= target.bound;
        const bool isMet = target.isLowerBound ? isAbove : isBelow;
        const std::string metric = race.contestants[target.numerator].first + "_over_" +
                                   race.contestants[target.denominator].first;
        report.table.Add({race.name,
                          metric + (target.isLowerBound ? "_at_least" : "_at_most"),
                          ratio.value,
                          interval,
                          target.bound,
                          isMet                ? Verdict::PASS
                          : isAbove || isBelow ? Verdict::FAIL
                                               : Verdict::INCONCLUSIVE});

        const double margin = ratio.value / target.bound;
        panel.series.front().points.push_back({static_cast<double>(panel.categories.size()),
                                               target.isLowerBound ? margin : 1 / margin});
        panel.categories.push_back(
            race.name +
            (race.targets.size() > 1 ? ", " + race.contestants[target.numerator].first : ""));
    }
}

/// @return the bytes of heap in use, or 0 where they cannot be read
double
GetHeapBytes()
{
#ifdef HAS_MALLINFO2
    const auto heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd);
#else
    return 0;
#endif
}

/// @return the heap a link after 3 packets on each, and after 30
std::pair<double, double>
MeasureBytesALink(const MakeModel& make, uint32_t links)
{
    const auto packet = Create<Packet>(128);
    std::vector<Ptr<ErrorModel>> models(links);
    const double before = GetHeapBytes();
    std::generate(models.begin(), models.end(), make);
    const auto send = [&](int packets) {
        for (int i = 1; i <= packets; ++i)
        {
            Simulator::Schedule(MilliSeconds(10 * i), [&] {
                for (const auto& model : models)
                {
                    model->IsCorrupt(packet);
                }
            });
        }
        Simulator::Run();
        return (GetHeapBytes() - before) / links;
    };
    const double early = send(3);
    const double late = send(27);
    Simulator::Destroy();
    return {early, late};
}

void
MeasureMemory(Report& report, uint32_t links)
{
    const auto chain = SixteenStates();
    const double rate = MeasureBytesALink(RateModel(chain), links).second;
    if (rate <= 0)
    {
        report.notes.emplace_back("Memory was not measured: that needs glibc's own allocator.");
        return;
    }
    const auto [early, late] = MeasureBytesALink(PacketModel(chain, BITS_PER_SECOND), links);
    const std::string name = std::to_string(links) + " links 16 states";
    const auto addBounded = [&](const std::string& metric, double value, double most) {
        report.table.Add(
            {name, metric, value, {}, most, value <= most ? Verdict::PASS : Verdict::FAIL});
    };
    report.table.Add({name, "rate_bytes", rate, {}, {}});
    report.table.Add({name, "packet_over_rate_bytes", late / rate, {}, {}});
    addBounded("packet_bytes_at_most", late, 1000);
    // The shared tables may still fill a little.
    addBounded("tenfold_run_over_short_at_most", late / early, 1.01);
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t rounds = 150;
    uint32_t milliseconds = 3;
    uint32_t links = 100000;
    Program program("markov-link-benchmark",
                    "Measures the error models' speed and memory beside their peers.",
                    "");
    program.AddCount("rounds", "turns that each contestant takes", rounds, 3, 10000);
    program.AddCount("turn", "milliseconds that a turn lasts", milliseconds, 1, 1000);
    program.AddCount("links", "links for the memory case", links, 10000, 10000000);
    // A missed target is no error: it may be the machine's doing.
    program.IgnoreFailures();
    return program.Run(argc, argv, [&] {
        Report report;
        report.heading = "CPU time for one call of ErrorModel::IsCorrupt, and memory for one link.";
        report.notes = {"low and high bound the 95% interval over the rounds. The theory column "
                        "holds the target."};
#if !defined(__OPTIMIZE__) || defined(NS3_ASSERT_ENABLE) || defined(NS3_LOG_ENABLE)
        report.notes.emplace_back("The targets are for an optimised build, which this is not.");
#endif
        report.plot = {{"Margin over each speed target (1 just meets it)", "", "margin"}};
        report.plot.front().series = {{"", PlotSeries::Style::BARS, 0, {}}};

        const auto races = MakeRaces();
        Progress progress(races.size() + 1);
        for (const auto& race : races)
        {
            RunRace(report, race, rounds, milliseconds / 1e3);
            progress.Advance();
        }
        MeasureMemory(report, links);
        progress.Advance();
        return report;
    });
}
