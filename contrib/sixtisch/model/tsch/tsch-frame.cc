// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-frame.h"

#include <boost/crc.hpp>

namespace ns3::sixtisch
{

namespace
{

// The frame control field: IEEE 802.15.4-2015, section 7.2.1.
constexpr uint16_t SECURITY = 1 << 3;
constexpr uint16_t PENDING = 1 << 4;
constexpr uint16_t ACK_REQUEST = 1 << 5;
constexpr uint16_t PAN_ID_COMPRESSION = 1 << 6;
constexpr uint16_t NO_SEQUENCE = 1 << 8;
constexpr uint16_t IE_PRESENT = 1 << 9;
constexpr uint16_t VERSION_MASK = 3 << 12;
constexpr uint16_t VERSION_2015 = 2 << 12;
constexpr uint16_t ADDRESSING_MASK = 3 << 10 | 3 << 14 | PAN_ID_COMPRESSION;
// The two forms of RFC 8180, section 4.5.1. Each has the destination PAN ID only.
constexpr uint16_t UNICAST_ADDRESSING = 3 << 10 | 3 << 14;
constexpr uint16_t BROADCAST_ADDRESSING = 2 << 10 | 3 << 14 | PAN_ID_COMPRESSION;

// Information elements: section 7.4.
constexpr uint16_t LONG_FORM = 0x8000;
constexpr uint8_t TIME_CORRECTION_IE = 0x1e;
constexpr uint8_t PAYLOAD_IES_FOLLOW = 0x7e;
constexpr uint8_t PAYLOAD_FOLLOWS = 0x7f;
constexpr uint8_t MLME_GROUP = 0x1;
constexpr uint8_t IETF_GROUP = 0x5;
constexpr uint8_t TERMINATION_GROUP = 0xf;
constexpr uint8_t SYNCHRONIZATION_IE = 0x1a;
constexpr uint8_t SLOTFRAME_IE = 0x1b;
constexpr uint8_t TIMESLOT_IE = 0x1c;
constexpr uint8_t HOPPING_IE = 0x9;
// RFC 8480, section 6.1, assigns 1. Its drafts had 0xc9, and Wireshark 4.0 dissects no other, so
// that one is sent. Both are read.
constexpr uint8_t SUBID_6TOP = 1;
constexpr uint8_t SUBID_6TOP_DRAFT = 0xc9;

constexpr uint16_t TURNAROUND = 192;
constexpr uint16_t MAX_TX = (6 + MAX_FRAME_SIZE) * 32;
constexpr uint16_t ACK_TIME = (6 + ACK_SIZE) * 32;

void
PutLongIe(Bytes& out, uint8_t id, size_t size)
{
    PutLe(out, LONG_FORM | id << 11 | size, 2);
}

void
PutShortIe(Bytes& out, uint8_t id, size_t size)
{
    PutLe(out, id << 8 | size, 2);
}

void
PutTimeslotIe(Bytes& out, const TimeslotTemplate& slot)
{
    if (slot == TimeslotTemplate{})
    {
        PutShortIe(out, TIMESLOT_IE, 1);
        out.push_back(0);
        return;
    }
    const size_t wide = slot.length > UINT16_MAX ? 3 : 2;
    PutShortIe(out, TIMESLOT_IE, 21 + 2 * wide);
    out.push_back(1);
    constexpr int CCA = 128;
    for (int field : {slot.txOffset - CCA - TURNAROUND,
                      CCA,
                      +slot.txOffset,
                      slot.txOffset - slot.rxWait / 2,
                      slot.txAckDelay - slot.ackWait / 2,
                      +slot.txAckDelay,
                      +slot.rxWait,
                      +slot.ackWait,
                      +TURNAROUND,
                      +ACK_TIME})
    {
        PutLe(out, field, 2);
    }
    PutLe(out, MAX_TX, wide);
    PutLe(out, slot.length, wide);
}

void
PutBeacon(Bytes& out, const Beacon& beacon)
{
    Bytes nested;
    PutShortIe(nested, SYNCHRONIZATION_IE, 6);
    PutLe(nested, beacon.asn.Get(), 5);
    nested.push_back(beacon.joinMetric);
    PutTimeslotIe(nested, beacon.timeslot);
    PutLongIe(nested, HOPPING_IE, 1);
    nested.push_back(beacon.hoppingSequence);
    PutShortIe(nested, SLOTFRAME_IE, 5 + 5 * beacon.cells.size());
    nested.push_back(1); // One slotframe,
    nested.push_back(0); // with handle 0.
    PutLe(nested, beacon.slotframeLength, 2);
    nested.push_back(static_cast<uint8_t>(beacon.cells.size()));
    for (const Cell& cell : beacon.cells)
    {
        PutLe(nested, cell.id.slot, 2);
        PutLe(nested, cell.id.channel, 2);
        nested.push_back(cell.options);
    }
    PutLongIe(out, MLME_GROUP, nested.size());
    out.insert(out.end(), nested.begin(), nested.end());
}

bool
ReadTimeslot(ByteReader& in, TimeslotTemplate& slot)
{
    if (in.U8() == 0 && in.Left() == 0)
    {
        return true;
    }
    in.Take(4);
    slot.txOffset = in.Le(2);
    in.Take(4);
    slot.txAckDelay = in.Le(2);
    slot.rxWait = in.Le(2);
    slot.ackWait = in.Le(2);
    in.Take(4);
    const size_t wide = in.Left() == 6 ? 3 : 2;
    in.Take(wide);
    slot.length = in.Le(wide);
    return !slot.Check();
}

/// Reads the first slotframe, which is the one that newcomers need.
bool
ReadSlotframe(ByteReader& in, Beacon& beacon)
{
    if (in.U8() == 0)
    {
        return false;
    }
    in.U8();
    beacon.slotframeLength = in.Le(2);
    for (int count = in.U8(); count > 0 && !in.Overrun(); --count)
    {
        Cell cell;
        cell.id.slot = in.Le(2);
        cell.id.channel = in.Le(2);
        cell.options = in.U8() & 0xf;
        cell.traffic = TRAFFIC_ALL;
        if (cell.id.slot >= beacon.slotframeLength || !cell.Has(CELL_TX | CELL_RX))
        {
            return false;
        }
        beacon.cells.push_back(cell);
    }
    return true;
}

std::optional<Beacon>
ReadBeacon(ByteReader in)
{
    Beacon beacon;
    bool hasAsn = false;
    while (in.Left() > 0)
    {
        const auto header = static_cast<uint16_t>(in.Le(2));
        const bool isLong = (header & LONG_FORM) != 0;
        const int id = isLong ? header >> 11 & 0xf : header >> 8;
        ByteReader content = in.Take(header & (isLong ? 0x7ff : 0xff));
        bool good = true;
        if (isLong && id == HOPPING_IE)
        {
            beacon.hoppingSequence = content.U8();
        }
        else if (id == SYNCHRONIZATION_IE)
        {
            beacon.asn = Asn(static_cast<int64_t>(content.Le(5)));
            beacon.joinMetric = content.U8();
            hasAsn = true;
        }
        else if (id == TIMESLOT_IE)
        {
            good = ReadTimeslot(content, beacon.timeslot);
        }
        else if (id == SLOTFRAME_IE)
        {
            good = beacon.slotframeLength == 0 && ReadSlotframe(content, beacon);
        }
        if (!good || content.Overrun() || in.Overrun())
        {
            return {};
        }
    }
    if (!hasAsn || beacon.slotframeLength == 0)
    {
        return {};
    }
    return beacon;
}

/// @return whether payload IEs follow
bool
ReadHeaderIes(ByteReader& in, Frame& frame)
{
    while (in.Left() > 0)
    {
        const auto header = static_cast<uint16_t>(in.Le(2));
        const int id = header >> 7;
        ByteReader content = in.Take(header & 0x7f);
        if (id == PAYLOAD_IES_FOLLOW || id == PAYLOAD_FOLLOWS)
        {
            return id == PAYLOAD_IES_FOLLOW;
        }
        if (id == TIME_CORRECTION_IE)
        {
            const auto value = static_cast<int>(content.Le(2) & 0xfff);
            frame.timeCorrection = static_cast<int16_t>(value >= 0x800 ? value - 0x1000 : value);
            if (content.Overrun())
            {
                in = content; // The frame is cut short as surely.
            }
        }
    }
    return false;
}

/// @return the payload: a 6P message, or what follows the IEs
ByteReader
ReadPayloadIes(ByteReader& in, Frame& frame)
{
    while (in.Left() > 0)
    {
        const auto header = static_cast<uint16_t>(in.Le(2));
        const int group = header >> 11 & 0xf;
        ByteReader content = in.Take(header & 0x7ff);
        if (group == TERMINATION_GROUP)
        {
            break;
        }
        if (group == MLME_GROUP && frame.type == Frame::BEACON)
        {
            frame.beacon = ReadBeacon(content);
        }
        else if (group == IETF_GROUP && frame.type == Frame::DATA &&
                 (content.Peek() == SUBID_6TOP || content.Peek() == SUBID_6TOP_DRAFT))
        {
            content.U8();
            frame.isSixp = true;
            return content;
        }
    }
    return in;
}

} // namespace

bool
TimeslotTemplate::operator==(const TimeslotTemplate& other) const
{
    return length == other.length && txOffset == other.txOffset && rxWait == other.rxWait &&
           txAckDelay == other.txAckDelay && ackWait == other.ackWait;
}

std::optional<Error>
TimeslotTemplate::Check() const
{
    if (txOffset <= rxWait / 2 + TURNAROUND + 128)
    {
        return Error{"TxOffset must exceed half of RxWait by more than 320 us"};
    }
    if (txAckDelay <= ackWait / 2 + 2 * TURNAROUND)
    {
        return Error{"TxAckDelay must exceed half of AckWait by more than 384 us"};
    }
    // A frame that comes at the end of the guard time must be acknowledged within the slot.
    const uint32_t needed = txOffset + rxWait / 2 + MAX_TX + txAckDelay + ackWait / 2 + ACK_TIME;
    if (length <= needed)
    {
        return Error{"SlotDuration must exceed the " + std::to_string(needed) +
                     " us that a frame and its ACK take; shorten TxOffset, RxWait or TxAckDelay "
                     "for a shorter slot"};
    }
    return {};
}

uint16_t
ComputeFcs(const uint8_t* data, size_t size)
{
    boost::crc_optimal<16, 0x1021, 0, 0, true, true> crc;
    crc.process_bytes(data, size);
    return crc.checksum();
}

Bytes
Frame::SerializeHeader() const
{
    const bool broadcast = destination == BROADCAST;
    Bytes out;
    PutLe(out,
          type | VERSION_2015 | (broadcast ? BROADCAST_ADDRESSING : UNICAST_ADDRESSING) |
              (pending ? PENDING : 0) | (ackRequest ? ACK_REQUEST : 0) |
              (type != DATA || isSixp ? IE_PRESENT : 0),
          2);
    out.push_back(sequence);
    PutLe(out, panId, 2);
    PutLe(out, destination.Get(), broadcast ? 2 : 8);
    PutLe(out, source.Get(), 8);
    if (type == ACK)
    {
        PutLe(out, TIME_CORRECTION_IE << 7 | 2, 2);
        PutLe(out, timeCorrection & 0xfff, 2);
    }
    else if (beacon)
    {
        PutLe(out, PAYLOAD_IES_FOLLOW << 7, 2);
        PutBeacon(out, *beacon);
    }
    else if (isSixp)
    {
        PutLe(out, PAYLOAD_IES_FOLLOW << 7, 2);
        PutLongIe(out, IETF_GROUP, payloadSize + 1);
        out.push_back(SUBID_6TOP_DRAFT);
    }
    return out;
}

Result<Frame>
Frame::Parse(ByteReader psdu)
{
    const uint8_t* start = psdu.Position();
    if (psdu.Left() < 4 || psdu.Left() > MAX_FRAME_SIZE)
    {
        return Error{"the frame's size is impossible"};
    }
    ByteReader in = psdu.Take(psdu.Left() - 2);
    if (psdu.Le(2) != ComputeFcs(start, in.Left()))
    {
        return Error{"the FCS is wrong"};
    }
    const auto control = static_cast<uint16_t>(in.Le(2));
    const uint16_t addressing = control & ADDRESSING_MASK;
    if ((control & 7) > ACK ||
        (control & (VERSION_MASK | SECURITY | NO_SEQUENCE)) != VERSION_2015 ||
        (addressing != UNICAST_ADDRESSING && addressing != BROADCAST_ADDRESSING))
    {
        return Error{"the frame is not of a form that RFC 8180 uses without security"};
    }

    Frame frame;
    frame.type = static_cast<Type>(control & 7);
    frame.pending = (control & PENDING) != 0;
    frame.ackRequest = (control & ACK_REQUEST) != 0;
    frame.sequence = in.U8();
    frame.panId = in.Le(2);
    if (addressing == UNICAST_ADDRESSING)
    {
        frame.destination = Eui64(in.Le(8));
    }
    else if (in.Le(2) != 0xffff)
    {
        return Error{"short addresses are not in use"};
    }
    frame.source = Eui64(in.Le(8));

    const bool hasPayloadIes = (control & IE_PRESENT) != 0 && ReadHeaderIes(in, frame);
    ByteReader payload = hasPayloadIes ? ReadPayloadIes(in, frame) : in;
    if (in.Overrun())
    {
        return Error{"the frame ends inside a header"};
    }
    if (frame.source == BROADCAST)
    {
        return Error{"the source is the broadcast address"};
    }
    if (frame.type == BEACON && !frame.beacon)
    {
        return Error{"the beacon lacks valid TSCH IEs"};
    }
    frame.payloadOffset = payload.Position() - start;
    frame.payloadSize = payload.Left();
    return frame;
}

} // namespace ns3::sixtisch
