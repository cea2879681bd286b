// SPDX-License-Identifier: GPL-2.0-or-later

#include "gilbert-elliott-packet-error-model.h"

#include "../common/markov-messages.h"

#include "ns3/log.h"
#include "ns3/markov-attribute-checker.h"
#include "ns3/packet.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3
{

using namespace markov::internal;

NS_LOG_COMPONENT_DEFINE("GilbertElliottPacketErrorModel");

NS_OBJECT_ENSURE_REGISTERED(GilbertElliottPacketErrorModel);

namespace
{

/// Once for each text, and not for each of the links that have it.
void
NameIgnoredOptions(const std::string& text, const std::vector<std::string>& options)
{
    std::string names;
    for (const auto& option : options)
    {
        names += (names.empty() ? "" : ", ") + option;
    }
    if (!names.empty())
    {
        WarnOnce(text, "Netem takes only the loss. These options are ignored: ", names);
    }
}

using UnitValue = EnumValueOf<GilbertElliottPacketErrorModel::ErrorUnit>;

/// The default of ErrorUnit: Bit, but of a type that tells it from a Bit that the user has set.
class UnsetUnit : public UnitValue
{
  public:
    UnsetUnit()
        : UnitValue(GilbertElliottPacketErrorModel::ERROR_UNIT_BIT)
    {
    }

    Ptr<AttributeValue> Copy() const override
    {
        return ns3::Create<UnsetUnit>();
    }
};

} // namespace

class GilbertElliottPacketErrorModel::UnitAccessor
    : public AccessorHelper<GilbertElliottPacketErrorModel, UnitValue>
{
    bool DoSet(GilbertElliottPacketErrorModel* model, const UnitValue* unit) const override
    {
        model->SetErrorUnit(static_cast<ErrorUnit>(unit->Get()));
        model->m_implied.errorUnit = dynamic_cast<const UnsetUnit*>(unit) != nullptr;
        return true;
    }

    bool DoGet(const GilbertElliottPacketErrorModel* model, UnitValue* unit) const override
    {
        unit->Set(model->m_unit);
        return true;
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }
};

TypeId
GilbertElliottPacketErrorModel::GetTypeId()
{
    using Self = GilbertElliottPacketErrorModel;
    static TypeId tid =
        AddChainAttributes(TypeId("ns3::GilbertElliottPacketErrorModel")
                               .SetParent<GilbertElliottErrorModel>()
                               .SetGroupName("MarkovLink")
                               .AddConstructor<Self>())
            .AddAttribute("ErrorUnit",
                          "What the chain's error rates apply to: Bit for each bit, or Packet for "
                          "each packet whatever its size.",
                          UnsetUnit(),
                          ForAllLinks(Create<UnitAccessor>()),
                          MakeChoiceChecker<ErrorUnit>("ErrorUnit", {"Bit", "Packet"}))
            .AddAttribute(
                "Netem",
                "A loss model of Linux netem, such as 'loss gemodel 1% 25%', or a whole tc "
                "command. When set, it gives the chain and its first state, and the error rates "
                "apply to whole packets.",
                StringValue(""),
                ForAllLinks(MakeStringAccessor(&Self::SetNetemText, &Self::GetNetemText)),
                MakeTextChecker("Netem", "a loss model of netem, or empty", markov::ParseNetem))
            .AddAttribute(
                "CorrectableErrors",
                "The number of wrong bits in a packet that an error-correcting code repairs. A "
                "packet with more is corrupt. A value above 0 needs a chain of bits.",
                UintegerValue(0),
                ForAllLinks(MakeUintegerAccessor(&Self::m_correctableErrors)),
                MakeCountChecker("CorrectableErrors"));
    return tid;
}

void
GilbertElliottPacketErrorModel::CheckAttributes() const
{
    GilbertElliottErrorModel::CheckAttributes();
    CheckCode();
}

inline void
GilbertElliottPacketErrorModel::CheckCode() const
{
    if (m_correctableErrors != 0 && !m_judgesBits)
    {
        StopRun("CorrectableErrors is ",
                m_correctableErrors,
                " and must be 0, because the chain's error rates are for whole packets and not for "
                "bits");
    }
}

void
GilbertElliottPacketErrorModel::WatchUnit(uint64_t bits)
{
    // Lower error rates are common for bits, and rare for packets.
    constexpr double LIKELY_FOR_PACKETS = 0.02;
    m_mostBitsLost = bits;
    if (FollowsProcess())
    {
        WarnOfPacketRatesAsBits(GetChain(), bits);
        return;
    }
    WarnOfPacketFiguresAsBits(GetChain(), bits);
    if (IsOnTimeClock())
    {
        WarnOfPacketRatesAsBits(GetChain(), bits, LIKELY_FOR_PACKETS);
    }
}

// Not inlined, so that the usual frame does not pay for saving its registers.
[[gnu::noinline]] bool
GilbertElliottPacketErrorModel::JudgeUnits(uint64_t units)
{
    if (!ShowsError(units))
    {
        return false;
    }
    NS_LOG_INFO(this << " loses a frame of " << units << (m_judgesBits ? " bits" : " packet")
                     << ", which leaves it in state " << GetState().value_or(0));
    if (m_judgesBits && units > m_mostBitsLost && m_implied.errorUnit && m_correctableErrors == 0)
    {
        WatchUnit(units);
    }
    WatchLoss(units);
    return true;
}

bool
GilbertElliottPacketErrorModel::DoCorrupt(Ptr<Packet> packet)
{
    return HasLinks() ? Route(packet)
                      : GilbertElliottPacketErrorModel::JudgeFrame(packet, packet->GetSize());
}

bool
GilbertElliottPacketErrorModel::JudgeFrame(const Ptr<Packet>& /* packet */, uint32_t bytes)
{
    const uint64_t units = m_judgesBits ? uint64_t{8} * bytes : 1;
    return !TryPass(units) && JudgeUnits(units);
}

bool
GilbertElliottPacketErrorModel::JudgesBits() const
{
    return m_judgesBits;
}

bool
GilbertElliottPacketErrorModel::Judge(ChainWalker& walker,
                                      const FrameSteps& part,
                                      uint64_t firstUnit)
{
    if (m_frameCorrectable == 0 && (m_correctableErrors == 0 || firstUnit != 0))
    {
        return walker.CountErrors(part, 0) != 0;
    }
    if (firstUnit == 0)
    {
        CheckCode();
        m_frameCorrectable = m_correctableErrors;
        m_errors = 0;
    }
    m_errors += walker.CountErrors(part, m_frameCorrectable);
    return m_errors > m_frameCorrectable;
}

void
GilbertElliottPacketErrorModel::SetErrorUnit(ErrorUnit unit)
{
    if (m_unit != unit)
    {
        m_unit = unit;
        m_judgesBits = m_unit == ERROR_UNIT_BIT && !GetNetem();
        NoteChange();
    }
}

std::string
GilbertElliottPacketErrorModel::GetNetemText() const
{
    return GetNetem() ? GetNetem()->text : "";
}

void
GilbertElliottPacketErrorModel::SetNetemText(std::string text)
{
    // ConfigStore writes a value on one line.
    std::replace_if(text.begin(), text.end(), [](char c) { return c == '\n' || c == '\r'; }, ' ');
    if (text == GetNetemText())
    {
        return;
    }
    m_judgesBits = m_unit == ERROR_UNIT_BIT && text.empty();
    SetNetem(text.empty() ? nullptr
                          : std::make_shared<Netem>(Netem{text, markov::ParseNetem(text)}));
    if (GetNetem())
    {
        NameIgnoredOptions(text, GetNetem()->loss.ignored);
    }
}

} // namespace ns3
