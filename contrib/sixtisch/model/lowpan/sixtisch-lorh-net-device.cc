// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-lorh-net-device.h"

#include "sixtisch-deadline-tag.h"
#include "sixtisch-packet.h"

#include "ns3/boolean.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/log.h"
#include "ns3/sixlowpan-header.h"

#include <cmath>

namespace ns3::sixtisch
{

NS_LOG_COMPONENT_DEFINE("SixtischLorh");
NS_OBJECT_ENSURE_REGISTERED(LorhNetDevice);

namespace
{

constexpr uint32_t IPV6_HEADER_SIZE = 40;
constexpr size_t SOURCE_OFFSET = 8;
constexpr size_t DESTINATION_OFFSET = 24;
constexpr uint8_t FRAGMENT_MASK = 0xf8;
constexpr uint8_t FRAG1 = 0xc0;
constexpr uint8_t FRAGN = 0xe0;

/// What a first fragment needs at worst: FRAG1, IPHC and UDP with nothing elided, 8 bytes of data.
constexpr size_t FIRST_FRAGMENT_ROOM = 4 + 39 + 7 + 8;

/// How many datagrams' routing headers are kept for their further fragments.
constexpr size_t MAX_FRAGMENTED = 64;

} // namespace

Eui64
GetEui64(Ipv6Address address)
{
    std::array<uint8_t, 16> bytes{};
    address.GetBytes(bytes.data());
    return Eui64::OfInterfaceId(ByteReader(bytes.data() + 8, 8).Be(8));
}

Ipv6Address
MakeAddress(Ipv6Address prefix, Eui64 address)
{
    Bytes bytes(16);
    prefix.GetBytes(bytes.data());
    bytes.resize(8);
    PutBe(bytes, address.GetInterfaceId(), 8);
    return {bytes.data()};
}

TypeId
LorhNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::sixtisch::LorhNetDevice")
            .SetParent<SixLowPanNetDevice>()
            .SetGroupName("Sixtisch")
            .AddConstructor<LorhNetDevice>()
            .AddAttribute("DeadlineInSeconds",
                          "Whether this node writes deadlines in seconds since ASN 0, not in "
                          "slots. It reads both.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&LorhNetDevice::m_deadlineInSeconds),
                          MakeBooleanChecker())
            .AddTraceSource(
                "PacketRx",
                "A whole IPv6 packet has come from a neighbour, to be delivered or forwarded.",
                MakeTraceSourceAccessor(&LorhNetDevice::m_packetTrace),
                "ns3::sixtisch::LorhNetDevice::PacketCallback")
            .AddTraceSource("PacketDrop",
                            "A packet was given up above the MAC.",
                            MakeTraceSourceAccessor(&LorhNetDevice::m_packetDropTrace),
                            "ns3::sixtisch::TschMac::DropCallback");
    return tid;
}

void
LorhNetDevice::Setup(Ptr<TschNetDevice> device, LorhRouter* router)
{
    m_device = device;
    m_mac = device->GetMac();
    m_router = router;
    device->m_outgoing = [this](const Ptr<Packet>& piece) { m_pieces.push_back(piece); };
    device->m_incoming = [this](const RxReport& report) { OnFrame(report); };
    SetNetDevice(device);
}

void
LorhNetDevice::DoDispose()
{
    m_device = nullptr;
    m_mac = nullptr;
    m_up.Nullify();
    SixLowPanNetDevice::DoDispose();
}

void
LorhNetDevice::SetReceiveCallback(NetDevice::ReceiveCallback callback)
{
    m_up = callback;
    SixLowPanNetDevice::SetReceiveCallback(MakeCallback(&LorhNetDevice::OnDatagram, this));
}

double
LorhNetDevice::Now(DeadlineHeader::Unit unit) const
{
    const auto asn = static_cast<double>(m_mac->GetAsn().Get());
    return unit == DeadlineHeader::SLOTS ? asn : asn * m_mac->GetSlotDuration().GetSeconds();
}

