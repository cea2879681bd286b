// SPDX-License-Identifier: GPL-2.0-or-later

#include "mm1k-queue-disc-helper.h"

#include "ns3/markov-messages.h"
#include "ns3/node.h"
#include "ns3/traffic-control-layer.h"

namespace ns3
{

namespace
{

Ptr<TrafficControlLayer>
GetLayer(Ptr<NetDevice> device)
{
    return device && device->GetNode() ? device->GetNode()->GetObject<TrafficControlLayer>()
                                       : nullptr;
}

void
Collect(Ptr<QueueDisc> disc, std::vector<Ptr<Mm1kQueueDisc>>& found)
{
    if (const auto ours = DynamicCast<Mm1kQueueDisc>(disc))
    {
        found.push_back(ours);
    }
    for (std::size_t i = 0; disc && i < disc->GetNQueueDiscClasses(); ++i)
    {
        Collect(disc->GetQueueDiscClass(i)->GetQueueDisc(), found);
    }
}

} // namespace

Mm1kQueueDiscHelper::Mm1kQueueDiscHelper()
{
    m_factory.SetTypeId(Mm1kQueueDisc::GetTypeId());
}

void
Mm1kQueueDiscHelper::SetAttribute(const std::string& name, const AttributeValue& value)
{
    markov::internal::SetChecked("Mm1kQueueDiscHelper::SetAttribute", m_factory, name, value);
}

QueueDiscContainer
Mm1kQueueDiscHelper::Install(const NetDeviceContainer& devices) const
{
    QueueDiscContainer discs;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const auto layer = GetLayer(*device);
        if (!layer)
        {
            markov::internal::StopRun("a queue disc needs a device whose node has the traffic "
                                      "control layer; call InternetStackHelper::Install() first");
        }
        if (layer->GetRootQueueDiscOnDevice(*device))
        {
            layer->DeleteRootQueueDiscOnDevice(*device);
        }
        const auto disc = m_factory.Create<QueueDisc>();
        layer->SetRootQueueDiscOnDevice(*device, disc);
        // During a run, ns-3 would not connect the disc by itself.
        if (layer->IsInitialized())
        {
            layer->ScanDevices();
            disc->Initialize();
        }
        discs.Add(disc);
    }
    return discs;
}

std::vector<Ptr<Mm1kQueueDisc>>
Mm1kQueueDiscHelper::GetQueueDiscs(Ptr<NetDevice> device)
{
    std::vector<Ptr<Mm1kQueueDisc>> found;
    if (const auto layer = GetLayer(device))
    {
        Collect(layer->GetRootQueueDiscOnDevice(device), found);
    }
    return found;
}

int64_t
Mm1kQueueDiscHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t used = 0;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        for (const auto& disc : GetQueueDiscs(*device))
        {
            used += disc->AssignStreams(stream + used);
        }
    }
    return used;
}

} // namespace ns3
