// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_OUTPUT_FILE_H
#define MARKOV_OUTPUT_FILE_H

#include <filesystem>
#include <optional>
#include <string>

namespace ns3::markov
{

/// @addtogroup markov-link-results
/// @{

/**
 * Check before a long run that WriteWholeFile() could write here.
 * @throws std::runtime_error naming the cause, if it could not
 */
void CheckWritable(const std::string& path);

/**
 * Write a file so that a failure leaves its earlier content whole.
 * @throws std::runtime_error naming the cause
 */
void WriteWholeFile(const std::string& path, const std::string& content);

/// @}

namespace internal
{

/// An empty file with a name of its own, which is removed with this object.
class TemporaryFile
{
  public:
    /// @throws std::system_error if no file can be made in this directory
    explicit TemporaryFile(const std::filesystem::path& directory);
    ~TemporaryFile();

    TemporaryFile(const TemporaryFile&) = delete;
    TemporaryFile& operator=(const TemporaryFile&) = delete;

    /// @return an absolute path
    const std::string& GetPath() const;

  private:
    std::string m_path;
};

} // namespace internal

/**
 * @ingroup markov-link-results
 * A file that is written in parts, and takes the place of an earlier one only when it is whole.
 * Its functions throw std::runtime_error naming the cause.
 */
class DraftFile
{
  public:
    /// Begin an empty draft in the folder of this path. A device or a pipe is written directly.
    explicit DraftFile(const std::string& path);

    /// Add text at the end. It is buffered, so a failure to write may show only in Commit().
    void Append(const std::string& text);

    /// @return where to write before Commit(), for a writer that opens the file itself
    const std::string& GetDraftPath() const;

    /// Give the file its name. Without this call, it is removed with this object.
    void Commit();

  private:
    void Flush();

    std::string m_path;
    std::filesystem::path m_target;
    std::optional<internal::TemporaryFile> m_draft; ///< none for a device or a pipe
    std::string m_unwritten;
};

} // namespace ns3::markov

#endif // MARKOV_OUTPUT_FILE_H
