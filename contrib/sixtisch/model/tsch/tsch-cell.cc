// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-cell.h"

#include <array>
#include <ostream>

namespace ns3::sixtisch
{

std::string
CellOptionsToString(uint8_t options)
{
    constexpr std::array NAMES{"TX", "RX", "SHARED", "TIMEKEEPING"};
    std::string text;
    for (size_t bit = 0; bit < NAMES.size(); ++bit)
    {
        if ((options >> bit & 1) != 0)
        {
            text += text.empty() ? "" : "|";
            text += NAMES[bit];
        }
    }
    return text;
}

std::ostream&
operator<<(std::ostream& os, const Cell& cell)
{
    return os << "slot " << cell.id.slot << " channel " << cell.id.channel << ' '
              << CellOptionsToString(cell.options) << ' ' << cell.neighbor
              << (cell.negotiated ? " negotiated" : "");
}

} // namespace ns3::sixtisch
