// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-link-group.h"

#include "../common/markov-messages.h"
#include "../common/markov-streams.h"
#include "../error/markov-process-follower.h"

#include "ns3/object-factory.h"

#include <algorithm>
#include <functional>

namespace ns3::markov::internal
{

namespace
{

/// Visit the attributes of a model, but for ErrorModel's IsEnabled, and for Chain. A large chain
/// takes long to write as text, which ns-3 does with each value in a factory.
void
VisitAttributes(
    const LinkGroup::Model& model,
    const std::function<void(const TypeId::AttributeInformation&, const AttributeValue&)>& visit)
{
    for (TypeId type = model.GetInstanceTypeId(); type != ErrorModel::GetTypeId();
         type = type.GetParent())
    {
        for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            const auto attribute = type.GetAttribute(i);
            const auto value = attribute.checker->Create();
            if (attribute.name != "Chain" && attribute.accessor->HasSetter() &&
                attribute.accessor->Get(&model, *value))
            {
                visit(attribute, *value);
            }
        }
    }
}

std::vector<std::string>
GetTexts(const LinkGroup::Model& model)
{
    std::vector<std::string> texts{model.GetInstanceTypeId().GetName()};
    VisitAttributes(model, [&texts](const auto& attribute, const AttributeValue& value) {
        texts.push_back(value.SerializeToString(attribute.checker));
    });
    return texts;
}

} // namespace

LinkGroup&
LinkGroup::Attach(Model& deviceModel, Router* router)
{
    deviceModel.m_standIn = std::make_unique<LinkGroup>(deviceModel, router);
    return static_cast<LinkGroup&>(*deviceModel.m_standIn);
}

bool
LinkGroup::AreAlike(const Model& first, const Model& second)
{
    // Equal chains share their tables.
    return first.m_givenChain == second.m_givenChain && GetTexts(first) == GetTexts(second);
}

void
LinkGroup::ImplyDataRate(Model& model, uint64_t bitRate)
{
    model.SetDataRate(DataRate(bitRate));
    model.m_implied.dataRate = true;
}

void
LinkGroup::NoteSenderRate(Model& model, uint64_t bitRate)
{
    model.NoteFrameRate(bitRate);
}

void
LinkGroup::SetCauses(Model& deviceModel,
                     std::vector<LossCause> causes,
                     Ptr<NetDevice> sender,
                     Ptr<NetDevice> receiver)
{
    auto& group = deviceModel.HasLinks() ? static_cast<LinkGroup&>(*deviceModel.m_standIn)
                                         : Attach(deviceModel, nullptr);
    group.m_causes.emplace(std::move(causes));
    if (!group.m_router)
    {
        group.m_sender = sender;
        group.m_receiver = receiver;
    }
}

void
LinkGroup::SeedProcessWithModel(Model& model)
{
    model.m_follower->seedsGiven = true;
}

Ptr<UniformRandomVariable>
LinkGroup::GetUniform(Model& model)
{
    return model.m_process.GetUniform();
}

LinkGroup::LinkGroup(Model& deviceModel, Router* router)
    : m_deviceModel(deviceModel),
      m_router(router),
      m_latest(&deviceModel)
{
}

LinkGroup::~LinkGroup()
{
    for (const auto& link : m_links)
    {
        Release(*link.model);
    }
}

void
LinkGroup::Detach()
{
    m_router = nullptr;
}

Ptr<LinkGroup::Model>
LinkGroup::CopyDeviceModel() const
{
    ObjectFactory factory;
    factory.SetTypeId(m_deviceModel.GetInstanceTypeId());
    VisitAttributes(m_deviceModel, [&factory](const auto& attribute, const AttributeValue& value) {
        factory.Set(attribute.name, value);
    });
    auto copy = Model::CreateLink(factory);
    copy->Enable();
    copy->m_givenChain = m_deviceModel.m_givenChain; // which is not among those visited
    copy->m_implied = m_deviceModel.m_implied;
    copy->m_process.OpenPeriod(m_deviceModel.m_process.GetPeriodStart());
    return copy;
}

void
LinkGroup::Add(Ptr<Model> link, bool isFollower)
{
    m_links.push_back({link, isFollower});
}

void
LinkGroup::LendStream(Model& link)
{
    link.m_process.ShareStream(m_deviceModel.m_process);
}

void
LinkGroup::Remove(const Ptr<Model>& link)
{
    Release(*link);
    m_links.erase(std::remove_if(m_links.begin(),
                                 m_links.end(),
                                 [&link](const Link& entry) { return entry.model == link; }),
                  m_links.end());
}

