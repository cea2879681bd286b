// SPDX-License-Identifier: GPL-2.0-or-later

// Prints the module's types, attributes and traces. With a file's name, it loads that ConfigStore
// file into a small network instead, and writes the network's attributes to standard output.

#include "ns3/config-store.h"
#include "ns3/core-module.h"
#include "ns3/markov-link-module.h"
#include "ns3/point-to-point-helper.h"

#include <iostream>

using namespace ns3;

namespace
{

void
PrintInterface()
{
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        if (type.GetGroupName() != "MarkovLink")
        {
            continue;
        }
        std::cout << type << " is a " << type.GetParent() << '\n';
        for (std::size_t j = 0; j < type.GetAttributeN(); ++j)
        {
            const auto attribute = type.GetAttribute(j);
            std::cout << type << "::" << attribute.name << ' '
                      << attribute.checker->GetValueTypeName() << " = \""
                      << attribute.initialValue->SerializeToString(attribute.checker) << "\"\n";
        }
        for (std::size_t j = 0; j < type.GetTraceSourceN(); ++j)
        {
            const auto trace = type.GetTraceSource(j);
            std::cout << type << "::" << trace.name << " calls " << trace.callback << '\n';
        }
    }
}

void
Store(const std::string& mode, const std::string& file, void (ConfigStore::*part)())
{
    Config::SetDefault("ns3::ConfigStore::Mode", StringValue(mode));
    Config::SetDefault("ns3::ConfigStore::Filename", StringValue(file));
    ConfigStore store;
    (store.*part)();
}

} // namespace

int
main(int argc, char* argv[])
{
    if (argc == 1)
    {
        PrintInterface();
        return 0;
    }
    const NodeContainer nodes(2);
    const NetDeviceContainer wire = PointToPointHelper().Install(nodes);
    GilbertElliottHelper errors;
    errors.Install(wire.Get(0));
    errors.SetErrorModelType("ns3::GilbertElliottBitErrorModel");
    errors.Install(wire.Get(1));
    PmpHelper().Install(nodes.Get(0), nodes.Get(1));
    Mm1kTransmitterHelper().Install(nodes.Get(0));

    Store("Load", argv[1], &ConfigStore::ConfigureAttributes);
    Store("Save", "/dev/stdout", &ConfigStore::ConfigureAttributes);
    Simulator::Destroy();
}
