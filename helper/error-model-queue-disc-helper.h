// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef ERROR_MODEL_QUEUE_DISC_HELPER_H
#define ERROR_MODEL_QUEUE_DISC_HELPER_H

#include "ns3/error-model-queue-disc.h"
#include "ns3/net-device.h"

#include <vector>

namespace ns3
{

/**
 * @ingroup markov-link-helpers
 * Puts any error model in front of the queue discipline of a device. For a Markov model with a
 * chain for each next hop, use GilbertElliottHelper::InstallQueueDisc().
 */
class ErrorModelQueueDiscHelper
{
  public:
    /**
     * Apply the model to the IP packets that the device sends, or to those that match a filter.
     *
     * The device keeps its queue discipline, or gets the one that its address would have given it.
     * A model that was installed with the same filters is replaced, and one with others remains.
     * @return the device's new root queue disc
     */
    static Ptr<QueueDisc> Install(Ptr<NetDevice> device,
                                  Ptr<ErrorModel> model,
                                  const std::vector<markov::FlowFilter>& filters = {});

    /// @return the device's discs, of which each model has one for each transmission queue
    static std::vector<Ptr<ErrorModelQueueDisc>> GetQueueDiscs(Ptr<NetDevice> device);
};

} // namespace ns3

#endif // ERROR_MODEL_QUEUE_DISC_HELPER_H
