// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-central-csv.h"

#include "sixtisch-k7-text.h"
#include "sixtisch-output.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/erase.hpp>

#include <algorithm>
#include <cmath>
#include <map>

namespace ns3::sixtisch::central
{

namespace
{

using std::to_string;

constexpr size_t MAX_FILE_BYTES = size_t{64} << 20;
constexpr std::string_view HEADER = "node,slotframe,slotframe_length,slot,channel,options,neighbor";
constexpr uint8_t MINIMAL_OPTIONS = CELL_TX | CELL_RX | CELL_SHARED | CELL_TIMEKEEPING;

/// Why a file is refused, and at which line; 0 for none in particular.
struct Fault
{
    size_t line;
    std::string cause;
};

/// One end of a dedicated cell.
struct Row
{
    size_t line = 0;
    uint32_t node = 0;
    uint32_t neighbor = 0;
    uint8_t slotframe = 0;
    CellId id;
    bool sends = false;
};

class ScheduleReader
{
  public:
    explicit ScheduleReader(const Network& network)
        : m_network(network),
          m_listed(network.nodes.size()),
          m_slots(network.length)
    {
        for (uint32_t i = 0; i < network.nodes.size(); ++i)
        {
            m_indices[network.nodes[i].id] = i;
        }
    }

    /// @throws Fault
    Plan Read(std::string_view text)
    {
        FindHeader(text);
        while (!text.empty())
        {
            ++m_line;
            const std::string_view line = k7text::TakeLine(text);
            auto values = k7text::Split(line, m_separator);
            if (!values)
            {
                throw Fault{m_line, "a quote is left open in " + k7text::Quote(line)};
            }
            m_values = std::move(*values);
            if (!IsComment(line) && std::any_of(m_values.begin(),
                                                m_values.end(),
                                                [](const auto& value) { return !value.empty(); }))
            {
                ReadRow();
            }
        }
        Plan plan = MakePlan();
        CheckRoutes(plan);
        return plan;
    }

  private:
    static bool IsComment(std::string_view line)
    {
        return !line.empty() && line.front() == '#';
    }

    /// Takes the lines up to the header, which may have a title above it.
    void FindHeader(std::string_view& text)
    {
        const auto required = *k7text::Split(HEADER, ',');
        while (!text.empty())
        {
            ++m_line;
            const std::string line = boost::to_lower_copy(std::string(k7text::TakeLine(text)));
            for (char separator : {',', ';', '\t'})
            {
                m_columns = k7text::Split(line, separator).value_or(std::vector<std::string>{});
                if (IsComment(line) || std::find_first_of(m_columns.begin(),
                                                          m_columns.end(),
                                                          required.begin(),
                                                          required.end()) == m_columns.end())
                {
                    continue;
                }
                for (const std::string& name : required)
                {
                    if (std::count(m_columns.begin(), m_columns.end(), name) != 1)
                    {
                        throw Fault{m_line, "the header must name the column '" + name + "' once"};
                    }
                }
                m_separator = separator;
                return;
            }
        }
        throw Fault{0, "there is no header line, such as " + std::string(HEADER)};
    }

    const std::string& Text(const std::string& column) const
    {
        const size_t index =
            std::find(m_columns.begin(), m_columns.end(), column) - m_columns.begin();
        if (index >= m_values.size())
        {
            throw Fault{m_line, "the row ends before its " + column};
        }
        return m_values[index];
    }

    [[noreturn]] void Refuse(const std::string& column, const std::string& why) const
    {
        throw Fault{m_line, column + " " + k7text::Quote(Text(column)) + " " + why};
    }

    uint32_t Number(const std::string& column) const
    {
        // A spreadsheet may write 1 as 1.0, but 1.000 may be a thousand.
        const std::string& text = Text(column);
        const auto value = k7text::ParseNumber(text);
        const size_t mark = text.find_first_of(".,");
        if (!value || *value < 0 || *value > UINT32_MAX || *value != std::floor(*value) ||
            (mark != std::string::npos && text.size() - mark == 4))
        {
            Refuse(column, "is not a plain whole number from 0");
        }
        return static_cast<uint32_t>(*value);
    }

    uint32_t Node(const std::string& column) const
    {
        const auto found = m_indices.find(Number(column));
        if (found == m_indices.end())
        {
            Refuse(column, "is not one of the network's " + to_string(m_indices.size()) + " nodes");
        }
        return found->second;
    }

    std::string Name(uint32_t node) const
    {
        return "node " + to_string(m_network.nodes[node].id);
    }

    bool AreNeighbors(uint32_t a, uint32_t b) const
    {
        const auto& neighbors = m_network.nodes[a].neighbors;
        return std::binary_search(neighbors.begin(), neighbors.end(), b);
    }

