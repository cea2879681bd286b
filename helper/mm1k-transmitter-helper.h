// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MM1K_TRANSMITTER_HELPER_H
#define MM1K_TRANSMITTER_HELPER_H

#include "ns3/application-container.h"
#include "ns3/mm1k-transmitter.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

#include <string>

namespace ns3
{

/**
 * @ingroup markov-link-helpers
 * Puts an Mm1kTransmitter on nodes.
 */
class Mm1kTransmitterHelper
{
  public:
    /// For bare queues, which send nothing.
    Mm1kTransmitterHelper();

    /**
     * For transmitters that send a packet at each departure.
     * @param remote an InetSocketAddress, an Inet6SocketAddress or a PacketSocketAddress
     */
    explicit Mm1kTransmitterHelper(const Address& remote);

    /// Set an attribute of the transmitters to come. A variable given as text is made for each.
    void SetAttribute(const std::string& name, const AttributeValue& value);

    /// Give each node one transmitter. @return them, in the order of the nodes
    ApplicationContainer Install(const NodeContainer& nodes) const;

    /// Fix the streams of these nodes' transmitters. @return how many were used
    int64_t AssignStreams(const NodeContainer& nodes, int64_t stream) const;

  private:
    ObjectFactory m_factory;
};

} // namespace ns3

#endif // MM1K_TRANSMITTER_HELPER_H
