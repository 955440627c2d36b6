// SPDX-License-Identifier: GPL-2.0-only

// A new scheduling function, in one file outside the module. Every node keeps a fixed number of
// cells to its parent. Compare --ns3::FixedCells::Cells=1 with the default.

#include "ns3/core-module.h"
#include "ns3/sixtisch-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::sixtisch;

/// NegotiatedSf joins, talks 6P and follows parent changes. A subclass says how many cells it
/// wants.
class FixedCells : public NegotiatedSf
{
  public:
    /// @return the TypeId, by whose name the helper and the command line know the function
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::FixedCells")
                                .SetParent<NegotiatedSf>()
                                .AddConstructor<FixedCells>()
                                .AddAttribute("Cells",
                                              "How many TX cells a node keeps to its parent.",
                                              UintegerValue(4),
                                              MakeUintegerAccessor(&FixedCells::m_cells),
                                              MakeUintegerChecker<uint32_t>(1, 40));
        return tid;
    }

  private:
    /// Called whenever 6P is free on the link to the parent, so a refusal is tried again.
    void OnParentIdle(Eui64 parent) override
    {
        if (GetCells(parent, CELL_TX).size() < m_cells)
        {
            AddCells(parent, CELL_TX, 1);
        }
    }

    uint32_t m_cells = 0;
};

NS_OBJECT_ENSURE_REGISTERED(FixedCells);

int
main(int argc, char* argv[])
{
    std::string out = "results/own-function";
    CommandLine cmd(__FILE__);
    cmd.AddValue("out", "The folder for the result files", out);
    cmd.Parse(argc, argv);

    const Topology topology = Topology::Line(5);
    SixtischHelper sixtisch;
    sixtisch.SetSchedulingFunction("ns3::FixedCells");
    const NodeContainer nodes = sixtisch.Install(topology);
    sixtisch.InstallTraffic(nodes);

    ResultRecorder recorder(out, nodes, topology);
    Simulator::Stop(Hours(1));
    Simulator::Run();
    std::cout << recorder.Finish() << '\n';
    Simulator::Destroy();
    return 0;
}
