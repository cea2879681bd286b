// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_LINK_STAND_IN_H
#define MARKOV_LINK_STAND_IN_H

#include "ns3/attribute.h"
#include "ns3/packet.h"

#include <cstdint>

namespace ns3
{
class GilbertElliottErrorModel;
}

namespace ns3::markov::internal
{

/**
 * Takes over a model that a device holds for all its links.
 *
 * A model is one link's chain. Given a stand-in, it hands that its frames and all that its user
 * does to it, and knows no more of links than that.
 */
class LinkStandIn
{
  public:
    virtual ~LinkStandIn() = default;

    /// @return the verdict of the frame's link
    virtual bool Route(const Ptr<Packet>& packet) = 0;

    /// This attribute of the model is about to be set.
    virtual void SetOnLinks(const AttributeAccessor& accessor, const AttributeValue& value) = 0;

    virtual void NoteStream(int64_t stream) = 0;
    virtual void Reset() = 0;

    /// @return the model whose chain judged the latest frame
    virtual const GilbertElliottErrorModel& GetLatest() const = 0;
};

} // namespace ns3::markov::internal

#endif // MARKOV_LINK_STAND_IN_H
