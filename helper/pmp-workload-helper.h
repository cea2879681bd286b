// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef PMP_WORKLOAD_HELPER_H
#define PMP_WORKLOAD_HELPER_H

#include "ns3/application-container.h"
#include "ns3/object-factory.h"
#include "ns3/pmp-workload.h"

#include <string>

namespace ns3
{

/**
 * @ingroup markov-link-helpers
 * Puts a PmpWorkload on nodes.
 */
class PmpWorkloadHelper
{
  public:
    /// For workloads in which each connection asks for this quality of service.
    explicit PmpWorkloadHelper(const markov::PmpQos& qos);

    /// Set an attribute of the workloads to come. A variable given as text is made for each.
    void SetAttribute(const std::string& name, const AttributeValue& value);

    /// Let connections arrive at this rate a second, and last for exponential times of this mean.
    void SetCalls(double arrivalRate, Time meanDuration);

    /**
     * Put one workload on a node.
     * @param sender where the packets begin
     * @param station the subscriber's device whose connections they take
     * @param remote where they go; without it, nothing is sent
     */
    ApplicationContainer Install(Ptr<Node> sender,
                                 Ptr<NetDevice> station,
                                 const Address& remote = {}) const;

    /// Fix the streams of the workloads among these applications. @return how many were used
    static int64_t AssignStreams(const ApplicationContainer& applications, int64_t stream);

  private:
    ObjectFactory m_factory;
};

} // namespace ns3

#endif // PMP_WORKLOAD_HELPER_H
