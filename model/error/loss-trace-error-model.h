// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef LOSS_TRACE_ERROR_MODEL_H
#define LOSS_TRACE_ERROR_MODEL_H

#include "ns3/error-model.h"
#include "ns3/markov-attribute-checker.h"

#include <memory>
#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup markov-link-errors
 * Replays a measured trace: each packet that it is shown is lost if the next one in the trace was,
 * whatever its size and time. A disabled model corrupts nothing, but moves on.
 */
class LossTraceErrorModel : public ErrorModel
{
  public:
    static TypeId GetTypeId();

    /// Replay this list of losses, which many models may share, in place of File. It starts afresh.
    /// A null or empty list stops the run.
    void SetTrace(std::shared_ptr<const std::vector<bool>> isLost);

  private:
    void NotifyConstructionCompleted() override;
    bool DoCorrupt(Ptr<Packet> packet) override;
    void DoReset() override;

    void SetFile(std::string path);
    std::string GetFile() const;

    std::string m_path;
    std::shared_ptr<const std::vector<bool>> m_isLost;
    uint32_t m_offset{0};
    bool m_repeats{false};
    uint64_t m_judged{0};
    markov::internal::ConstructionGuard m_guard;
};

} // namespace ns3

#endif // LOSS_TRACE_ERROR_MODEL_H
