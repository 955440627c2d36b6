// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-wired-link.h"

#include "sixtisch-rpl.h"

#include "ns3/boolean.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-static-routing-helper.h"
#include "ns3/node.h"

#include <stdexcept>

namespace ns3::sixtisch
{

namespace
{

/// @return the link's first root
Ptr<Node>
FindGateway(const NetDeviceContainer& devices)
{
    Ptr<Node> gateway;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const Ptr<Node> node = (*device)->GetNode();
        const auto rpl = node->GetObject<Rpl>();
        if (rpl && !rpl->IsRoot())
        {
            throw std::invalid_argument("node " + std::to_string(node->GetId()) +
                                        " is on a wired link, but is not a root");
        }
        gateway = rpl && !gateway ? node : gateway;
    }
    if (!gateway)
    {
        throw std::invalid_argument("a wired link needs a root; install the 6TiSCH stack first");
    }
    return gateway;
}

} // namespace

std::vector<Ipv6Address>
ConnectWiredLink(const NetDeviceContainer& devices, Ipv6Address prefix)
{
    const Ptr<Node> gateway = FindGateway(devices);
    const Ipv6Prefix mask(64);
    const Ipv6Address network = gateway->GetObject<Rpl>()->GetAddress().CombinePrefix(mask);
    auto addressOf = [prefix](const Ptr<Node>& node) {
        return MakeAddress(prefix, Eui64::OfNode(node->GetId()));
    };
    if (prefix.IsDocumentation() || prefix.IsLinkLocal() || prefix.IsMulticast() ||
        gateway->GetObject<Ipv6>()->GetInterfaceForAddress(addressOf(gateway)) >= 0)
    {
        throw std::invalid_argument("a wired link needs a prefix of its own that ns-3 forwards: "
                                    "not 2001:db8::, a link-local or a multicast one");
    }

    std::vector<Ipv6Address> hosts;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const Ptr<Node> node = (*device)->GetNode();
        if (!node->GetObject<Ipv6>())
        {
            InternetStackHelper internet;
            internet.SetIpv4StackInstall(false);
            internet.Install(node);
            node->GetObject<Icmpv6L4Protocol>()->SetAttribute("DAD", BooleanValue(false));
        }
        const auto ipv6 = node->GetObject<Ipv6>();
        const int32_t known = ipv6->GetInterfaceForDevice(*device);
        const uint32_t interface = known >= 0 ? known : ipv6->AddInterface(*device);
        ipv6->AddAddress(interface, Ipv6InterfaceAddress(addressOf(node), mask));
        ipv6->SetUp(interface);
        if (node->GetObject<Rpl>())
        {
            ipv6->SetForwarding(interface, true);
            continue;
        }
        const auto routing = Ipv6StaticRoutingHelper().GetStaticRouting(ipv6);
        if (!routing)
        {
            throw std::invalid_argument("node " + std::to_string(node->GetId()) +
                                        " has no Ipv6StaticRouting");
        }
        routing->AddNetworkRouteTo(network, mask, addressOf(gateway), interface);
        hosts.push_back(addressOf(node));
    }
    return hosts;
}

} // namespace ns3::sixtisch
