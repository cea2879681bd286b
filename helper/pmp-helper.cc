// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-helper.h"

#include "../model/common/markov-messages.h"

#include "ns3/markov-ns3-compat.h"

#include <set>

namespace ns3
{

PmpHelper::PmpHelper()
{
    m_base.SetTypeId(PmpBaseStationNetDevice::GetTypeId());
    m_subscriber.SetTypeId(PmpSubscriberNetDevice::GetTypeId());
    m_channel.SetTypeId(PmpChannel::GetTypeId());
}

void
PmpHelper::SetBaseStationAttribute(const std::string& name, const AttributeValue& value)
{
    markov::internal::SetChecked("PmpHelper::SetBaseStationAttribute", m_base, name, value);
}

void
PmpHelper::SetSubscriberAttribute(const std::string& name, const AttributeValue& value)
{
    markov::internal::SetChecked("PmpHelper::SetSubscriberAttribute", m_subscriber, name, value);
}

void
PmpHelper::SetChannelAttribute(const std::string& name, const AttributeValue& value)
{
    markov::internal::SetChecked("PmpHelper::SetChannelAttribute", m_channel, name, value);
}

void
PmpHelper::DisableFlowControl()
{
    m_hasFlowControl = false;
}

ObjectFactory
PmpHelper::MakeFactory(const std::string& type)
{
    TypeId tid;
    if (!TypeId::LookupByNameFailSafe(type, &tid))
    {
        markov::internal::StopRun("PmpHelper: no type is called ",
                                  markov::QuoteForMessage(type),
                                  ". A class of your own needs NS_OBJECT_ENSURE_REGISTERED");
    }
    return ObjectFactory(type);
}

NetDeviceContainer
PmpHelper::Install(Ptr<Node> base, const NodeContainer& subscribers) const
{
    std::set<Ptr<Node>> distinct(subscribers.Begin(), subscribers.End());
    distinct.insert(base);
    if (subscribers.GetN() == 0 || distinct.size() != subscribers.GetN() + 1 ||
        distinct.count(nullptr) != 0)
    {
        markov::internal::StopRun(
            "PmpHelper::Install: a link needs a base station and at least one "
            "subscriber, each on a node of its own");
    }

    const auto channel = m_channel.Create<PmpChannel>();
    NetDeviceContainer devices;
    const auto add = [&](Ptr<Node> node, const ObjectFactory& factory) {
        const auto device = factory.Create<PmpNetDevice>();
        device->SetAddress(Mac48Address::Allocate());
        channel->Attach(device);
        node->AddDevice(device);
        devices.Add(device);
    };
    add(base, m_base);
    for (auto node = subscribers.Begin(); node != subscribers.End(); ++node)
    {
        add(*node, m_subscriber);
    }
    for (auto device = devices.Begin(); m_hasFlowControl && device != devices.End(); ++device)
    {
        StaticCast<PmpNetDevice>(*device)->EnableFlowControl();
    }
    return devices;
}

Ptr<PmpBaseStationNetDevice>
PmpHelper::GetBaseStation(const NetDeviceContainer& devices)
{
    auto base = devices.GetN() > 0 ? DynamicCast<PmpBaseStationNetDevice>(devices.Get(0)) : nullptr;
    if (!base)
    {
        markov::internal::StopRun(
            "PmpHelper::GetBaseStation: the first device must be an 802.16 base station");
    }
    return base;
}

Ptr<PmpSubscriberNetDevice>
PmpHelper::GetSubscriber(const NetDeviceContainer& devices, uint32_t station)
{
    auto subscriber = uint64_t{station} + 1 < devices.GetN()
                          ? DynamicCast<PmpSubscriberNetDevice>(devices.Get(station + 1))
                          : nullptr;
    if (!subscriber)
    {
        markov::internal::StopRun("PmpHelper::GetSubscriber: these devices have no 802.16 station ",
                                  station,
                                  "; stations are numbered from 0");
    }
    return subscriber;
}

void
PmpHelper::EnablePcapInternal(std::string prefix,
                              Ptr<NetDevice> device,
                              bool /* isPromiscuous */,
                              bool isWholeName)
{
    // EnablePcapAll() comes here with every device of the simulation.
    if (const auto pmpDevice = DynamicCast<PmpNetDevice>(device))
    {
        PcapHelper pcap;
        const std::string name = isWholeName ? prefix : pcap.GetFilenameFromDevice(prefix, device);
        pcap.HookDefaultSink(
            pmpDevice,
            "Sniffer",
            pcap.CreateFile(name, std::ios::out, markov::internal::EthernetLinkType()));
    }
}

} // namespace ns3