void
LinkGroup::Release(Model& link)
{
    if (link.m_deviceModel == &m_deviceModel)
    {
        link.m_deviceModel = nullptr;
    }
    if (m_latest == &link)
    {
        m_latest = &m_deviceModel;
    }
}

LinkGroup&
LinkGroup::GetLanes(Model& link)
{
    if (!link.HasLinks())
    {
        LinkGroup& lanes = Attach(link, nullptr);
        lanes.m_holdsLanes = true;
        lanes.Add(lanes.CopyDeviceModel(), true);
        lanes.Add(lanes.CopyDeviceModel(), true);
        lanes.SeedLanes(GetUniform(link)->GetStream());
    }
    return static_cast<LinkGroup&>(*link.m_standIn);
}

void
LinkGroup::SeedLanes(int64_t stream)
{
    for (std::size_t lane = 0; lane < m_links.size(); ++lane)
    {
        m_links[lane].model->m_process.SetStream(
            stream < 0 ? stream : DeriveStream(Join(stream, '/', lane)));
    }
}

void
LinkGroup::Select(Model& link)
{
    if (m_deviceModel.m_isStateTraced && m_latest != &link && m_latest != &m_deviceModel)
    {
        WarnOnce("State of several chains",
                 "a model whose State is traced stands for several chains, and the trace follows "
                 "that of the latest frame, so it does not give their sojourn times. For one "
                 "chain, trace GetLinkModel() after SetLinkScope(markov::LinkScope::DIRECTION).");
    }
    m_latest = &link;
    if (&link != &m_deviceModel)
    {
        link.m_deviceModel = &m_deviceModel;
        m_deviceModel.m_stateTrace = link.m_stateTrace.Get();
    }
}

bool
LinkGroup::Judge(Model& link,
                 const Ptr<Packet>& packet,
                 LinkFrame frame,
                 std::optional<std::size_t> lane)
{
    const Ptr<Model> keptAlive(&link); // a trace's callback may replace it
    Model& judge = lane ? *GetLanes(link).m_links[*lane].model : link;
    if (link.HasLinks() && &link != &m_deviceModel)
    {
        GetLanes(link).Select(judge);
    }
    Select(link);
    if (lane && m_deviceModel.m_isStateTraced)
    {
        link.m_isStateTraced = true; // its lanes show in the device's trace too
    }
    judge.NoteFrameRate(frame.rate.GetBitRate());
    if (judge.JudgeFrame(packet, frame.bytes))
    {
        frame.cause = "chain";
    }
    else if (m_causes && judge.ShowsErrors())
    {
        frame.cause = m_causes->Judge(frame.bytes, judge.GetBitRate());
    }
    frame.isCorrupt = !frame.cause.empty();
    link.m_linkFrameTrace(frame);
    if (&link != &m_deviceModel)
    {
        m_deviceModel.m_linkFrameTrace(frame);
    }
    return frame.isCorrupt;
}

bool
LinkGroup::Route(const Ptr<Packet>& packet)
{
    const Ptr<Model> keptAlive(&m_deviceModel); // it owns this group, and a callback may replace it
    if (m_router)
    {
        return m_router->Route(packet);
    }
    if (m_causes)
    {
        const DataRate rate(m_deviceModel.m_frameBitRate);
        return Judge(
            m_deviceModel,
            packet,
            {m_sender, m_receiver, FrameKind::DATA, packet->GetSize(), rate, false, false});
    }
    m_latest = &m_deviceModel;
    return m_deviceModel.JudgeFrame(packet, packet->GetSize());
}

void
LinkGroup::SetOnLinks(const AttributeAccessor& accessor, const AttributeValue& value)
{
    if (m_router)
    {
        m_router->BeginChange();
    }
    for (const auto& link : m_links)
    {
        if (link.isFollower)
        {
            accessor.Set(PeekPointer(link.model), value);
        }
    }
}

void
LinkGroup::NoteStream(int64_t stream)
{
    if (m_causes)
    {
        m_causes->NoteStream(stream);
    }
    if (m_router)
    {
        m_router->NoteStream(stream);
    }
    else if (m_holdsLanes)
    {
        SeedLanes(stream);
    }
}

void
LinkGroup::Reset()
{
    for (const auto& link : m_links)
    {
        link.model->Reset();
    }
}

const LinkGroup::Model&
LinkGroup::GetLatest() const
{
    return m_latest == &m_deviceModel ? m_deviceModel : m_latest->GetLatest();
}

} // namespace ns3::markov::internal
