// SPDX-License-Identifier: GPL-2.0-or-later

#include "loss-trace-error-model.h"

#include "../common/markov-messages.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/markov-loss-trace.h"
#include "ns3/packet.h"
#include "ns3/uinteger.h"

#include <stdexcept>

namespace ns3
{

using namespace markov::internal;

NS_LOG_COMPONENT_DEFINE("LossTraceErrorModel");

NS_OBJECT_ENSURE_REGISTERED(LossTraceErrorModel);

TypeId
LossTraceErrorModel::GetTypeId()
{
    using Self = LossTraceErrorModel;
    static TypeId tid =
        TypeId("ns3::LossTraceErrorModel")
            .SetParent<ErrorModel>()
            .SetGroupName("MarkovLink")
            .AddConstructor<Self>()
            .AddAttribute("File",
                          "The path of the trace, in any format that ReadLossTrace() knows. If the "
                          "file needs options, leave this empty, read the file with "
                          "ReadLossTrace() and call SetTrace().",
                          StringValue(""),
                          MakeStringAccessor(&Self::SetFile, &Self::GetFile),
                          MakeStringChecker())
            .AddAttribute("Offset",
                          "The number of packets at the start of the trace that the model skips.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&Self::m_offset),
                          MakeCountChecker("Offset"))
            .AddAttribute("Repeat",
                          "Whether the trace begins again when it has ended. If false, a packet "
                          "beyond its end stops the run.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Self::m_repeats),
                          MakeSwitchChecker("Repeat"));
    return tid;
}

void
LossTraceErrorModel::NotifyConstructionCompleted()
{
    m_guard.StopIfRefused();
    ErrorModel::NotifyConstructionCompleted();
}

void
LossTraceErrorModel::SetTrace(std::shared_ptr<const std::vector<bool>> isLost)
{
    if (!isLost || isLost->empty())
    {
        StopRun("LossTraceErrorModel: the trace has no packets");
    }
    m_isLost = std::move(isLost);
    m_path.clear();
    m_judged = 0;
}

void
LossTraceErrorModel::SetFile(std::string path)
{
    if (path == m_path)
    {
        return;
    }
    m_isLost = nullptr;
    try
    {
        if (!path.empty())
        {
            SetTrace(std::make_shared<std::vector<bool>>(markov::ReadLossTrace(path).isLost));
        }
    }
    catch (const std::invalid_argument& error)
    {
        StopRun("LossTraceErrorModel: File: ", error.what());
    }
    m_path = std::move(path);
}

std::string
LossTraceErrorModel::GetFile() const
{
    return m_path;
}

bool
LossTraceErrorModel::DoCorrupt(Ptr<Packet> /* packet */)
{
    if (!m_isLost)
    {
        StopRun("LossTraceErrorModel: set File, or call SetTrace()");
    }
    const uint64_t index = m_offset + m_judged++;
    if (index >= m_isLost->size() && !m_repeats)
    {
        StopRun("LossTraceErrorModel: the trace has ended after its ",
                m_isLost->size(),
                " packets; set Repeat to begin it again");
    }
    if (!(*m_isLost)[index % m_isLost->size()] || !IsEnabled())
    {
        return false;
    }
    NS_LOG_INFO(this << " loses a packet, as entry " << index % m_isLost->size()
                     << " of its trace says");
    return true;
}

void
LossTraceErrorModel::DoReset()
{
    m_judged = 0;
}

} // namespace ns3
