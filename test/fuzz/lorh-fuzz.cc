// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-packet.h"
#include "sixtisch-reassembler.h"

#include "ns3/sixlowpan-header.h"

#include <cmath>
#include <cstdlib>

using namespace ns3;
using namespace ns3::sixtisch;

namespace
{

/// @return whether a datagram's headers survive another hop, and ns-3 reads its IPHC as we do
bool
IsSound(const Reassembler::Datagram& datagram, Ipv6Address root)
{
    const Lorh& headers = datagram.headers;
    const Bytes written = headers.Serialize(root);
    ByteReader in(written);
    const auto again = Lorh::Parse(in, root);
    if (!again || in.Left() != 0 || again->route != headers.route ||
        again->Serialize(root) != written ||
        (headers.deadline && !std::isfinite(headers.deadline->GetTimeLeft(54400.25))))
    {
        return false;
    }

    const Bytes compressed = CopyBytes(*datagram.packet);
    ByteReader rest(compressed);
    SixLowPanIphc iphc;
    datagram.packet->RemoveHeader(iphc);
    if (SixLowPanUdpNhcExtension udp; iphc.GetNh())
    {
        datagram.packet->RemoveHeader(udp);
    }
    return SkipIphc(rest) && rest.Left() == datagram.packet->GetSize();
}

} // namespace

/// The input is frames' payloads, each behind a byte with its length and one of two senders.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static const Ipv6Address root("fd00::1");
    Reassembler reassembler;
    reassembler.timeout = TimeStep(1);
    for (ByteReader in(data, size); in.Left() > 0;)
    {
        const uint8_t lead = in.U8();
        const ByteReader frame = in.Take(std::min<size_t>(lead & 0x7f, in.Left()));
        const auto datagram = reassembler.Take(Eui64::OfNode(lead >> 7),
                                               Packet(frame.Position(), frame.Left()),
                                               root,
                                               Time());
        if (datagram && datagram->packet && !IsSound(*datagram, root))
        {
            std::abort();
        }
    }
    return 0;
}
