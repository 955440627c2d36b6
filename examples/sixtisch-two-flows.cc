// SPDX-License-Identifier: GPL-2.0-only

// Two flows with different deadlines, from one UDP socket at the far end of a chain. A deadline is
// a tag on each packet. BDPC sees the late packets on their way, and adds cells.

#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/sixtisch-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::sixtisch;

namespace
{

/// A stream of packets to one port of the root, and what became of them.
struct UdpFlow
{
    const char* name;
    uint16_t port;
    Time period;
    Time deadline;
    uint32_t sent = 0;
    uint32_t received = 0;
    uint32_t onTime = 0;
};

void
Send(UdpFlow* flow, Ptr<Socket> socket, Ipv6Address root)
{
    auto packet = Create<Packet>(20);
    packet->AddPacketTag(DeadlineTag(flow->deadline));
    socket->SendTo(packet, 0, Inet6SocketAddress(root, flow->port));
    ++flow->sent;
    Simulator::Schedule(flow->period, &Send, flow, socket, root);
}

void
Receive(UdpFlow* flow, Ptr<Socket> socket)
{
    while (Ptr<Packet> packet = socket->Recv())
    {
        ++flow->received;
        // The root's stack makes this tag from the packet's header: what was left on arrival.
        DeadlineTag tag;
        if (packet->PeekPacketTag(tag) && !tag.GetTimeLeft().IsStrictlyNegative())
        {
            ++flow->onTime;
        }
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string function = "ns3::sixtisch::Bdpc";
    CommandLine cmd(__FILE__);
    cmd.AddValue("function", "The scheduling function, such as ns3::sixtisch::Msf", function);
    cmd.Parse(argc, argv);

    SixtischHelper sixtisch;
    sixtisch.SetSchedulingFunction(function);
    const NodeContainer nodes = sixtisch.Install(Topology::Line(4));
    const Ipv6Address root = SixtischHelper::GetAddress(nodes.Get(0));

    auto sender = Socket::CreateSocket(nodes.Get(3), UdpSocketFactory::GetTypeId());
    sender->Bind6();

    UdpFlow flows[] = {{"alarms", 5001, Seconds(7), Seconds(0.7)},
                       {"readings", 5002, Seconds(20), Seconds(5)}};
    for (UdpFlow& flow : flows)
    {
        auto sink = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
        sink->Bind(Inet6SocketAddress(Ipv6Address::GetAny(), flow.port));
        sink->SetRecvCallback(MakeBoundCallback(&Receive, &flow));

        // Leave the nodes time to join.
        Simulator::ScheduleWithContext(3, Minutes(40), &Send, &flow, sender, root);
    }

    Simulator::Stop(Hours(2));
    Simulator::Run();
    for (const UdpFlow& flow : flows)
    {
        std::cout << flow.name << ": " << flow.sent << " sent, " << flow.received << " received, "
                  << flow.onTime << " within " << flow.deadline.GetSeconds() << " s\n";
    }
    Simulator::Destroy();
    return 0;
}
