// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef GILBERT_ELLIOTT_PACKET_ERROR_MODEL_H
#define GILBERT_ELLIOTT_PACKET_ERROR_MODEL_H

#include "gilbert-elliott-error-model.h"

namespace ns3
{

/**
 * @ingroup markov-link-errors
 * A Markov error model that says only whether a packet is lost, not which bits are wrong.
 *
 * With ErrorUnit = Bit, a packet is corrupt if more than CorrectableErrors bits are wrong, with
 * exactly the distribution that GilbertElliottBitErrorModel gives. With ErrorUnit = Packet, each
 * packet is one unit of the chain. With Netem, it loses packets as Linux does.
 */
class GilbertElliottPacketErrorModel : public GilbertElliottErrorModel
{
  public:
    /// What the chain's error rates apply to.
    enum ErrorUnit
    {
        ERROR_UNIT_BIT,   ///< each bit, so that a long packet is more often lost
        ERROR_UNIT_PACKET ///< each packet, whatever its size
    };

    static TypeId GetTypeId();

    void CheckAttributes() const override;

  private:
    class UnitAccessor;

    bool DoCorrupt(Ptr<Packet> packet) override;
    bool JudgeFrame(const Ptr<Packet>& packet, uint32_t bytes) override;
    bool JudgesBits() const override;
    bool Judge(markov::internal::ChainWalker& walker,
               const markov::internal::FrameSteps& part,
               uint64_t firstUnit) override;

    bool JudgeUnits(uint64_t units);

    void CheckCode() const;

    /// Warn if the loss of so many bits comes from figures that were meant for packets.
    void WatchUnit(uint64_t bits);

    void SetErrorUnit(ErrorUnit unit);
    std::string GetNetemText() const;
    void SetNetemText(std::string text);

    ErrorUnit m_unit{ERROR_UNIT_BIT};
    bool m_judgesBits{true}; ///< Netem overrides the unit
    uint32_t m_correctableErrors{0};
    uint32_t m_frameCorrectable{0}; ///< as the frame began, since a callback may change the code
    uint64_t m_errors{0}; ///< so far in this frame, which is judged in parts if the chain changes
    uint64_t m_mostBitsLost{0};
};

} // namespace ns3

#endif // GILBERT_ELLIOTT_PACKET_ERROR_MODEL_H
