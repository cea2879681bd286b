// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-link-group.h"

#include "ns3/integer.h"
#include "ns3/object-factory.h"

#include <algorithm>
#include <functional>

namespace ns3::markov::internal
{

namespace
{

/// Links are made at any time, and must not move the streams of what is made after them.
bool g_isCopying = false;

/// Visit the attributes of a model, but for ErrorModel's IsEnabled.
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
            if (attribute.accessor->HasSetter() && attribute.accessor->Get(&model, *value))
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

class LinkGroup::Accessor : public AttributeAccessor
{
  public:
    explicit Accessor(Ptr<const AttributeAccessor> inner)
        : m_inner(inner)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        const auto* model = dynamic_cast<Model*>(object);
        if (LinkGroup* group = model ? model->m_links.get() : nullptr)
        {
            if (group->m_router)
            {
                group->m_router->BeginChange();
            }
            for (const auto& link : group->m_links)
            {
                if (link.isFollower)
                {
                    m_inner->Set(PeekPointer(link.model), value);
                }
            }
        }
        return m_inner->Set(object, value);
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        return m_inner->Get(object, value);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    Ptr<const AttributeAccessor> m_inner;
};

LinkGroup&
LinkGroup::Attach(Model& deviceModel, Router& router)
{
    deviceModel.m_links = std::make_unique<LinkGroup>(deviceModel, router);
    return *deviceModel.m_links;
}

Ptr<const AttributeAccessor>
LinkGroup::MakeAccessor(Ptr<const AttributeAccessor> accessor)
{
    return Create<Accessor>(accessor);
}

Ptr<UniformRandomVariable>
LinkGroup::MakeUniform()
{
    return g_isCopying
               ? CreateObjectWithAttributes<UniformRandomVariable>("Stream", IntegerValue(0))
               : CreateObject<UniformRandomVariable>();
}

bool
LinkGroup::AreAlike(const Model& first, const Model& second)
{
    return GetTexts(first) == GetTexts(second);
}

LinkGroup::LinkGroup(Model& deviceModel, Router& router)
    : m_deviceModel(deviceModel),
      m_router(&router),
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
    g_isCopying = true;
    auto copy = factory.Create<Model>();
    g_isCopying = false;
    copy->Enable();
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

bool
LinkGroup::Judge(Model& link, const Ptr<Packet>& packet, LinkFrame frame)
{
    const Ptr<Model> keptAlive(&link); // a trace's callback may replace it
    m_latest = &link;
    if (&link != &m_deviceModel)
    {
        link.m_deviceModel = &m_deviceModel;
        m_deviceModel.m_stateTrace = link.m_stateTrace.Get();
    }
    const uint64_t bitRate = frame.rate.GetBitRate();
    if (bitRate != link.m_frameBitRate)
    {
        link.m_frameBitRate = bitRate;
        if (link.m_dataRate.GetBitRate() == 0)
        {
            link.m_process.NoteBitRate(bitRate);
        }
    }
    frame.isCorrupt = link.JudgeFrame(packet, frame.bytes);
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
    m_latest = &m_deviceModel;
    return m_deviceModel.JudgeFrame(packet, packet->GetSize());
}

void
LinkGroup::NoteStream(int64_t stream)
{
    if (m_router)
    {
        m_router->NoteStream(stream);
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
    return *m_latest;
}

} // namespace ns3::markov::internal
