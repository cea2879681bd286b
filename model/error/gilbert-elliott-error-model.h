// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef GILBERT_ELLIOTT_ERROR_MODEL_H
#define GILBERT_ELLIOTT_ERROR_MODEL_H

#include "markov-chain-walker.h"
#include "markov-chain.h"
#include "markov-step-clock.h"

#include "ns3/data-rate.h"
#include "ns3/error-model.h"
#include "ns3/nstime.h"
#include "ns3/traced-value.h"

#include <memory>
#include <optional>

namespace ns3
{

/**
 * What the packet-level and the bit-level Markov error models share: the chain, its clock, its
 * random stream and the State trace. It schedules no events.
 *
 * A disabled model corrupts nothing, but its chain runs on: the other packets fare as they would
 * have. Reset() starts the chain afresh, but does not rewind the random stream.
 */
class GilbertElliottErrorModel : public ErrorModel
{
  public:
    static TypeId GetTypeId();

    GilbertElliottErrorModel();

    /// Fix the random stream. @return the number of streams used, which is 1
    int64_t AssignStreams(int64_t stream);

    /// @return the chain in force: Chain if it is set, and otherwise the two-state one
    markov::MarkovChain GetChain() const;

    /// @return the state in which the last frame left the chain; none until the chain has started
    std::optional<uint32_t> GetState() const;

    /// @return the steps that the chain has taken; within the State trace, up to that change
    uint64_t GetStepCount() const;

    /// Stop the run if the attributes contradict one another. The next frame would do so too.
    virtual void CheckAttributes() const;

  protected:
    /**
     * Add the shared attributes to a model's own TypeId, because Config::SetDefault and the
     * command line do not look for attributes in a parent.
     */
    static TypeId AddChainAttributes(TypeId tid);

    void NotifyConstructionCompleted() override;

    /// @return whether each bit is judged, so that a frame has an airtime
    virtual bool JudgesBits() const = 0;

    /// Have the attributes checked and applied before the next frame.
    void NoteChange();

    /**
     * Hand a frame that ends now to the chain.
     * @param units its bits, or 1 if the packet is judged as a whole
     * @return whether any of them is wrong, and the model is enabled
     */
    bool Receive(uint64_t units)
    {
        if (units < m_credit)
        {
            m_credit -= units;
            return false;
        }
        return PlaceAndJudge(units);
    }

    /// Walk through a frame that the fast path cannot settle. @return whether a unit is wrong
    virtual bool Judge(markov::internal::ChainWalker& walker,
                       const markov::internal::FrameSteps& frame) = 0;

  private:
    enum class Clock : uint8_t
    {
        UNDECIDED, ///< attributes have changed
        TRAFFIC,
        TIME
    };

    void DoReset() override;
    bool PlaceAndJudge(uint64_t units);
    bool WalkThrough(uint64_t idleSteps, const markov::internal::FrameSteps& frame);

    /// Charge the walker for the units that the fast path has passed, and withdraw the credit.
    void SettleCredit();

    void ApplyChanges();

    /// @return the tables of the chain in force
    std::shared_ptr<markov::internal::ChainTables> FindTables() const;

    /// @return whether the walker has no state in this chain to go on from
    bool MustStart(const markov::MarkovChain& chain) const;

    /// Before the chain's movement changes, let the old one cover the time up to now.
    void CatchUp();

    void AdvanceTo(int64_t tick);
    void RestartClock();
    void WarnOfOverlap(uint64_t bits);

    // The attributes' accessors. A write that changes nothing must not disturb the draws.
    template <double GilbertElliottErrorModel::*member>
    double GetNumber() const;
    template <double GilbertElliottErrorModel::*member>
    void SetTransition(double probability);
    template <double GilbertElliottErrorModel::*member>
    void SetErrorRate(double probability);
    void SetStepRate(double stepRate);
    DataRate GetDataRate() const;
    void SetDataRate(DataRate rate);
    std::optional<markov::MarkovChain> GetGivenChain() const;
    void SetGivenChain(std::optional<markov::MarkovChain> chain);

    uint64_t m_credit{0};        ///< on the traffic clock, fewer units than this are surely clean
    uint64_t m_creditGranted{0}; ///< what m_credit was when the walker was last brought up to date
    Clock m_clockInUse{Clock::UNDECIDED};
    bool m_placesBits{true}; ///< JudgesBits(), without the call
    bool m_hasStarted{false};
    bool m_isWalking{false}; ///< a State callback may set attributes in the middle of a walk
    bool m_mustRestartClock{true};
    bool m_hasWarned{false};
    markov::internal::ChainWalker m_walker;
    markov::internal::StepClock m_clock;
    Time m_lastChange; ///< when the time clock was last restarted or caught up

    double m_goodToBad{0};
    double m_badToGood{1};
    double m_goodErrorRate{0};
    double m_badErrorRate{1};
    double m_stepRate{0};
    DataRate m_dataRate;
    int32_t m_initialState{-1};
    uint32_t m_refusalsBeforeConstruction;
    std::shared_ptr<markov::internal::ChainTables> m_givenChain; ///< null unless Chain is set
    TracedValue<uint32_t> m_stateTrace{0};
};

} // namespace ns3

#endif // GILBERT_ELLIOTT_ERROR_MODEL_H