int64_t
LorhNetDevice::GetSlotsLeft(const DeadlineHeader& deadline) const
{
    const double left = deadline.GetTimeLeft(Now(deadline.unit));
    const double slots = deadline.unit == DeadlineHeader::SLOTS
                             ? left
                             : left / m_mac->GetSlotDuration().GetSeconds();
    return std::llround(std::clamp(slots, -0x1p32, 0x1p32));
}

std::optional<DeadlineHeader>
LorhNetDevice::TakeDeadline(Packet& packet) const
{
    DeadlineTag tag;
    if (!packet.RemovePacketTag(tag))
    {
        return {};
    }
    const Time slot = m_mac->GetSlotDuration();
    const int64_t slots =
        std::max<int64_t>(0, tag.GetTimeLeft().GetTimeStep() / slot.GetTimeStep());
    const auto unit = m_deadlineInSeconds ? DeadlineHeader::SECONDS : DeadlineHeader::SLOTS;
    DeadlineHeader header = DeadlineHeader::Make(unit,
                                                 Now(unit),
                                                 static_cast<double>(slots) *
                                                     (m_deadlineInSeconds ? slot.GetSeconds() : 1));
    header.dropWhenLate = tag.GetDropWhenLate();
    return header;
}

bool
LorhNetDevice::Refuse(const Ptr<const Packet>& packet, sixtisch::DropReason reason)
{
    NS_LOG_INFO("drops a packet: " << reason);
    m_packetDropTrace(packet, reason);
    return false;
}

bool
LorhNetDevice::Send(Ptr<Packet> packet, const Address& /* destination */, uint16_t /* protocol */)
{
    Bytes header = CopyBytes(*packet, IPV6_HEADER_SIZE);
    if (header.size() < IPV6_HEADER_SIZE)
    {
        return Refuse(packet, sixtisch::DropReason::MALFORMED);
    }
    const Ipv6Address source(&header[SOURCE_OFFSET]);
    const Ipv6Address destination(&header[DESTINATION_OFFSET]);

    // IPv6 forwards at once. The source tells nothing: a node's own packet may pass it again.
    const bool forwarded =
        m_incoming && !destination.IsMulticast() && m_incoming->boundFor == destination;
    Lorh headers = forwarded ? m_incoming->headers : Lorh{};
    if (!forwarded && m_router->IsOwnAddress(source))
    {
        headers.deadline = TakeDeadline(*packet);
    }

    QueuedFrame frame;
    if (headers.deadline)
    {
        const int64_t left = GetSlotsLeft(*headers.deadline);
        if (headers.deadline->dropWhenLate && left <= 0)
        {
            return Refuse(packet, sixtisch::DropReason::EXPIRED);
        }
        frame.deadline = m_mac->GetAsn() + left;
    }
    if (destination.IsMulticast())
    {
        frame.traffic = TRAFFIC_BROADCAST;
    }
    else if (destination.IsLinkLocal())
    {
        frame.destination = GetEui64(destination);
    }
    else
    {
        const auto hop = m_router->Route(source,
                                         destination,
                                         forwarded ? std::optional(m_incoming->from) : std::nullopt,
                                         headers);
        if (const auto* reason = std::get_if<sixtisch::DropReason>(&hop))
        {
            return Refuse(packet, *reason);
        }
        frame.destination = std::get<Eui64>(hop);
        // IPHC elides an address that the MAC's gives, which ties the frame to that next hop.
        frame.upward =
            headers.rpi && !headers.rpi->down && frame.destination != GetEui64(destination);
    }
    return SendFrames(packet, headers, frame);
}

