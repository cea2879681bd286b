// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-loss-trace.h"

#include "markov-ping-log.h"
#include "markov-trace-table.h"

#include "ns3/markov-number-text.h"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <stdexcept>

namespace ns3::markov
{

using namespace internal;

LossTrace
ReadLossTrace(std::istream& input, const TraceOptions& options)
{
    if (const uint32_t bits = options.wrapBits.value_or(0); bits != 0 && bits != 16 && bits != 32)
    {
        throw std::invalid_argument("a counter wraps at 16 or at 32 bits");
    }
    TextLines lines(input);
    LossTrace trace =
        (options.form ? options.form == TraceForm::PING : LooksLikePing(lines.GetHead()))
            ? ReadPingLog(lines, options)
            : ReadTraceTable(lines, options);
    if (trace.form != TraceForm::OUTCOMES && options.isOneLost)
    {
        throw std::invalid_argument("--one is for outcomes, and these are sequence numbers");
    }
    return trace;
}

LossTrace
ReadLossTrace(const std::string& path, const TraceOptions& options)
{
    const std::string name = path == "-" ? "standard input" : QuoteForMessage(path);
    std::ifstream file;
    if (path != "-")
    {
        std::error_code ignored;
        const bool isFolder = std::filesystem::is_directory(path, ignored);
        file.open(path, std::ios::binary);
        if (isFolder || !file)
        {
            throw std::invalid_argument("cannot read " + name + ": " +
                                        std::strerror(isFolder ? EISDIR : errno));
        }
    }
    try
    {
        return ReadLossTrace(path == "-" ? std::cin : file, options);
    }
    catch (const std::invalid_argument& error)
    {
        throw std::invalid_argument(name + ": " + error.what());
    }
}

} // namespace ns3::markov
