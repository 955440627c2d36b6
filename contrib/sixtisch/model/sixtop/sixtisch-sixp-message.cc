// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-sixp-message.h"

#include <array>
#include <ostream>

namespace ns3::sixtisch
{

namespace
{

void
PutCells(Bytes& out, const CellList& cells)
{
    for (CellId cell : cells)
    {
        PutLe(out, cell.slot, 2);
        PutLe(out, cell.channel, 2);
    }
}

bool
ReadCells(ByteReader in, CellList& cells)
{
    cells.reserve(in.Left() / 4);
    while (in.Left() >= 4)
    {
        const auto slot = static_cast<uint16_t>(in.Le(2));
        cells.push_back({slot, static_cast<uint16_t>(in.Le(2))});
    }
    return in.Left() == 0;
}

void
PutRequest(Bytes& out, const SixpMessage& request)
{
    PutLe(out, request.metadata, 2);
    if (request.command <= SixpCommand::LIST)
    {
        out.push_back(request.cellOptions);
    }
    if (request.command <= SixpCommand::RELOCATE)
    {
        out.push_back(static_cast<uint8_t>(request.numCells));
        PutCells(out, request.relocate);
        PutCells(out, request.cells);
    }
    else if (request.command == SixpCommand::LIST)
    {
        out.push_back(0);
        PutLe(out, request.offset, 2);
        PutLe(out, request.maxNumCells, 2);
    }
}

bool
ReadRequest(ByteReader& in, SixpMessage& request)
{
    request.metadata = in.Le(2);
    if (request.command <= SixpCommand::LIST)
    {
        request.cellOptions = in.U8();
    }
    if (request.command <= SixpCommand::RELOCATE)
    {
        request.numCells = in.U8();
        if (request.command == SixpCommand::RELOCATE)
        {
            ReadCells(in.Take(size_t{4} * request.numCells), request.relocate);
        }
        return ReadCells(in, request.cells);
    }
    if (request.command == SixpCommand::LIST)
    {
        in.U8();
        request.offset = in.Le(2);
        request.maxNumCells = in.Le(2);
    }
    else if (request.command == SixpCommand::SIGNAL)
    {
        request.payload.assign(in.Position(), in.Position() + in.Left());
        return true;
    }
    return in.Left() == 0;
}

template <size_t N>
std::ostream&
PrintName(std::ostream& os, const std::array<const char*, N>& names, size_t value)
{
    return value < N ? os << names[value] : os << value;
}

} // namespace

Bytes
SixpMessage::Serialize() const
{
    Bytes out;
    out.push_back(version | type << 4);
    out.push_back(type == REQUEST ? static_cast<uint8_t>(command) : static_cast<uint8_t>(code));
    out.push_back(sfid);
    out.push_back(seqNum);
    if (type == REQUEST)
    {
        PutRequest(out, *this);
    }
    else if (command == SixpCommand::COUNT && !IsError())
    {
        PutLe(out, numCells, 2);
    }
    else
    {
        PutCells(out, cells);
    }
    if (command == SixpCommand::SIGNAL)
    {
        out.insert(out.end(), payload.begin(), payload.end());
    }
    return out;
}

Result<SixpMessage>
SixpMessage::Parse(ByteReader in)
{
    SixpMessage message;
    const uint8_t first = in.U8();
    const uint8_t code = in.U8();
    message.version = first & 0xf;
    message.sfid = in.U8();
    message.seqNum = in.U8();
    if (in.Overrun() || (first >> 4 & 3) > CONFIRMATION)
    {
        return Error{"the 6P header is cut short, or of no known type"};
    }
    message.type = static_cast<Type>(first >> 4 & 3);
    if (message.type != REQUEST)
    {
        message.code = static_cast<SixpCode>(code);
        message.payload.assign(in.Position(), in.Position() + in.Left());
        return message;
    }
    message.command = static_cast<SixpCommand>(code);
    const bool known = message.version == 0 && message.command >= SixpCommand::ADD &&
                       message.command <= SixpCommand::CLEAR;
    if (known && (!ReadRequest(in, message) || in.Overrun()))
    {
        return Error{"the 6P request's length does not suit its command"};
    }
    return message;
}

bool
SixpMessage::ReadAnswer(SixpCommand answered)
{
    command = answered;
    if (IsError() || command == SixpCommand::SIGNAL)
    {
        return true;
    }
    const std::vector<uint8_t> body = std::exchange(payload, {});
    ByteReader in(body.data(), body.size());
    if (command == SixpCommand::COUNT)
    {
        numCells = in.Le(2);
        return body.size() == 2;
    }
    return command == SixpCommand::CLEAR ? body.empty() : ReadCells(in, cells);
}

std::ostream&
operator<<(std::ostream& os, SixpCommand command)
{
    constexpr std::array
        NAMES{"0", "ADD", "DELETE", "RELOCATE", "COUNT", "LIST", "SIGNAL", "CLEAR"};
    return PrintName(os, NAMES, static_cast<size_t>(command));
}

std::ostream&
operator<<(std::ostream& os, SixpCode code)
{
    constexpr std::array NAMES{"RC_SUCCESS",
                               "RC_EOL",
                               "RC_ERR",
                               "RC_RESET",
                               "RC_ERR_VERSION",
                               "RC_ERR_SFID",
                               "RC_ERR_SEQNUM",
                               "RC_ERR_CELLLIST",
                               "RC_ERR_BUSY",
                               "RC_ERR_LOCKED"};
    return PrintName(os, NAMES, static_cast<size_t>(code));
}

} // namespace ns3::sixtisch
