// SPDX-License-Identifier: GPL-2.0-only

// The smallest network: a root and one node, which scans, joins, negotiates a cell with MSF, and
// then sends a packet every 30 seconds.

#include "ns3/core-module.h"
#include "ns3/sixtisch-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::sixtisch;

int
main(int argc, char* argv[])
{
    std::string out = "results/smallest";
    CommandLine cmd(__FILE__);
    cmd.AddValue("out", "The folder for the result files", out);
    cmd.Parse(argc, argv);

    // Two nodes that hear each other. Node 0 is the root.
    const Topology topology = Topology::Line(2);
    SixtischHelper sixtisch;
    const NodeContainer nodes = sixtisch.Install(topology);

    // A sink on the root, and a periodic source on every other node.
    sixtisch.InstallTraffic(nodes);

    ResultRecorder recorder(out, nodes, topology);
    SixtischHelper::PrintSchedulesAt(Minutes(19), nodes, Create<OutputStreamWrapper>(&std::cout));

    Simulator::Stop(Minutes(20));
    Simulator::Run();
    std::cout << recorder.Finish() << '\n';
    Simulator::Destroy();
    return 0;
}
