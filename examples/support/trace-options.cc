// SPDX-License-Identifier: GPL-2.0-or-later

#include "trace-options.h"

#include <chrono>
#include <cmath>
#include <iostream>
#include <map>
#include <stdexcept>

namespace ns3::markov::example
{

void
TraceInput::AddOptions(Program& program, const std::string& help)
{
    program.AddPath("input", help, m_path);
    program.AddChoice("form",
                      "what the input holds",
                      m_form,
                      {"auto", "outcomes", "sequence", "ping"});
    program.AddText("column", "the input's column, by name or by number from 1", m_column);
    program.AddChoice("one",
                      "what 1 or true means; auto is lost",
                      m_one,
                      {"auto", "lost", "received"});
    program.AddChoice("wrap",
                      "the bits of a counter that wraps round",
                      m_wrap,
                      {"auto", "16", "32", "none"});
    program.AddCount("maxGap",
                     "the longest jump of a counter that counts as loss",
                     m_maxGap,
                     0,
                     MOST_TRACE_PACKETS);
    program.AddChoice("jump",
                      "what to make of a jump beyond --maxGap",
                      m_jump,
                      {"refuse", "restart"});
    program.AddCount("states",
                     "the states of the fitted chain; 0 to let BIC choose",
                     m_states,
                     0,
                     MOST_FITTED_STATES);
    program.AddCount("maxStates",
                     "the most states that BIC may choose",
                     m_mostStates,
                     1,
                     MOST_FITTED_STATES);
}

bool
TraceInput::IsGiven(const Program& program) const
{
    if (program.WasChanged("input"))
    {
        if (m_path.empty())
        {
            throw std::invalid_argument(
                "--input is empty and must name a file, or - for standard input");
        }
        program.CheckIsNoOutput(m_path);
        return true;
    }
    for (const std::string option : {"form", "column", "one", "wrap", "maxGap", "jump"})
    {
        if (program.WasChanged(option))
        {
            throw std::invalid_argument(std::string("--").append(option).append(" needs --input"));
        }
    }
    return false;
}

LossTrace
TraceInput::Read() const
{
    TraceOptions options;
    if (m_form != "auto")
    {
        options.form = m_form == "ping"       ? TraceForm::PING
                       : m_form == "sequence" ? TraceForm::SEQUENCE
                                              : TraceForm::OUTCOMES;
    }
    if (m_one != "auto")
    {
        options.isOneLost = m_one == "lost";
    }
    if (m_wrap != "auto")
    {
        options.wrapBits = m_wrap == "none" ? 0 : std::stoi(m_wrap);
    }
    options.column = m_column;
    options.maxGap = m_maxGap;
    options.isJumpRestart = m_jump == "restart";
    LossTrace trace = ReadLossTrace(m_path, options);
    if (trace.isLost.empty())
    {
        throw std::invalid_argument(
            "the trace is empty: it has no packets, so there is nothing to fit");
    }
    return trace;
}

FitOptions
TraceInput::GetFitOptions() const
{
    using Clock = std::chrono::steady_clock;
    return {m_states,
            m_mostStates,
            [shownAt = Clock::now()](const std::string& task, double share) mutable {
                if (Clock::now() - shownAt > std::chrono::seconds(1))
                {
                    shownAt = Clock::now();
                    std::cerr << task << ": " << std::lround(100 * share) << "% done\n";
                }
            }};
}

} // namespace ns3::markov::example
