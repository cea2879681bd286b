// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-output-file.h"

#include "ns3/markov-number-text.h"

#include <cerrno>
#include <fcntl.h>
#include <fstream>
#include <stdexcept>
#include <system_error>
#include <unistd.h>

namespace ns3::markov
{

namespace fs = std::filesystem;

namespace
{

[[noreturn]] void
ThrowSystemError(int code)
{
    throw std::system_error(code != 0 ? code : EIO, std::generic_category());
}

/// Devices, pipes and /dev/stdout must be written to, never replaced.
bool
IsStream(const std::string& path)
{
    return fs::is_other(path) || path.rfind("/dev/std", 0) == 0 || path.rfind("/dev/fd/", 0) == 0;
}

/// @return the file to replace, which is the target if the path is a link
fs::path
FindTarget(const std::string& path)
{
    if (fs::is_directory(path))
    {
        ThrowSystemError(EISDIR);
    }
    if (fs::exists(path) && access(path.c_str(), W_OK) != 0)
    {
        ThrowSystemError(errno);
    }
    return fs::weakly_canonical(fs::absolute(path));
}

void
AppendToFile(const std::string& path, const std::string& content)
{
    errno = 0;
    std::ofstream file(path, std::ios::binary | std::ios::app);
    file << content;
    file.close();
    if (!file)
    {
        ThrowSystemError(errno);
    }
}

template <typename Action>
void
NamingThePath(const std::string& path, Action action)
{
    try
    {
        action();
    }
    catch (const std::system_error& error)
    {
        throw std::runtime_error("cannot write " + QuoteForMessage(path) + ": " +
                                 error.code().message());
    }
}

} // namespace

void
CheckWritable(const std::string& path)
{
    const DraftFile trial(path);
}

void
WriteWholeFile(const std::string& path, const std::string& content)
{
    DraftFile file(path);
    file.Append(content);
    file.Commit();
}

DraftFile::DraftFile(const std::string& path)
    : m_path(path)
{
    NamingThePath(m_path, [this] {
        if (!IsStream(m_path))
        {
            m_target = FindTarget(m_path);
            m_draft.emplace(m_target.parent_path());
        }
    });
}

void
DraftFile::Append(const std::string& text)
{
    constexpr std::size_t BUFFER_BYTES = 1U << 18U;
    if (m_unwritten.append(text).size() >= BUFFER_BYTES)
    {
        Flush();
    }
}

const std::string&
DraftFile::GetDraftPath() const
{
    return m_draft ? m_draft->GetPath() : m_path;
}

void
DraftFile::Flush()
{
    if (!m_unwritten.empty())
    {
        NamingThePath(m_path, [this] { AppendToFile(GetDraftPath(), m_unwritten); });
        m_unwritten.clear();
    }
}

void
DraftFile::Commit()
{
    Flush();
    NamingThePath(m_path, [this] {
        if (m_draft)
        {
            if (fs::exists(m_target))
            {
                fs::permissions(m_draft->GetPath(), fs::status(m_target).permissions());
            }
            fs::rename(m_draft->GetPath(), m_target);
            m_draft.reset(); // now, before another file can take its name
        }
    });
}

namespace internal
{

TemporaryFile::TemporaryFile(const fs::path& directory)
{
    // Not mkstemp, whose files ignore the user's umask.
    const std::string stem = fs::absolute(directory / ".markov-link-").string();
    for (int attempt = 0;; ++attempt)
    {
        m_path = stem + std::to_string(getpid()) + "-" + std::to_string(attempt);
        const int descriptor = open(m_path.c_str(), O_WRONLY | O_CREAT | O_EXCL, 0666);
        if (descriptor >= 0)
        {
            close(descriptor);
            return;
        }
        if (errno != EEXIST)
        {
            ThrowSystemError(errno);
        }
    }
}

TemporaryFile::~TemporaryFile()
{
    std::error_code ignored;
    fs::remove(m_path, ignored);
}

const std::string&
TemporaryFile::GetPath() const
{
    return m_path;
}

} // namespace internal

} // namespace ns3::markov