    void ReadRow()
    {
        for (size_t i = m_columns.size(); i < m_values.size(); ++i)
        {
            if (!m_values[i].empty())
            {
                throw Fault{m_line,
                            k7text::Quote(m_values[i]) + " stands beyond the header's last column"};
            }
        }
        if (std::count(m_columns.begin(), m_columns.end(), "format") > 0 && Number("format") != 1)
        {
            Refuse("format", "is unknown: this version reads format 1");
        }
        const uint32_t node = Node("node");
        m_listed[node] = true;
        const uint32_t slotframe = Number("slotframe");
        if (slotframe != 0 && slotframe != UP_SLOTFRAME && slotframe != DOWN_SLOTFRAME)
        {
            Refuse("slotframe", "must be 0 (the minimal cell), 2 (upward) or 3 (downward)");
        }
        if (Number("slotframe_length") != m_network.length)
        {
            Refuse("slotframe_length",
                   "differs from TschMac::SlotframeLength, " + to_string(m_network.length));
        }
        const std::string options =
            boost::erase_all_copy(boost::to_upper_copy(Text("options")), " ");
        if (slotframe == 0)
        {
            CheckMinimalCell(options);
            return;
        }
        const uint32_t slot = Number("slot");
        if (slot == 0 || slot >= m_network.length)
        {
            Refuse("slot", "must be 1 to " + to_string(m_network.length - 1));
        }
        const uint32_t channel = Number("channel");
        if (channel >= m_network.hopping.size())
        {
            Refuse("channel",
                   "must be a channel offset, 0 to " + to_string(m_network.hopping.size() - 1));
        }
        if (options != "TX" && options != "RX")
        {
            Refuse("options", "must be TX or RX");
        }
        const uint32_t neighbor = Node("neighbor");
        if (!AreNeighbors(node, neighbor))
        {
            Refuse("neighbor", "has no link with " + Name(node));
        }
        Add({m_line,
             node,
             neighbor,
             static_cast<uint8_t>(slotframe),
             {static_cast<uint16_t>(slot), static_cast<uint16_t>(channel)},
             options == "TX"});
    }

    void CheckMinimalCell(const std::string& options) const
    {
        for (const char* column : {"slot", "channel"})
        {
            if (Number(column) != 0)
            {
                Refuse(column, "must be 0: slotframe 0 holds the minimal cell alone");
            }
        }
        if (options != CellOptionsToString(MINIMAL_OPTIONS) && options != "TX|RX|SHARED")
        {
            Refuse("options",
                   "must be the minimal cell's, " + CellOptionsToString(MINIMAL_OPTIONS));
        }
    }

    void Add(const Row& row)
    {
        const auto sender = [](const Row& end) { return end.sends ? end.node : end.neighbor; };
        for (const Row& other : m_slots[row.id.slot])
        {
            // A parent may have one cell for several children, as it sends to one at a time.
            const bool sameCell = other.id == row.id && other.slotframe == row.slotframe &&
                                  sender(other) == sender(row);
            if (other.node == row.node &&
                !(sameCell && row.sends && row.slotframe == DOWN_SLOTFRAME &&
                  other.neighbor != row.neighbor))
            {
                Refuse("slot",
                       "of " + Name(row.node) + " is taken by line " + to_string(other.line));
            }
            if (sender(other) != sender(row) && AreNeighbors(row.node, other.node) &&
                MayShareChannel(m_network.hopping, row.id.channel, other.id.channel))
            {
                Refuse("channel",
                       "in slot " + to_string(row.id.slot) + " is also used by line " +
                           to_string(other.line) + ", and " + Name(row.node) + " is in reach of " +
                           Name(other.node));
            }
        }
        m_slots[row.id.slot].push_back(row);
    }

    void CheckOtherEnd(const Row& row) const
    {
        const auto& rows = m_slots[row.id.slot];
        if (std::none_of(rows.begin(), rows.end(), [&row](const Row& other) {
                return other.node == row.neighbor && other.neighbor == row.node &&
                       other.id == row.id && other.slotframe == row.slotframe &&
                       other.sends != row.sends;
            }))
        {
            throw Fault{row.line,
                        Name(row.neighbor) + " has no " + (row.sends ? "RX" : "TX") +
                            " cell with " + Name(row.node) + " at slot " + to_string(row.id.slot) +
                            ", channel " + to_string(row.id.channel) + " of slotframe " +
                            to_string(row.slotframe)};
        }
    }

