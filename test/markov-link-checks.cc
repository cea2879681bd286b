// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-link-checks.h"

#include "../model/common/markov-messages.h"

#include "ns3/config.h"
#include "ns3/hash.h"
#include "ns3/markov-number-text.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <gsl/gsl_cdf.h>
#include <iostream>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utility>

namespace ns3::markov::test
{

namespace
{

/// Finds TestCase's enumeration of durations, which newer releases have renamed.
class TestDurations : TestCase
{
    template <typename Enumeration>
    static Enumeration SecondArgument(void (TestCase::*)(TestCase*, Enumeration));

  public:
    using Type = decltype(SecondArgument(&TestDurations::AddTestCase));
};

} // namespace

Outcome
RunInChild(const std::function<void()>& code)
{
    std::array<int, 2> ends{};
    std::cout.flush();
    NS_ABORT_MSG_IF(pipe(ends.data()) != 0, "no pipe");
    const pid_t child = fork();
    NS_ABORT_MSG_IF(child < 0, "no child process");
    if (child == 0)
    {
        const rlimit noCoreFile{0, 0};
        setrlimit(RLIMIT_CORE, &noCoreFile);
        dup2(ends[1], STDERR_FILENO);
        internal::ForgetTopics();
        try
        {
            code();
        }
        catch (...)
        {
            std::terminate(); // the child must not go on with the parent's tests
        }
        _exit(0);
    }
    close(ends[1]);
    std::string output;
    std::array<char, 256> buffer{};
    for (ssize_t size = 0; (size = read(ends[0], buffer.data(), buffer.size())) > 0;)
    {
        output.append(buffer.data(), size);
    }
    close(ends[0]);
    int status = 0;
    waitpid(child, &status, 0);
    return {status == 0, output};
}

Checks::Checks(const std::string& name, std::function<void(Checks&)> body)
    : TestCase(name),
      m_body(std::move(body)),
      m_nextStream(int64_t{Hash32(name)} << 24U)
{
}

void
Checks::True(bool condition, const std::string& what, Caller caller)
{
    ++m_checks;
    if (!condition)
    {
        ReportTestFailure("check", "false", "true", what, caller.file, caller.line);
    }
}

void
Checks::Near(double actual,
             double expected,
             double tolerance,
             const std::string& what,
             Caller caller)
{
    True(std::abs(actual - expected) <= tolerance * std::abs(expected),
         what + ": got " + FormatNumber(actual) + ", expected " + FormatNumber(expected),
         caller);
}

void
Checks::Agrees(const Estimate& estimate, double exact, const std::string& what, Caller caller)
{
    const Interval interval = estimate.GetInterval(1 - FALSE_ALARM);
    True(interval.low <= exact && exact <= interval.high,
         what + ": " + FormatNumber(exact, 6) + " lies outside " + FormatNumber(interval.low, 6) +
             " to " + FormatNumber(interval.high, 6),
         caller);
}

void
Checks::IsBinomial(uint64_t successes,
                   uint64_t trials,
                   double probability,
                   const std::string& what,
                   Caller caller)
{
    const auto n = static_cast<double>(trials);
    const double deviation = std::sqrt(n * probability * (1 - probability));
    // The 3 makes up for the skew of small counts.
    const double allowed =
        deviation == 0 ? 0 : gsl_cdf_ugaussian_Qinv(FALSE_ALARM / 2) * deviation + 3;
    True(std::abs(static_cast<double>(successes) - n * probability) <= allowed,
         what + ": got " + std::to_string(successes) + ", expected " +
             FormatNumber(n * probability, 6) + " within " + FormatNumber(allowed, 3),
         caller);
}

void
Checks::Throws(const std::function<void()>& code, const std::string& words, Caller caller)
{
    std::string message;
    try
    {
        code();
    }
    catch (const std::exception& error)
    {
        message = error.what();
    }
    True(message.find(words) != std::string::npos,
         "expected an exception with \"" + words + "\", got \"" + message + "\"",
         caller);
}

void
Checks::Stops(const std::function<void()>& code, const std::string& words, Caller caller)
{
    const Outcome outcome = RunInChild(code);
    True(!outcome.hasFinished && outcome.errorOutput.find(words) != std::string::npos,
         "expected a stop with \"" + words + "\", got \"" + outcome.errorOutput + "\"",
         caller);
}

void
Checks::Says(const std::function<void()>& code, const std::string& words, Caller caller)
{
    const auto [hasFinished, output] = RunInChild(code);
    True(hasFinished && output.find(words) != std::string::npos &&
             std::count(output.begin(), output.end(), '\n') == (words.empty() ? 0 : 1),
         "expected \"" + words + "\" alone, got \"" + output + "\"",
         caller);
}

int64_t
Checks::NextStream(uint32_t count)
{
    return std::exchange(m_nextStream, m_nextStream + count);
}

Ptr<UniformRandomVariable>
Checks::MakeUniform()
{
    auto uniform = CreateObject<UniformRandomVariable>();
    uniform->SetStream(NextStream());
    return uniform;
}

std::string
Checks::MakeTemporaryPath(const std::string& name)
{
    return std::filesystem::absolute(CreateTempDirFilename(name));
}

void
Checks::DoRun()
{
    m_body(*this);
    True(m_checks > 0, "the case checked nothing");
}

void
Checks::DoTeardown()
{
    Simulator::Destroy();
}

Suite::Suite(const std::string& name, void (*addCases)(Suite&))
    : TestSuite(name)
{
    addCases(*this);
}

void
Suite::Add(const std::string& name, std::function<void(Checks&)> body)
{
    AddTestCase(new Checks(name, std::move(body)));
}

void
Suite::AddExtensive(const std::string& name, std::function<void(Checks&)> body)
{
    AddTestCase(new Checks(name, std::move(body)), TestDurations::Type::EXTENSIVE);
}

} // namespace ns3::markov::test
