// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_OUTPUT_FILE_H
#define MARKOV_OUTPUT_FILE_H

#include <filesystem>
#include <string>

namespace ns3::markov
{

/// @throws std::runtime_error naming the cause, if WriteWholeFile() could not write here
void CheckWritable(const std::string& path);

/**
 * Write a file so that a failure leaves its earlier content whole.
 * @throws std::runtime_error naming the cause
 */
void WriteWholeFile(const std::string& path, const std::string& content);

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

} // namespace ns3::markov

#endif // MARKOV_OUTPUT_FILE_H
