// SPDX-License-Identifier: GPL-2.0-or-later

#include "pmp-trace-files.h"

#include "../model/common/markov-messages.h"

#include "ns3/markov-number-text.h"
#include "ns3/markov-output-file.h"
#include "ns3/simulator.h"

#include <stdexcept>

namespace ns3
{

using namespace markov;
using namespace markov::internal;

namespace
{

constexpr const char* CONTEXT = "802.16 trace files";

std::string
ShowNanoseconds(Time time)
{
    return Time::GetResolution() <= Time::NS ? std::to_string(time.GetNanoSeconds())
                                             : FormatNumber(time.ToDouble(Time::NS));
}

class TraceFiles : public SimpleRefCount<TraceFiles>
{
  public:
    explicit TraceFiles(const std::string& prefix)
        : m_connections(prefix + "-connections.csv"),
          m_packets(prefix + "-packets.csv")
    {
        m_connections.Append("time_ns,connection,station,direction,class,event,decision,"
                             "reserved_bps,sustained_bps,latency_ns,bytes_per_frame\n");
        m_packets.Append("time_ns,connection,station,direction,class,uid,bytes,arrival_ns,fate,"
                         "missed_deadline\n");
    }

    void NoteConnection(Ptr<const PmpConnection> connection, PmpEvent event)
    {
        const PmpQos& qos = connection->GetQos();
        const auto decision = connection->GetDecision();
        Write(m_connections,
              *connection,
              {GetName(event),
               decision ? GetName(*decision) : "",
               std::to_string(qos.reservedRate.GetBitRate()),
               std::to_string(qos.sustainedRate.GetBitRate()),
               ShowNanoseconds(qos.latency),
               decision ? std::to_string(connection->GetReservedBytes()) : ""});
    }

    void NotePacket(const PmpPacketRecord& record)
    {
        Write(m_packets,
              *record.connection,
              {std::to_string(record.packet->GetUid()),
               std::to_string(record.packet->GetSize()),
               ShowNanoseconds(record.arrival),
               GetName(record.fate),
               record.hasMissedDeadline ? "1" : "0"});
    }

    void Finish()
    {
        OrStop<std::runtime_error>(CONTEXT, [this] {
            m_connections.Commit();
            m_packets.Commit();
        });
    }

  private:
    static void Write(DraftFile& file,
                      const PmpConnection& connection,
                      std::initializer_list<std::string> fields)
    {
        const uint32_t station = connection.GetStation();
        std::string line = ShowNanoseconds(Simulator::Now());
        const auto append = [&line](std::initializer_list<std::string> more) {
            for (const std::string& field : more)
            {
                line.append(",").append(field);
            }
        };
        append({std::to_string(connection.GetId()),
                station == PMP_BROADCAST ? "all" : std::to_string(station),
                GetName(connection.GetQos().direction),
                GetName(connection.GetQos().serviceClass)});
        append(fields);
        OrStop<std::runtime_error>(CONTEXT, [&] { file.Append(line.append("\n")); });
    }

    DraftFile m_connections;
    DraftFile m_packets;
};

} // namespace

void
EnablePmpTraceFiles(const std::string& prefix, Ptr<PmpBaseStationNetDevice> base)
{
    if (!base)
    {
        StopRun(CONTEXT, ": the base station is null");
    }
    const auto files =
        OrStop<std::runtime_error>(CONTEXT, [&prefix] { return Create<TraceFiles>(prefix); });
    base->TraceConnectWithoutContext("Connection",
                                     MakeCallback(&TraceFiles::NoteConnection, files));
    base->TraceConnectWithoutContext("Packet", MakeCallback(&TraceFiles::NotePacket, files));
    Simulator::ScheduleDestroy(&TraceFiles::Finish, files);
}

} // namespace ns3