bool
LorhNetDevice::SendFrames(const Ptr<Packet>& packet, const Lorh& headers, QueuedFrame frame)
{
    const Bytes lorh = headers.Serialize(m_router->GetDodagId());
    if (lorh.size() + std::min<size_t>(FIRST_FRAGMENT_ROOM, packet->GetSize()) > MAX_FRAME_PAYLOAD)
    {
        return Refuse(packet, sixtisch::DropReason::TOO_BIG);
    }
    m_device->m_reserved = lorh.size();
    SixLowPanNetDevice::Send(packet,
                             TschNetDevice::ToAddress(frame.destination),
                             Ipv6L3Protocol::PROT_NUMBER);
    m_device->m_reserved = 0;

    Packet& first = *m_pieces.front();
    if (m_pieces.size() > 1)
    {
        frame.upward = false; // Its fragments must all reach one node.
        SixLowPanFrag1 fragment;
        first.RemoveHeader(fragment);
        Prepend(first, lorh);
        first.AddHeader(fragment);
    }
    else if (!lorh.empty())
    {
        Prepend(first, lorh);
    }
    boost::container::small_vector<QueuedFrame, 1> frames;
    for (const Ptr<Packet>& piece : m_pieces)
    {
        frame.payload = piece;
        frames.push_back(frame);
    }
    m_pieces.clear();
    return m_mac->Send(frames.data(), frames.size()) != 0;
}

bool
LorhNetDevice::Strip(Packet& payload, Incoming& incoming)
{
    const Bytes bytes = CopyBytes(payload);
    ByteReader in(bytes);
    const uint8_t dispatch = in.Peek() & FRAGMENT_MASK;
    if (dispatch == FRAG1 || dispatch == FRAGN)
    {
        incoming.fragmentKey = in.Be(4) & 0x07ffffff;
    }
    auto known =
        std::find_if(m_fragmented.begin(), m_fragmented.end(), [&incoming](const Incoming& other) {
            return other.from == incoming.from && other.fragmentKey == incoming.fragmentKey;
        });
    if (dispatch == FRAGN)
    {
        // Fragments are sent in order, and no more follow one that was lost.
        if (known == m_fragmented.end() || in.Left() < 2)
        {
            return false;
        }
        incoming.headers = known->headers;
        return true;
    }

    const uint8_t* start = in.Position();
    auto headers = Lorh::Parse(in, m_router->GetDodagId());
    const auto size = static_cast<uint32_t>(in.Position() - start);
    if (!headers || !SkipIphc(in))
    {
        return false;
    }
    incoming.headers = std::move(*headers);
    if (dispatch != FRAG1)
    {
        payload.RemoveAtStart(size);
        return true;
    }
    SixLowPanFrag1 fragment;
    payload.RemoveHeader(fragment);
    payload.RemoveAtStart(size);
    payload.AddHeader(fragment);
    m_fragmented.push_front(incoming);
    m_fragmented.resize(std::min(m_fragmented.size(), MAX_FRAGMENTED));
    return true;
}

void
LorhNetDevice::OnFrame(const RxReport& report)
{
    Incoming incoming;
    incoming.from = report.frame.source;
    const Ptr<Packet> payload = report.payload->Copy();
    if (!Strip(*payload, incoming))
    {
        Refuse(report.payload, sixtisch::DropReason::MALFORMED);
        return;
    }
    m_incoming = &incoming;
    m_device->PassUp(payload, report.frame);
    m_incoming = nullptr;
}

bool
LorhNetDevice::OnDatagram(Ptr<NetDevice> device,
                          Ptr<const Packet> packet,
                          uint16_t protocol,
                          const Address& from)
{
    const auto& deadline = m_incoming->headers.deadline;
    const auto left = deadline ? std::optional(GetSlotsLeft(*deadline)) : std::nullopt;
    m_packetTrace({packet, m_incoming->from, m_incoming->headers, left});
    Bytes header = CopyBytes(*packet, IPV6_HEADER_SIZE);
    header.resize(IPV6_HEADER_SIZE);
    if (const Ipv6Address destination(&header[DESTINATION_OFFSET]);
        !m_router->IsOwnAddress(destination))
    {
        m_incoming->boundFor = destination;
    }
    else if (deadline)
    {
        packet->AddPacketTag(DeadlineTag(m_mac->GetSlotDuration() * *left, deadline->dropWhenLate));
    }
    return m_up(device, packet, protocol, from);
}

} // namespace ns3::sixtisch
