// SPDX-License-Identifier: GPL-2.0-or-later

#include "gilbert-elliott-packet-error-model.h"

#include "ns3/markov-attribute-checker.h"
#include "ns3/packet.h"

namespace ns3
{

using namespace markov::internal;

NS_OBJECT_ENSURE_REGISTERED(GilbertElliottPacketErrorModel);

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
                MakeChoiceChecker<ErrorUnit>("ErrorUnit", {"Bit", "Packet"}));
    return tid;
}

bool
GilbertElliottPacketErrorModel::DoCorrupt(Ptr<Packet> packet)
{
    return HasLinks() ? Route(packet)
                      : Receive(m_unit == ERROR_UNIT_BIT ? uint64_t{8} * packet->GetSize() : 1);
}

bool
GilbertElliottPacketErrorModel::JudgesBits() const
{
    return m_unit == ERROR_UNIT_BIT;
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
        NoteChange();
    }
}

} // namespace ns3