    Plan MakePlan()
    {
        std::vector<Row> rows;
        for (const auto& slot : m_slots)
        {
            rows.insert(rows.end(), slot.begin(), slot.end());
        }
        std::sort(rows.begin(), rows.end(), [](const Row& a, const Row& b) {
            return std::tie(a.slotframe, a.line) < std::tie(b.slotframe, b.line);
        });
        Plan plan(m_network.nodes.size());
        m_parentLines.resize(plan.size());
        for (const Row& row : rows)
        {
            CheckOtherEnd(row);
            Link& link = plan[row.node];
            if (row.slotframe == UP_SLOTFRAME && row.sends)
            {
                if (m_network.nodes[row.node].root)
                {
                    throw Fault{row.line, Name(row.node) + " is a root, and cannot send upward"};
                }
                if (link.parent && link.parent != row.neighbor)
                {
                    throw Fault{row.line,
                                Name(row.node) + " sends upward to " + Name(row.neighbor) +
                                    ", but line " + to_string(m_parentLines[row.node]) + " makes " +
                                    Name(*link.parent) + " its parent"};
                }
                link.parent = row.neighbor;
                link.up.push_back(row.id);
                m_parentLines[row.node] = row.line;
            }
            else if (row.slotframe == DOWN_SLOTFRAME && !row.sends)
            {
                if (link.parent != row.neighbor)
                {
                    throw Fault{row.line,
                                Name(row.node) + " has a downward cell from " + Name(row.neighbor) +
                                    ", but no upward cell to it"};
                }
                link.down.push_back(row.id);
            }
        }
        return plan;
    }

    void CheckRoutes(const Plan& plan) const
    {
        for (uint32_t node = 0; node < plan.size(); ++node)
        {
            if (!m_listed[node])
            {
                throw Fault{0,
                            Name(node) +
                                " has no row; to leave it without cells, list its minimal cell"};
            }
            uint32_t top = node;
            for (size_t hops = 0; plan[top].parent && hops < plan.size(); ++hops)
            {
                top = *plan[top].parent;
            }
            if (plan[node].parent && !m_network.nodes[top].root)
            {
                throw Fault{m_parentLines[node],
                            "the upward cells of " + Name(node) + " lead to no root: they " +
                                (plan[top].parent ? "go round through " : "end at ") + Name(top)};
            }
        }
    }

    const Network& m_network;
    std::map<uint32_t, uint32_t> m_indices; ///< By a node's number.
    std::vector<bool> m_listed;
    std::vector<std::vector<Row>> m_slots;
    std::vector<size_t> m_parentLines;
    size_t m_line = 0;
    char m_separator = ',';
    std::vector<std::string> m_columns;
    std::vector<std::string> m_values; ///< Of the present line.
};

} // namespace

Result<Plan>
ParseSchedule(std::string_view bytes, const std::string& name, const Network& network)
{
    const auto text = k7text::Decode(bytes, MAX_FILE_BYTES);
    if (!text)
    {
        return Error{name + ": " + text.GetError().message};
    }
    try
    {
        return ScheduleReader(network).Read(*text);
    }
    catch (const Fault& fault)
    {
        return Error{name + (fault.line > 0 ? ", line " + to_string(fault.line) : "") + ": " +
                     fault.cause};
    }
}

Result<Plan>
LoadSchedule(const std::string& path, const Network& network)
{
    const auto bytes = k7text::ReadFile(path, MAX_FILE_BYTES);
    return bytes ? ParseSchedule(*bytes, path, network) : bytes.GetError();
}

void
SaveSchedule(const std::string& path, const Network& network, const Plan& plan)
{
    // A tree that has lost its way to a root is no route to keep.
    Plan rooted = plan;
    for (uint32_t node = 0; node < plan.size(); ++node)
    {
        uint32_t top = node;
        while (!plan[top].up.empty())
        {
            top = *plan[top].parent;
        }
        if (!network.nodes[top].root)
        {
            rooted[node] = {};
        }
    }
    auto cells = ToCells(network, rooted);
    OutputFile file(path);
    file << HEADER << ",negotiated\n";
    for (uint32_t node = 0; node < cells.size(); ++node)
    {
        cells[node].insert(cells[node].begin(), {0, {0, 0}, MINIMAL_OPTIONS});
        for (const Cell& cell : cells[node])
        {
            file << network.nodes[node].id << ',' << +cell.slotframe << ',' << network.length << ','
                 << cell.id.slot << ',' << cell.id.channel << ','
                 << CellOptionsToString(cell.options) << ','
                 << (cell.neighbor == BROADCAST ? "" : to_string(cell.neighbor.GetNodeNumber()))
                 << ",0\n";
        }
    }
    file.Commit();
}

void
CheckWritable(const std::string& path)
{
    std::error_code ignored;
    const auto status = std::filesystem::status(path, ignored);
    if (std::filesystem::exists(status) && !std::filesystem::is_regular_file(status))
    {
        throw std::runtime_error("cannot write " + path + ": it is not a plain file");
    }
    OutputFile(path).close();
    std::filesystem::remove(path + ".part", ignored);
}

} // namespace ns3::sixtisch::central
