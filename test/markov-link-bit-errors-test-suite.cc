// SPDX-License-Identifier: GPL-2.0-or-later

// The bit model's own results: where the errors lie, how many there are, and the corruption rules.

#include "markov-link-fixtures.h"

#include "ns3/markov-chain-theory.h"
#include "ns3/markov-packet-theory.h"
#include "ns3/packet.h"

#include <cmath>

namespace ns3::markov::test
{

namespace
{

void
PositionsOfACycle(Checks& t, const std::string& method)
{
    const MarkovChain cycle({{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}, {0, 0, 1});
    const auto model = AsBitModel(MakeModel(t, method, cycle, {{"InitialState", "0"}}));
    std::string traced;
    const auto record = [&traced](Ptr<const Packet> packet,
                                  const std::vector<uint64_t>& positions) {
        traced += std::to_string(packet->GetSize()) + ": " + Show(positions) + ";";
    };
    Trace<Ptr<const Packet>, const std::vector<uint64_t>&>(model, "BitErrors", {record});

    Send(model, 1, 1);
    t.Equal(Show(model->GetErrorPositions()), "2 5", "the first packet");
    Send(model, 0, 1);
    t.Equal(model->GetErrorCount(), 0, "an empty packet");
    Send(model, 2, 1);
    t.Equal(model->GetErrorCount(), 6, "the third packet");
    t.Equal(traced, "1: 2 5;2: 0 3 6 9 12 15;", "the trace");
}

/// From the bad state, the error probability of bit k decays as (1 - p - r)^k to its mean.
void
PositionsFollowTheChain(Checks& t, const std::string& method)
{
    constexpr uint64_t PACKETS = 30000;
    const auto chain = MarkovChain::GilbertElliott(0.05, 0.2, 0.01, 0.6);
    const auto model = AsBitModel(MakeModel(t, method, chain, {{"InitialState", "1"}}));
    std::vector<uint64_t> hits(24);
    for (uint64_t i = 0; i < PACKETS; ++i)
    {
        model->Reset();
        Send(model, 3, 1);
        for (const uint64_t position : model->GetErrorPositions())
        {
            ++hits.at(position);
        }
    }
    for (std::size_t bit = 0; bit < hits.size(); ++bit)
    {
        const double bad = 0.2 + 0.8 * std::pow(0.75, bit);
        t.IsBinomial(hits[bit], PACKETS, 0.01 + 0.59 * bad, "bit " + std::to_string(bit));
    }
}

void
CountsMatchTheory(Checks& t, const std::string& method)
{
    constexpr uint64_t PACKETS = 20000;
    constexpr uint32_t CORRECTABLE = 3;
    const auto uniform = t.MakeUniform();
    for (const uint32_t states : {2, 3, 6})
    {
        const auto chain = MakeRandomChain(*uniform, states, 0.01, 0.2);
        const auto model = AsBitModel(MakeModel(t, method, chain, {{"CorrectableErrors", "3"}}));
        std::vector<uint64_t> packetsWith(CORRECTABLE + 2);
        std::vector<double> errorRates;
        uint64_t lost = 0;
        for (uint64_t i = 0; i < PACKETS; ++i)
        {
            model->Reset(); // which makes the packets independent
            lost += CountLost(Send(model, 5, 1));
            ++packetsWith[std::min<uint64_t>(model->GetErrorCount(), CORRECTABLE + 1)];
            errorRates.push_back(static_cast<double>(model->GetErrorCount()) / 40);
        }
        t.Agrees(EstimateMean(errorRates), MeanErrorRate(chain), "bit error rate");
        const auto exact = ErrorCountDistribution(chain, 40, CORRECTABLE);
        for (std::size_t count = 0; count < exact.size(); ++count)
        {
            t.IsBinomial(packetsWith[count],
                         PACKETS,
                         exact[count],
                         std::to_string(count) + " errors");
        }
        t.Equal(lost, packetsWith.back(), "the packets that the code cannot correct");
    }
}

void
CorruptionRules(Checks& t)
{
    // The only errors are bits 15, 16 and 17: one in byte 1 and two in byte 2.
    std::vector<std::vector<double>> line(19, std::vector<double>(19));
    std::vector<double> errorRates(19);
    for (std::size_t state = 0; state < line.size(); ++state)
    {
        line[state][std::min<std::size_t>(state + 1, 18)] = 1;
    }
    errorRates[15] = errorRates[16] = errorRates[17] = 1;
    const auto isCorrupt = [&](const char* offset, const char* length, const char* correctable) {
        const Attributes rule{{"InitialState", "0"},
                              {"ProtectedOffset", offset},
                              {"ProtectedLength", length},
                              {"CorrectableErrors", correctable}};
        return CountLost(Send(MakeModel(t, "Geometric", {line, errorRates}, rule), 4, 1)) == 1;
    };
    t.True(isCorrupt("0", "0", "0"), "any error");
    t.True(isCorrupt("0", "0", "2"), "one error too many");
    t.True(!isCorrupt("0", "0", "3"), "all corrected");
    t.True(!isCorrupt("0", "1", "0"), "a range before the errors");
    t.True(isCorrupt("0", "2", "0"), "an error in the range's last bit");
    t.True(!isCorrupt("0", "2", "1"), "only errors in the range count");
    t.True(isCorrupt("2", "1", "1"), "an error in the range's first bit");
    t.True(!isCorrupt("3", "0", "0"), "a range after the errors");
    t.True(isCorrupt("2", "4294967295", "0"), "a range that outlasts the packet");
    t.True(!isCorrupt("4294967295", "2", "0"), "a range beyond the packet");
}

Suite g_bitErrorsSuite("markov-link-bit-errors", [](Suite& suite) {
    for (const std::string method : METHODS)
    {
        suite.Add(method + " cycle", [method](Checks& t) { PositionsOfACycle(t, method); });
        suite.Add(method + " positions",
                  [method](Checks& t) { PositionsFollowTheChain(t, method); });
        suite.Add(method + " counts", [method](Checks& t) { CountsMatchTheory(t, method); });
    }
    suite.Add("corruption rules", CorruptionRules);
});

} // namespace

} // namespace ns3::markov::test
