// SPDX-License-Identifier: GPL-2.0-or-later

#include "gilbert-elliott-packet-error-model.h"

#include "ns3/markov-attribute-checker.h"
#include "ns3/markov-messages.h"
#include "ns3/packet.h"

#include <algorithm>

namespace ns3
{

using namespace markov::internal;

NS_OBJECT_ENSURE_REGISTERED(GilbertElliottPacketErrorModel);

namespace
{

/// The rules cannot say why a text is refused, and the parser can.
class NetemChecker : public RuleChecker<StringValue>
{
  public:
    using RuleChecker::RuleChecker;

    bool Check(const AttributeValue& value) const override
    {
        try
        {
            if (const auto* text = dynamic_cast<const StringValue*>(&value);
                text && !text->Get().empty())
            {
                markov::ParseNetem(text->Get());
            }
        }
        catch (const std::invalid_argument& error)
        {
            ReportRefusedAttribute("Netem", error.what());
            return false;
        }
        return RuleChecker::Check(value);
    }
};

Ptr<const AttributeChecker>
MakeNetemChecker()
{
    return Create<NetemChecker>(
        AttributeRules<StringValue>{"Netem",
                                    "ns3::StringValue",
                                    "a loss model of netem, or empty",
                                    [](const std::string& text) { return StringValue(text); },
                                    [](const StringValue& value) { return value.Get(); },
                                    [](const StringValue&) { return true; }});
}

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

} // namespace

TypeId
GilbertElliottPacketErrorModel::GetTypeId()
{
    using Self = GilbertElliottPacketErrorModel;
    static TypeId tid =
        AddChainAttributes(TypeId("ns3::GilbertElliottPacketErrorModel")
                               .SetParent<GilbertElliottErrorModel>()
                               .SetGroupName("MarkovLink")
                               .AddConstructor<Self>())
            .AddAttribute(
                "ErrorUnit",
                "Whether the chain judges each bit, or each packet whatever its size.",
                EnumValue(ERROR_UNIT_BIT),
                ForAllLinks(MakeAccessorHelper<EnumValueOf<ErrorUnit>>(&Self::SetErrorUnit,
                                                                       &Self::GetErrorUnit)),
                MakeChoiceChecker<ErrorUnit>("ErrorUnit", {"Bit", "Packet"}))
            .AddAttribute(
                "Netem",
                "A loss model of Linux netem, such as 'loss gemodel 1% 25%', or a whole tc "
                "command. When set, it gives the chain and its start, and each packet is one unit.",
                StringValue(""),
                ForAllLinks(MakeStringAccessor(&Self::SetNetemText, &Self::GetNetemText)),
                MakeNetemChecker());
    return tid;
}

bool
GilbertElliottPacketErrorModel::DoCorrupt(Ptr<Packet> packet)
{
    return HasLinks() ? Route(packet) : Receive(m_judgesBits ? uint64_t{8} * packet->GetSize() : 1);
}

bool
GilbertElliottPacketErrorModel::JudgesBits() const
{
    return m_judgesBits;
}

bool
GilbertElliottPacketErrorModel::Judge(ChainWalker& walker,
                                      const FrameSteps& part,
                                      uint64_t /* firstUnit */)
{
    return walker.HasError(part);
}

GilbertElliottPacketErrorModel::ErrorUnit
GilbertElliottPacketErrorModel::GetErrorUnit() const
{
    return m_unit;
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
    std::replace_if(
        text.begin(),
        text.end(),
        [](char c) { return c == '\n' || c == '\r'; },
        ' ');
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
