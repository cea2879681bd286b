// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_PROCESS_H
#define MARKOV_PROCESS_H

#include "ns3/markov-attribute-checker.h"
#include "ns3/markov-chain.h"
#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/traced-callback.h"

#include <memory>
#include <optional>
#include <string>

namespace ns3
{

namespace markov::internal
{
struct PathLaw;
class StatePath;
} // namespace markov::internal

/**
 * @ingroup markov-link-processes
 * A chain on the time clock that anything can consult: error models, queue discs, propagation
 * models and the user's own code.
 *
 * Its path depends only on its attributes and its stream, not on who looks or when. It schedules
 * events only while its State trace is connected, and those keep no finished simulation alive.
 * Wrong attributes stop the run at its first use, and so does a change of them during the run.
 */
class MarkovProcess : public Object
{
  public:
    /// What the chain's error rates apply to.
    enum class Unit
    {
        UNSET, ///< the error model's ErrorUnit decides
        BIT,   ///< each bit of a frame
        PACKET ///< each packet, whatever its size
    };

    static TypeId GetTypeId();

    MarkovProcess();

    /// For the module's own processes. They draw from the stream of this name, and not from an
    /// automatic one.
    explicit MarkovProcess(std::string stream);

    /// @return the state now
    uint32_t GetState() const;

    /// @return when the present sojourn time ends; Time::Max() if it never does
    Time GetStayEnd() const;

    /// @return Chain, or without it two states that alternate, with the error rates 0 and 1
    markov::MarkovChain GetChain() const;

    /// @return the attribute ErrorUnit
    Unit GetUnit() const;

    /// Fix the random stream, before the run. @return the number of streams used, which is 1
    int64_t AssignStreams(int64_t stream);

    /// Stop the run now if the attributes contradict one another, rather than at the first use.
    void CheckAttributes() const;

    /// For the module. @return a process with the same attributes, on a stream of its own
    Ptr<MarkovProcess> Branch(const std::string& name) const;

    /// @return whether the run has consulted it, so that its attributes and stream are fixed
    bool IsInUse() const;

    /// For the module. @return the name of the stream
    const std::string& GetStreamName() const;

    /// For the module. @return the checked attributes, in a form that is internal and may change
    const markov::internal::PathLaw& GetLaw() const;

    /// For the module. @return the states over time, in a form that is internal and may change
    markov::internal::StatePath& GetPath() const;

  private:
    /// A TracedCallback cannot say when someone begins to listen.
    struct StateTrace : TracedCallback<uint32_t, uint32_t>
    {
        // NOLINTBEGIN(bugprone-derived-method-shadowing-base-method): the accessor calls these
        void ConnectWithoutContext(const CallbackBase& callback);
        void Connect(const CallbackBase& callback, std::string path);
        // NOLINTEND(bugprone-derived-method-shadowing-base-method)

        MarkovProcess* owner;
    };

    void NotifyConstructionCompleted() override;

    /// Drop the path, which must not be in use.
    void BeginChange();

    /// Have the changes of state reported from now on.
    void Watch();

    /// @param last the state that was reported last
    void Report(uint32_t watch, std::optional<uint32_t> last);

    std::optional<markov::MarkovChain> m_chain;
    double m_stepRate{0};
    std::string m_stays;
    int32_t m_initialState{-1};
    Time m_phase;
    Unit m_unit{Unit::UNSET};
    std::string m_stream;
    mutable std::shared_ptr<const markov::internal::PathLaw> m_law;
    mutable std::shared_ptr<markov::internal::StatePath> m_path;
    StateTrace m_stateTrace;
    uint32_t m_watch{0}; ///< tells the events of the latest Watch() from earlier ones
    markov::internal::ConstructionGuard m_guard;
};

} // namespace ns3

#endif // MARKOV_PROCESS_H
