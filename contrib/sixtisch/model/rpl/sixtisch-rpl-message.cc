// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-rpl-message.h"

#include <algorithm>
#include <array>

namespace ns3::sixtisch
{

namespace
{

enum OptionType : uint8_t
{
    PAD1 = 0,
    CONFIGURATION = 4,
    TARGET = 5,
    TRANSIT = 6,
    PREFIX = 8,
};

constexpr uint8_t GROUNDED = 0x80;
constexpr uint8_t MODE_MASK = 7 << 3;
constexpr uint8_t NON_STORING = 1 << 3;
constexpr uint8_t ROUTER_ADDRESS = 0x20;

void
PutAddress(Bytes& out, Ipv6Address address)
{
    out.resize(out.size() + 16);
    address.GetBytes(out.data() + out.size() - 16);
}

Ipv6Address
ReadAddress(ByteReader& in)
{
    std::array<uint8_t, 16> bytes{};
    ByteReader part = in.Take(bytes.size());
    std::copy_n(part.Position(), part.Left(), bytes.begin());
    return {bytes.data()};
}

/// @return the Internet checksum over an ICMPv6 message and its pseudo-header (RFC 4443, 2.3)
uint16_t
Checksum(ByteReader message, Ipv6Address source, Ipv6Address destination)
{
    constexpr uint32_t ICMPV6 = 58;
    Bytes addresses;
    PutAddress(addresses, source);
    PutAddress(addresses, destination);
    uint64_t sum = message.Left() + ICMPV6;
    for (ByteReader part : {ByteReader(addresses), message})
    {
        for (size_t i = 0; i < part.Left(); ++i)
        {
            sum += part.Position()[i] << (i % 2 == 0 ? 8 : 0);
        }
    }
    while (sum > UINT16_MAX)
    {
        sum = (sum & UINT16_MAX) + (sum >> 16);
    }
    return ~sum;
}

void
Put(Bytes& out, const Dis& /* dis */)
{
    PutBe(out, 0, 2);
}

void
Put(Bytes& out, const Dio& dio)
{
    out.insert(out.end(), {dio.instance, dio.version});
    PutBe(out, dio.rank.Get(), 2);
    out.insert(out.end(), {GROUNDED | NON_STORING, dio.dtsn, 0, 0});
    PutAddress(out, dio.dodagId);
    if (const auto& c = dio.configuration)
    {
        out.insert(out.end(),
                   {CONFIGURATION, 14, 0, c->intervalDoublings, c->intervalMin, c->redundancy});
        for (uint16_t field : {c->maxRankIncrease,
                               c->minHopRankIncrease,
                               c->objective,
                               uint16_t{c->defaultLifetime},
                               c->lifetimeUnit})
        {
            PutBe(out, field, 2);
        }
    }
    if (dio.address)
    {
        out.insert(out.end(), {PREFIX, 30, 64, ROUTER_ADDRESS});
        PutBe(out, UINT64_MAX, 8); // Valid and preferred for ever.
        PutBe(out, 0, 4);
        PutAddress(out, *dio.address);
    }
    if (dio.delay)
    {
        out.insert(out.end(), {DelayToRoot::TYPE, 9});
        PutBe(out, dio.delay->created.Get(), 5);
        PutBe(out, dio.delay->slots, 4);
    }
    if (!dio.annex.empty())
    {
        out.insert(out.end(), {Dio::ANNEX_TYPE, static_cast<uint8_t>(dio.annex.size())});
        out.insert(out.end(), dio.annex.begin(), dio.annex.end());
    }
}

void
Put(Bytes& out, const Dao& dao)
{
    out.insert(out.end(),
               {dao.instance, static_cast<uint8_t>(dao.wantsAck ? 0x80 : 0), 0, dao.sequence});
    out.insert(out.end(), {TARGET, 18, 0, 128});
    PutAddress(out, dao.target);
    out.insert(out.end(), {TRANSIT, 20, 0, 0, dao.pathSequence, dao.pathLifetime});
    PutAddress(out, dao.parent);
}

void
Put(Bytes& out, const DaoAck& ack)
{
    out.insert(out.end(), {ack.instance, 0, ack.sequence, ack.status});
}

/// Calls `read(type, content)` for each option. @return whether all were whole
template <typename Read>
bool
ReadOptions(ByteReader& in, Read read)
{
    while (in.Left() > 0)
    {
        if (const uint8_t type = in.U8(); type != PAD1)
        {
            ByteReader content = in.Take(in.U8());
            read(type, content);
            if (content.Overrun())
            {
                return false;
            }
        }
    }
    return !in.Overrun();
}

DodagConfiguration
ReadConfiguration(ByteReader& in)
{
    DodagConfiguration c;
    in.U8();
    c.intervalDoublings = in.U8();
    c.intervalMin = in.U8();
    c.redundancy = in.U8();
    c.maxRankIncrease = in.Be(2);
    c.minHopRankIncrease = in.Be(2);
    c.objective = in.Be(2);
    in.U8();
    c.defaultLifetime = in.U8();
    c.lifetimeUnit = in.Be(2);
    return c;
}

Result<RplMessage>
ReadDio(ByteReader& in)
{
    Dio dio;
    dio.instance = in.U8();
    dio.version = in.U8();
    dio.rank = Rank(in.Be(2));
    const uint8_t flags = in.U8();
    dio.dtsn = in.U8();
    in.Take(2);
    dio.dodagId = ReadAddress(in);
    const bool whole = ReadOptions(in, [&dio](uint8_t type, ByteReader& option) {
        if (type == CONFIGURATION)
        {
            dio.configuration = ReadConfiguration(option);
        }
        else if (type == PREFIX && (option.Be(2) & ROUTER_ADDRESS) != 0)
        {
            option.Take(12);
            dio.address = ReadAddress(option);
        }
        else if (type == DelayToRoot::TYPE)
        {
            const Asn created(static_cast<int64_t>(option.Be(5)));
            dio.delay = DelayToRoot{created, static_cast<uint32_t>(option.Be(4))};
        }
        else if (type == Dio::ANNEX_TYPE)
        {
            dio.annex.assign(option.Position(), option.Position() + option.Left());
        }
    });
    if (!whole)
    {
        return Error{"the DIO is cut short"};
    }
    if ((flags & MODE_MASK) != NON_STORING)
    {
        return Error{"the DIO is not of non-storing mode"};
    }
    return RplMessage(dio);
}

Result<RplMessage>
ReadDao(ByteReader& in)
{
    Dao dao;
    dao.instance = in.U8();
    const uint8_t flags = in.U8();
    dao.wantsAck = (flags & 0x80) != 0;
    in.U8();
    dao.sequence = in.U8();
    in.Take((flags & 0x40) != 0 ? 16 : 0);
    const bool whole = ReadOptions(in, [&dao](uint8_t type, ByteReader& option) {
        if (type == TARGET && (option.Be(2) & 0xff) == 128)
        {
            dao.target = ReadAddress(option);
        }
        else if (type == TRANSIT)
        {
            option.Take(2);
            dao.pathSequence = option.U8();
            dao.pathLifetime = option.U8();
            dao.parent = ReadAddress(option);
        }
    });
    if (!whole || dao.target.IsAny() || dao.parent.IsAny())
    {
        return Error{"the DAO is cut short, or lacks a host as its target or a parent"};
    }
    return RplMessage(dao);
}

} // namespace

Bytes
SerializeRpl(const RplMessage& message, Ipv6Address source, Ipv6Address destination)
{
    Bytes out{ICMPV6_RPL, static_cast<uint8_t>(message.index()), 0, 0};
    std::visit([&out](const auto& body) { Put(out, body); }, message);
    const uint16_t checksum = Checksum(out, source, destination);
    out[2] = checksum >> 8;
    out[3] = checksum & 0xff;
    return out;
}

Result<RplMessage>
ParseRpl(ByteReader in, Ipv6Address source, Ipv6Address destination)
{
    if (in.Left() < 6 || Checksum(in, source, destination) != 0 || in.U8() != ICMPV6_RPL)
    {
        return Error{"the RPL message is too short, or its type or checksum is wrong"};
    }
    const uint8_t code = in.U8();
    in.Take(2);
    switch (code)
    {
    case 0:
        return RplMessage(Dis{});
    case 1:
        return ReadDio(in);
    case 2:
        return ReadDao(in);
    case 3:
        if (in.Left() < 4)
        {
            return Error{"the DAO-ACK is cut short"};
        }
        return RplMessage(DaoAck{in.Position()[0], in.Position()[2], in.Position()[3]});
    default:
        return Error{"the RPL message's code is unknown"};
    }
}

uint8_t
NextLollipop(uint8_t value)
{
    return value == 127 ? 0 : value + 1;
}

bool
IsOlder(uint8_t a, uint8_t b)
{
    constexpr int WINDOW = 16;
    if ((a >= 128) != (b >= 128))
    {
        return a >= 128 ? 256 + b - a <= WINDOW : 256 + a - b > WINDOW;
    }
    const int ahead = a >= 128 ? b - a : (b - a + 128) % 128;
    return ahead > 0 && ahead <= WINDOW;
}

} // namespace ns3::sixtisch
