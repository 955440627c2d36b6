// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-k7.h"

#include "sixtisch-k7-text.h"

// Without this, the JSON parser of Boost 1.73 to 1.75 warns about its own includes.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <set>
#include <sstream>
#include <tuple>

namespace ns3::sixtisch
{

namespace
{

using boost::property_tree::ptree;
using k7text::Quote;

constexpr int LAST_CHANNEL = FIRST_CHANNEL + NUM_CHANNELS - 1; ///< The band's highest channel.
constexpr size_t MAX_LINE = 1U << 20;                          ///< The longest line, in bytes.
constexpr int MAX_NESTING = 200; ///< The JSON parser recurses: this bounds its stack.

/// One measurement as the file has it.
struct Row
{
    uint32_t source;            ///< The sender.
    uint32_t destination;       ///< The receiver.
    int64_t date;               ///< In microseconds.
    uint8_t channel;            ///< 11 to 26, or ALL_CHANNELS.
    double pdr;                 ///< 0 to 1.
    std::optional<double> rssi; ///< In dBm.
};

/// What a file says.
struct Content
{
    std::optional<uint32_t> nodeCount; ///< From the header.
    std::set<uint8_t> channels;        ///< What a row without a channel stands for.
    std::vector<Row> rows;             ///< Without links of a node to itself.
};

/// Thrown inside the reader, which adds the file's name and returns it as an Error.
struct Refusal
{
    size_t line;       ///< From 1, or 0 where no line is at fault.
    std::string cause; ///< With the value.
};

/// A line of the file.
struct Line
{
    size_t number = 0;     ///< From 1.
    std::string_view text; ///< Without its end.

    /// Refuses the file for a value on this line.
    [[noreturn]] void Refuse(const std::string& what,
                             std::string_view value,
                             const std::string& cause) const
    {
        throw Refusal{number, what + " " + Quote(value) + " " + cause};
    }

    /// @return a number within bounds, from a value on this line
    double Real(const std::string& what, const std::string& value, int least, int most) const
    {
        const auto real = k7text::ParseNumber(value);
        if (!real || *real < least || *real > most)
        {
            Refuse(what, value, "is not a number" + Range(least, most));
        }
        return *real;
    }

    /// @return a whole number within bounds, from a value on this line such as 11 or 11.0
    uint32_t Whole(const std::string& what, const std::string& value, int least, int most) const
    {
        const auto real = k7text::ParseNumber(value);
        if (!real || *real < least || *real > most || *real != std::floor(*real))
        {
            Refuse(what, value, "is not a whole number" + Range(least, most));
        }
        return static_cast<uint32_t>(*real);
    }

