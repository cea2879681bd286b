// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-csv.h"

#include <algorithm>
#include <stdexcept>

namespace ns3::markov::internal
{

namespace
{

class CsvScanner
{
  public:
    explicit CsvScanner(const std::string& text)
        : m_text(text)
    {
        const std::string byteOrderMark = "\xEF\xBB\xBF";
        m_at = text.rfind(byteOrderMark, 0) == 0 ? byteOrderMark.size() : 0;
    }

    bool HasEnded() const
    {
        return m_at == m_text.size();
    }

    CsvRecord ReadRecord()
    {
        CsvRecord record{m_line, {}};
        do
        {
            record.cells.push_back(Skip('"') ? ReadQuoted() : ReadPlain());
        } while (Skip(','));
        const bool hasReturn = Skip('\r');
        if (!Skip('\n') && !hasReturn && !HasEnded())
        {
            Refuse("text follows a closing quote; the cells must have commas between them");
        }
        ++m_line;
        return record;
    }

  private:
    bool Skip(char c)
    {
        const bool isThere = !HasEnded() && m_text[m_at] == c;
        m_at += isThere ? 1 : 0;
        return isThere;
    }

    std::string ReadPlain()
    {
        const std::size_t start = m_at;
        m_at = std::min(m_text.find_first_of(",\r\n", start), m_text.size());
        return m_text.substr(start, m_at - start);
    }

    std::string ReadQuoted()
    {
        std::string cell;
        while (!HasEnded())
        {
            const char c = m_text[m_at++];
            if (c == '"' && !Skip('"'))
            {
                m_line += std::count(cell.begin(), cell.end(), '\n');
                return cell;
            }
            cell += c;
        }
        Refuse("a quote is not closed");
    }

    [[noreturn]] void Refuse(const std::string& reason) const
    {
        throw std::invalid_argument("line " + std::to_string(m_line) + ": " + reason);
    }

    const std::string& m_text;
    std::size_t m_at;
    std::size_t m_line{1};
};

} // namespace

std::string
QuoteForCsv(const std::string& text)
{
    if (text.find_first_of(",\"\r\n") == std::string::npos)
    {
        return text;
    }
    std::string quoted = "\"";
    for (const char c : text)
    {
        quoted.append(c == '"' ? 2 : 1, c);
    }
    return quoted + '"';
}

std::vector<CsvRecord>
ParseCsv(const std::string& text)
{
    if (text.find('\0') != std::string::npos)
    {
        throw std::invalid_argument("it is not UTF-8 text");
    }
    std::vector<CsvRecord> records;
    for (CsvScanner scanner(text); !scanner.HasEnded();)
    {
        CsvRecord record = scanner.ReadRecord();
        if (std::all_of(record.cells.begin(), record.cells.end(), [](const std::string& cell) {
                return cell.empty();
            }))
        {
            continue;
        }
        if (records.empty() && record.cells.size() == 1)
        {
            throw std::invalid_argument(
                "line " + std::to_string(record.line) +
                ": the header must come first, with commas between its names");
        }
        if (!records.empty() && record.cells.size() != records.front().cells.size())
        {
            throw std::invalid_argument("line " + std::to_string(record.line) + ": it has " +
                                        std::to_string(record.cells.size()) +
                                        " cells with commas between them, and the header has " +
                                        std::to_string(records.front().cells.size()));
        }
        records.push_back(std::move(record));
    }
    return records;
}

} // namespace ns3::markov::internal
