// SPDX-License-Identifier: GPL-2.0-only

// How RPL forwards packets: up to the parent, and down by source routes.

#include "sixtisch-rpl.h"

#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ipv6-route.h"
#include "ns3/node.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simulator.h"

namespace ns3::sixtisch
{

bool
Rpl::IsOwnAddress(Ipv6Address address) const
{
    return address == m_address || address == m_linkLocal ||
           (m_isRoot && m_ipv6->GetInterfaceForAddress(address) >= 0);
}

bool
Rpl::IsInNetwork(Ipv6Address address) const
{
    return MakeAddress(address, m_mac->GetAddress()) == m_address;
}

Ptr<Ipv6Route>
Rpl::MakeRoute(Ipv6Address destination) const
{
    // It names no gateway: the device asks Route for the next hop, along with the routing headers.
    auto route = Create<Ipv6Route>();
    route->SetDestination(destination);
    route->SetOutputDevice(m_lowpan);
    if (destination.IsLinkLocal() || destination.IsLinkLocalMulticast())
    {
        route->SetSource(m_linkLocal);
    }
    else
    {
        route->SetSource(m_isRoot ? m_dodagId : m_address);
    }
    return route;
}

Ptr<Ipv6Route>
Rpl::RouteOutput(Ptr<Packet> /* packet */,
                 const Ipv6Header& header,
                 Ptr<NetDevice> device,
                 Socket::SocketErrno& error)
{
    const Ipv6Address destination = header.GetDestination();
    bool reachable = !device || device == m_lowpan;
    if (!destination.IsLinkLocal() && !destination.IsLinkLocalMulticast() &&
        destination != m_address)
    {
        reachable = !destination.IsMulticast() && !destination.IsLocalhost() &&
                    (m_isRoot ? !m_routes.Find(m_address, destination, Simulator::Now()).empty()
                              : m_parent.has_value());
    }
    error = reachable ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return reachable ? MakeRoute(destination) : nullptr;
}

bool
Rpl::RouteInput(Ptr<const Packet> packet,
                const Ipv6Header& header,
                Ptr<const NetDevice> device,
                compat::RouteCallback<UnicastForwardCallback> forward,
                compat::RouteCallback<MulticastForwardCallback> /* multicast */,
                compat::RouteCallback<LocalDeliverCallback> deliver,
                compat::RouteCallback<ErrorCallback> /* error */)
{
    const Ipv6Address destination = header.GetDestination();
    if (destination.IsMulticast() || destination.IsLinkLocal())
    {
        return device == m_lowpan;
    }
    if (m_isRoot && IsOwnAddress(destination))
    {
        // An address of another of the root's interfaces.
        deliver(packet, header, m_ipv6->GetInterfaceForAddress(destination));
        return true;
    }
    if (m_isRoot && !IsInNetwork(destination))
    {
        return false;
    }
    forward(device, MakeRoute(destination), packet, header);
    return true;
}

std::variant<Eui64, DropReason>
Rpl::Route(Ipv6Address source, Ipv6Address destination, std::optional<Eui64> from, Lorh& headers)
{
    if (m_isRoot)
    {
        return RouteFromRoot(source, destination, headers);
    }
    RplPacketInfo& rpi = headers.rpi ? *headers.rpi : headers.rpi.emplace(RplPacketInfo{});
    if (rpi.down || !headers.route.empty())
    {
        // RFC 8138, section 5.5: each hop takes itself off the route.
        if (headers.route.empty() || headers.route.front() != m_address)
        {
            return DropReason::NO_ROUTE;
        }
        if (headers.tunnelHopLimit && (*headers.tunnelHopLimit)-- <= 1)
        {
            return DropReason::ROUTING_LOOP;
        }
        headers.route.erase(headers.route.begin());
        rpi.senderRank = m_rank.Get();
        return GetEui64(headers.route.empty() ? destination : headers.route.front());
    }
    if (from && m_parent && source == m_address)
    {
        // Its own packet has come up from below, so the parent is a descendant.
        LeaveLoop();
        return DropReason::ROUTING_LOOP;
    }
    if (from && !PassesRankCheck(*from, rpi))
    {
        return DropReason::ROUTING_LOOP;
    }
    if (!m_parent)
    {
        // This child has missed the poison.
        if (from && !m_dodagId.IsAny())
        {
            SendDio(MakeAddress(m_linkLocal, *from));
        }
        return DropReason::NO_ROUTE;
    }
    rpi.senderRank = m_rank.Get();
    return *m_parent;
}

void
Rpl::LeaveLoop()
{
    GiveUp(*m_parent);
    if (!m_parent)
    {
        // Nodes in a loop follow each other's clocks, and soon cannot hear the root's network. So
        // once the poison has gone out, look for that afresh, not for another of them.
        m_disTimer.Cancel();
        m_disTimer = Simulator::Schedule(m_repairHoldTime, &TschMac::Rescan, m_mac);
    }
}

bool
Rpl::PassesRankCheck(Eui64 from, RplPacketInfo& rpi)
{
    // RFC 6550, section 11.2.2.2. Children can only know the rank that has been advertised.
    const int step = m_objective->GetMinHopRankIncrease();
    const bool wrongWay = rpi.senderRank != 0 &&
                          rpi.senderRank / step < std::min(m_rank, m_advertisedRank).Get() / step;
    if (!m_parent || (!wrongWay && from != m_parent))
    {
        return true;
    }
    m_rankErrorTrace(from);
    // The neighbour is a child, whatever its last DIO said.
    m_parents[from].rank = INFINITE_RANK;
    if (from == m_parent)
    {
        LeaveLoop();
    }
    if (IsAdvertising())
    {
        m_trickle.InconsistentEvent();
        SendDio(MakeAddress(m_linkLocal, from));
    }
    return !std::exchange(rpi.rankError, true);
}

std::variant<Eui64, DropReason>
Rpl::RouteFromRoot(Ipv6Address source, Ipv6Address destination, Lorh& headers)
{
    headers.route = m_routes.Find(m_address, destination, Simulator::Now());
    if (headers.route.empty())
    {
        return DropReason::NO_ROUTE;
    }
    const Eui64 next = GetEui64(headers.route.front());
    headers.rpi = RplPacketInfo{true, false, false, 0, m_rank.Get()};
    if (source == m_dodagId)
    {
        headers.route.pop_back(); // The IPHC header has the destination.
    }
    else
    {
        // RFC 9008, section 8: headers for another's packet need a tunnel, which ends at the
        // destination.
        constexpr uint8_t TUNNEL_HOP_LIMIT = 64;
        headers.tunnelHopLimit = TUNNEL_HOP_LIMIT;
    }
    return next;
}

void
Rpl::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostream& os = *stream->GetStream();
    const Time now = Simulator::Now();
    os << "Node: " << m_lowpan->GetNode()->GetId() << ", Time: " << now.As(unit) << ", RPL rank "
       << m_rank.Get() << ", DODAG " << m_dodagId << '\n';
    for (const auto& [address, neighbor] : m_parents.GetNeighbors())
    {
        if (neighbor.rank != INFINITE_RANK)
        {
            os << (address == m_parent ? "  ::/0 via " : "  neighbor ")
               << MakeAddress(m_linkLocal, address) << " rank " << neighbor.rank.Get() << " ETX "
               << m_parents.GetEtx(neighbor, now) << '\n';
        }
    }
    for (const auto& [target, entry] : m_routes.GetEntries())
    {
        if (entry.expires > now)
        {
            os << "  " << target << "/128 below " << entry.parent << '\n';
        }
    }
}

} // namespace ns3::sixtisch
