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
Append(const std::string& path, const std::string& content)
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
    NamingThePath(path, [&path] {
        if (!IsStream(path))
        {
            const internal::TemporaryFile trial(FindTarget(path).parent_path());
        }
    });
}

void
WriteWholeFile(const std::string& path, const std::string& content)
{
    NamingThePath(path, [&] {
        if (IsStream(path))
        {
            Append(path, content);
            return;
        }
        const fs::path target = FindTarget(path);
        const internal::TemporaryFile draft(target.parent_path());
        Append(draft.GetPath(), content);
        if (fs::exists(target))
        {
            fs::permissions(draft.GetPath(), fs::status(target).permissions());
        }
        fs::rename(draft.GetPath(), target);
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