    /// @return the words for a range
    static std::string Range(int least, int most)
    {
        return " from " + std::to_string(least) + " to " + std::to_string(most);
    }
};

/// @return text in lower case
std::string
Lower(std::string text)
{
    for (char& c : text)
    {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return text;
}

/// @return whether a cell has no value, as people, pandas and R write that
bool
IsMissing(const std::string& cell)
{
    const std::string word = Lower(cell);
    return word.empty() || word == "nan" || word == "na" || word == "n/a" || word == "null" ||
           word == "none";
}

/// @return the JSON object in text, if that is what it holds
std::optional<ptree>
ParseObject(std::string text)
{
    text.erase(text.find_last_not_of(",; \t") + 1); // Spreadsheets pad a row with empty cells.
    const size_t start = text.find_first_not_of(" \t");
    const auto opens = [](char c) { return c == '[' || c == '{'; };
    if (start == std::string::npos || text[start] != '{' ||
        std::count_if(text.begin(), text.end(), opens) > MAX_NESTING)
    {
        return std::nullopt;
    }
    // Text may be in any code page, and none that is outside ASCII is used.
    const auto foreign = [](unsigned char c) { return c > 127; };
    std::replace_if(text.begin(), text.end(), foreign, '?');
    try
    {
        std::istringstream stream(text);
        ptree object;
        boost::property_tree::read_json(stream, object);
        return object;
    }
    catch (const boost::property_tree::ptree_error&)
    {
        return std::nullopt;
    }
}

/// @return the header as written, or as a spreadsheet saves it: cut into cells, some in quotes
ptree
ParseHeader(const Line& line)
{
    for (const char separator : {',', ';', '\t', '|'})
    {
        std::string replaced(line.text);
        std::replace(replaced.begin(), replaced.end(), separator, ',');
        std::string joined;
        for (const auto& cell :
             k7text::Split(line.text, separator).value_or(std::vector<std::string>()))
        {
            joined += cell + ',';
        }
        for (const auto& text : {replaced, joined})
        {
            if (const auto object = ParseObject(text))
            {
                return *object;
            }
        }
    }
    line.Refuse("the header", line.text, "is not the one-line JSON object that starts a K7 file");
}

/// Reads the lines of a file.
class Reader
{
  public:
    /// @param text the decoded file
    explicit Reader(std::string_view text)
        : m_rest(text)
    {
    }

    /// @return what the file says
    Content Read()
    {
        if (!NextLine())
        {
            throw Refusal{0, "the file is empty"};
        }
        ReadHeader();
        if (NextLine())
        {
            ReadColumns();
        }
        while (NextLine())
        {
            ReadRow();
        }
        if (m_content.rows.empty())
        {
            throw Refusal{0, "it has no measurement between two different nodes"};
        }
        return std::move(m_content);
    }

  private:
    /// The columns that are used.
    enum Column
    {
        DATETIME,
        SRC,
        DST,
        CHANNEL,
        MEAN_RSSI,
        PDR,
        COLUMNS
    };

    /// @return whether there is another line that is not blank, a comment or Excel's "sep=;"
    bool NextLine()
    {
        while (!m_rest.empty())
        {
            m_line = {m_line.number + 1, k7text::TakeLine(m_rest)};
            const auto text = m_line.text;
            if (text.size() > MAX_LINE)
            {
                m_line.Refuse("the line", text, "is longer than 1 MiB");
            }
            if (text.find_first_not_of(" \t,;|\"\x1a") != std::string_view::npos &&
                text[0] != '#' && text.substr(0, 4) != "sep=")
            {
                return true;
            }
        }
        return false;
    }

    /// @return the cells of the current line
    std::vector<std::string> Cells() const
    {
        auto cells = k7text::Split(m_line.text, m_separator);
        if (!cells)
        {
            m_line.Refuse("the line", m_line.text, "has a quote that is not closed");
        }
        return std::move(*cells);
    }

    /// Takes the node count and the channels from the current line.
    void ReadHeader()
    {
        const ptree header = ParseHeader(m_line);
        if (const auto count = header.get_child_optional("node_count"))
        {
            m_content.nodeCount = m_line.Whole("node_count", count->data(), 2, K7Trace::MAX_NODES);
        }
        if (const auto list = header.get_child_optional("channels"))
        {
            if (!IsMissing(list->data()))
            {
                m_line.Refuse("channels", list->data(), "is not a list such as [11, 12]");
            }
            for (const auto& item : *list)
            {
                m_content.channels.insert(
                    m_line.Whole("channel", item.second.data(), FIRST_CHANNEL, LAST_CHANNEL));
            }
        }
        if (m_content.channels.empty())
        {
            for (int channel = FIRST_CHANNEL; channel <= LAST_CHANNEL; ++channel)
            {
                m_content.channels.insert(channel);
            }
        }
    }

    /// Takes the separator and the order of the columns from the current line.
    void ReadColumns()
    {
        static constexpr std::array NAMES{"datetime", "src", "dst", "channel", "mean_rssi", "pdr"};
        const size_t first = m_line.text.find_first_of(",;\t|");
        m_separator = first == std::string_view::npos ? ',' : m_line.text[first];
        auto names = Cells();
        while (!names.empty() && names.back().empty())
        {
            names.pop_back();
        }
        std::transform(names.begin(), names.end(), names.begin(), Lower);
        m_width = names.size();
        for (size_t column = 0; column < COLUMNS; ++column)
        {
            const std::string name = NAMES[column];
            const auto count = std::count(names.begin(), names.end(), name);
            if (count != 1)
            {
                m_line.Refuse("the column names",
                              m_line.text,
                              (count == 0 ? "lack " : "repeat ") + name);
            }
            m_position[column] = std::find(names.begin(), names.end(), name) - names.begin();
        }
    }

    /// @return the node that a cell names
    uint32_t ReadNode(const std::string& what, const std::string& cell) const
    {
        const uint32_t node = m_line.Whole(what, cell, 0, K7Trace::MAX_NODES - 1);
        const uint32_t count = m_content.nodeCount.value_or(K7Trace::MAX_NODES);
        if (node >= count)
        {
            m_line.Refuse(what,
                          cell,
                          "is not below the header's node_count of " + std::to_string(count) +
                              "; nodes are numbered from 0");
        }
        if (node > 0 && node * 1000 < count && cell.size() == 5 && cell.substr(2) == "000" &&
            (cell[1] == '.' || cell[1] == ','))
        {
            m_line.Refuse(what, cell, "is ambiguous; write it without a separator");
        }
        return node;
    }

    /// Takes a measurement from the current line.
    void ReadRow()
    {
        auto cells = Cells();
        while (cells.size() > m_width && cells.back().empty())
        {
            cells.pop_back();
        }
        if (cells.size() != m_width)
        {
            m_line.Refuse("the row",
                          m_line.text,
                          "has " + std::to_string(cells.size()) + " values for " +
                              std::to_string(m_width) + " columns");
        }
        const auto cell = [&](Column column) -> const auto&
        {
            return cells[m_position[column]];
        };
        const auto date = k7text::ParseDate(cell(DATETIME));
        if (!date)
        {
            m_line.Refuse("datetime", cell(DATETIME), "is not a date such as 2018-01-31 16:32:22");
        }
        Row row{ReadNode("src", cell(SRC)), ReadNode("dst", cell(DST)), *date, ALL_CHANNELS, 0, {}};
        if (row.source == row.destination)
        {
            return;
        }
        if (!IsMissing(cell(CHANNEL)))
        {
            row.channel = m_line.Whole("channel", cell(CHANNEL), FIRST_CHANNEL, LAST_CHANNEL);
        }
        if (!IsMissing(cell(MEAN_RSSI)))
        {
            row.rssi = m_line.Real("mean_rssi", cell(MEAN_RSSI), -150, 30);
        }
        row.pdr = m_line.Real("pdr", cell(PDR), 0, 1);
        m_content.rows.push_back(row);
    }

    std::string_view m_rest;                  ///< What follows the current line.
    Line m_line;                              ///< The current line.
    char m_separator = ',';                   ///< What stands between cells.
    size_t m_width = 0;                       ///< The number of columns in the file.
    std::array<size_t, COLUMNS> m_position{}; ///< Where each used column is.
    Content m_content;                        ///< What has been read.
};

/// A position among the rows.
using Rows = std::vector<Row>::const_iterator;

/// @return the mean of the RSSIs that the rows have, or the fallback where they have none
double
MeanRssi(Rows begin, Rows end, double fallback)
{
    double sum = 0;
    double count = 0;
    for (auto row = begin; row != end; ++row)
    {
        sum += row->rssi.value_or(0);
        count += row->rssi ? 1 : 0;
    }
    return count > 0 ? sum / count : fallback;
}

/// Appends the samples of one link, whose rows are in order of date, then of falling channel.
void
AddLink(Rows begin, Rows end, const std::set<uint8_t>& channels, int64_t start, LinkTable& table)
{
    const bool expand =
        channels.size() < NUM_CHANNELS ||
        std::any_of(begin, end, [](const Row& row) { return row.channel != ALL_CHANNELS; });
    const double linkRssi = MeanRssi(begin, end, K7Trace::UNKNOWN_RSSI);
    std::array<std::optional<int64_t>, LAST_CHANNEL + 1> latest; // By channel.
    for (auto row = begin, next = begin; row != end; row = next)
    {
        double sum = 0;
        for (; next != end && next->date == row->date && next->channel == row->channel; ++next)
        {
            sum += next->pdr;
        }
        const double pdr = sum / static_cast<double>(next - row);
        const double rssi = MeanRssi(row, next, linkRssi);
        const auto add = [&](uint8_t channel) {
            // A channel's own row comes first, and beats a row of the same date for all channels.
            if (latest[channel] != row->date)
            {
                const double time =
                    latest[channel] ? static_cast<double>(row->date - start) / 1e6 : 0;
                table.push_back({row->source, row->destination, pdr, rssi, channel, time});
                latest[channel] = row->date;
            }
        };
        if (row->channel == ALL_CHANNELS && expand)
        {
            std::for_each(channels.begin(), channels.end(), add);
        }
        else
        {
            add(row->channel);
        }
        if (table.size() > K7Trace::MAX_SAMPLES)
        {
            throw Refusal{0,
                          "it gives more than the limit of " +
                              std::to_string(K7Trace::MAX_SAMPLES) + " link samples"};
        }
    }
}

/// @return the trace that the content describes
K7Trace
ToTrace(Content content)
{
    auto& rows = content.rows;
    // The values are part of the order, so that not even a sum's rounding follows the file's.
    std::sort(rows.begin(), rows.end(), [](const Row& a, const Row& b) {
        return std::tie(a.source, a.destination, a.date, b.channel, a.pdr, a.rssi) <
               std::tie(b.source, b.destination, b.date, a.channel, b.pdr, b.rssi);
    });

    K7Trace trace;
    trace.nodeCount = content.nodeCount.value_or(0);
    int64_t start = rows.front().date;
    int64_t stop = start;
    for (const Row& row : rows)
    {
        trace.nodeCount = std::max({trace.nodeCount, row.source + 1, row.destination + 1});
        start = std::min(start, row.date);
        stop = std::max(stop, row.date);
    }
    trace.duration = static_cast<double>(stop - start) / 1e6;

    for (auto link = rows.cbegin(), next = link; link != rows.cend(); link = next)
    {
        next = std::find_if(link, rows.cend(), [&](const Row& row) {
            return row.source != link->source || row.destination != link->destination;
        });
        AddLink(link, next, content.channels, start, trace.links);
    }
    std::sort(trace.links.begin(), trace.links.end(), [](const auto& a, const auto& b) {
        return std::tie(a.time, a.source, a.destination, a.channel) <
               std::tie(b.time, b.source, b.destination, b.channel);
    });
    return trace;
}

} // namespace

Result<K7Trace>
K7Trace::Parse(std::string_view bytes, const std::string& name)
{
    const auto text = k7text::Decode(bytes, MAX_BYTES);
    if (!text)
    {
        return Error{name + ": " + text.GetError().message};
    }
    try
    {
        return ToTrace(Reader(*text).Read());
    }
    catch (const Refusal& refusal)
    {
        const std::string line = refusal.line > 0 ? ", line " + std::to_string(refusal.line) : "";
        return Error{name + line + ": " + refusal.cause};
    }
}

Result<K7Trace>
K7Trace::Read(const std::string& path)
{
    const auto bytes = k7text::ReadFile(path, MAX_BYTES);
    return bytes ? Parse(*bytes, path) : bytes.GetError();
}

} // namespace ns3::sixtisch
