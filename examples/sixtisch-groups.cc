// SPDX-License-Identifier: GPL-2.0-only

// The BDPC paper's scenario, written out to be copied and changed. With no options, it gives the
// same result as sixtisch-sim.

#include "ns3/core-module.h"
#include "ns3/sixtisch-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::sixtisch;

int
main(int argc, char* argv[])
{
    // Before the command line is read, so that it can override any attribute.
    SixtischHelper::UsePaperDefaults();

    uint32_t groups = 5;
    uint32_t groupSize = 3;
    double sfMax = 0.1;
    double sfMin = 0.05;
    Time duration = Seconds(10100); // 10,000 slotframes
    std::string out = "results/groups";
    CommandLine cmd(__FILE__);
    cmd.AddValue("groups", "The number of groups", groups);
    cmd.AddValue("groupSize", "The nodes in each group", groupSize);
    cmd.AddValue("sfMax", "The share of late packets at which BDPC adds a cell", sfMax);
    cmd.AddValue("sfMin", "The share of late packets at which BDPC deletes a cell", sfMin);
    cmd.AddValue("duration", "The length of the run", duration);
    cmd.AddValue("out", "The folder for the result files", out);
    cmd.Parse(argc, argv);

    // Node 0 is the root. Each other node hears all of the group before its own, and is heard by
    // it. Topology::Groups(groups, groupSize) makes the same links.
    Topology topology;
    topology.nodes.push_back({0, 0, 0});
    for (uint32_t node = 1; node <= groups * groupSize; ++node)
    {
        const uint32_t group = (node - 1) / groupSize + 1;
        topology.nodes.push_back({group, 1.0 * group, 1.0 * ((node - 1) % groupSize)});
        for (uint32_t other = 0; other < node; ++other)
        {
            if (topology.nodes[other].group + 1 == group)
            {
                // From, to, and the share of frames that arrive.
                topology.links.push_back({other, node, 1.0});
                topology.links.push_back({node, other, 1.0});
            }
        }
    }

    SixtischHelper sixtisch;
    sixtisch.SetSchedulingFunction("ns3::sixtisch::Bdpc",
                                   "SfMax",
                                   DoubleValue(sfMax),
                                   "SfMin",
                                   DoubleValue(sfMin));
    const NodeContainer nodes = sixtisch.Install(topology);

    // Each node sends to the root. A packet is on time if it takes at most MaxDelay.
    sixtisch.SetSourceAttribute("Period", TimeValue(Seconds(30)));
    sixtisch.SetSourceAttribute("MaxDelay", TimeValue(Seconds(1.5)));
    sixtisch.InstallTraffic(nodes);

    // With fixed streams, only --RngRun changes the random numbers.
    SixtischHelper::AssignStreams(nodes, 0);

    ResultRecorder recorder(out, nodes, topology);
    Simulator::Stop(duration);
    Simulator::Run();
    std::cout << recorder.Finish() << '\n';
    Simulator::Destroy();
    return 0;
}
