// SPDX-License-Identifier: GPL-2.0-only

// BDPC's two algorithms, alone and in whole stacks.

#include "network.h"
#include "sixtisch-bdpc.h"

#include <cmath>

namespace ns3::sixtisch::test::bdpc
{

TEST(BdpcAlgorithm, InTimeNeedsTheDelayToRootLeft)
{
    for (const auto& [timeLeft, d2r, late] :
         {std::tuple{0, 0, 0}, {-1, 0, 1}, {50, 50, 0}, {49, 50, 1}, {51, 50, 0}, {-1, -5, 1}})
    {
        LatePaqs latePaqs;
        latePaqs.Count(timeLeft, d2r);
        EXPECT_EQ(latePaqs.Get(), late) << timeLeft << " " << d2r;
    }
}

TEST(BdpcAlgorithm, BothThresholdsAreInclusive)
{
    // One late packet in 10 is exactly sfMax, and one in 20 exactly sfMin.
    LatePaqs latePaqs;
    EXPECT_EQ(Bdpc::Decide(latePaqs.Get(), 0.1, 0.05), 0);
    for (int packets = 1; packets <= 25; ++packets)
    {
        latePaqs.Count(packets == 1 ? -1 : 1, 0);
        EXPECT_EQ(Bdpc::Decide(latePaqs.Get(), 0.1, 0.05),
                  packets <= 10  ? 1
                  : packets < 20 ? 0
                                 : -1)
            << packets;
    }
    EXPECT_EQ(Bdpc::Decide(std::nextafter(0.1, 0), 0.1, 0.05), 0);
    EXPECT_EQ(Bdpc::Decide(std::nextafter(0.05, 1), 0.1, 0.05), 0);
    EXPECT_EQ(Bdpc::Decide(0.1, 0.1, 0.1), 1);
}

class BdpcNetwork : public NetworkTest
{
  protected:
    BdpcNetwork()
    {
        Set("TschMac::NeighborsToWait", "1");
        Set("Msf::LimitLow", "0"); // MSF deletes nothing, so that BDPC is seen alone.
    }

    /// Keeps the latePaqs that a node has for its children.
    void Watch(uint32_t node)
    {
        Listen<Eui64, double>(Get<Bdpc>(node), "LatePaqs", [this](Eui64 child, double share) {
            m_latePaqs[child].push_back(share);
        });
    }

    /// Runs until a child's packet has been counted, and 6P has had time to act on it.
    void AwaitPacket(uint32_t child)
    {
        const auto& shares = m_latePaqs[Eui64::OfNode(child)];
        const size_t before = shares.size();
        ASSERT_TRUE(RunUntil([&] { return shares.size() > before; }));
        RunFor(Seconds(10));
    }

    void SetMaxDelay(uint32_t node, const char* delay)
    {
        m_nodes.Get(node)->GetApplication(0)->SetAttribute("MaxDelay", StringValue(delay));
    }

    std::map<Eui64, std::vector<double>> m_latePaqs;
};

TEST_F(BdpcNetwork, OneCellAPacketAndNeverTheLast)
{
    Set("Bdpc::SfMax", "0.5");
    Set("Bdpc::SfMin", "0.25");
    Set("DeadlineSource::MaxDelay", "10ms");
    Build(Topology::Line(3), "Bdpc");
    SetMaxDelay(1, "10s");
    Watch(1);
    // Two late packets, then none: latePaqs is 2/n, which is sfMax at 4 and sfMin at 8.
    for (size_t cells : {2, 3, 4, 5, 5, 5, 5, 4, 3, 2, 1, 1, 1})
    {
        AwaitPacket(2);
        const auto& shares = m_latePaqs[Eui64::OfNode(2)];
        ASSERT_DOUBLE_EQ(shares.back(), std::min(1.0, 2.0 / static_cast<double>(shares.size())));
        EXPECT_EQ(Cells(1, 2, CELL_RX).size(), cells) << shares.size();
        EXPECT_EQ(Cells(2, 1, CELL_TX).size(), cells) << shares.size();
        SetMaxDelay(2, shares.size() < 2 ? "10ms" : "10s");
    }
}

TEST_F(BdpcNetwork, EachChildHasItsOwnCount)
{
    Build(Topology::Groups(1, 2), "Bdpc");
    SetMaxDelay(1, "10ms");
    SetMaxDelay(2, "10s");
    Watch(0);
    ASSERT_TRUE(Form());
    RunFor(Minutes(5));
    EXPECT_GT(Cells(0, 1, CELL_RX).size(), 5U);
    EXPECT_EQ(Cells(0, 2, CELL_RX).size(), 1U);
    EXPECT_EQ(m_latePaqs[Eui64::OfNode(2)].back(), 0);
}

TEST_F(BdpcNetwork, MsfInTheChildDeletesBdpcsCells)
{
    Set("Msf::LimitLow", "0.25");
    Set("DeadlineSource::MaxDelay", "10ms");
    Build(Topology::Line(2), "Bdpc");
    std::map<std::pair<bool, SixpCommand>, int> granted; // By whether the child asked.
    Listen<const SixpTransaction&>(Get<Sixtop>(1), "Transaction", [&](const SixpTransaction& t) {
        granted[{t.initiator, t.request.command}] += t.Succeeded() ? 1 : 0;
    });
    ASSERT_TRUE(Form());
    RunFor(Minutes(20));
    EXPECT_GT((granted[{false, SixpCommand::ADD}]), 30);
    EXPECT_GT((granted[{true, SixpCommand::DELETE}]), 20);
    EXPECT_EQ((granted[{false, SixpCommand::DELETE}]), 0);
}

TEST_F(BdpcNetwork, AnImpossibleDeadlineLeavesRoomForSixpAndANewChild)
{
    // Node 1 has the root above it, node 2 below it, and later node 3 too.
    Set("DeadlineSource::MaxDelay", "10ms");
    Set("DeadlineSource::Period", "2s");
    Topology topology = Topology::Line(3);
    topology.nodes.emplace_back();
    topology.links.insert(topology.links.end(), {{1, 3}, {3, 1}});
    Build(topology, "Bdpc");
    Mac(3)->SetPower(false);
    Watch(1);
    AwaitPacket(2);
    RunFor(Minutes(10));
    // A fifth stays free, but for what MSF takes.
    const size_t cells = Cells(1, 0, CELL_TX).size() + Cells(1, 2, CELL_RX).size();
    EXPECT_GE(cells, 101U - 2 - 20);
    EXPECT_LE(cells, 101U - 2 - 20 + 2);

    int drops = 0;
    int timeouts = 0;
    for (uint32_t node = 0; node < 3; ++node)
    {
        Listen<Ptr<const Packet>, DropReason>(Mac(node),
                                              "Drop",
                                              [&](const Ptr<const Packet>&, DropReason why) {
                                                  drops += why == DropReason::QUEUE_FULL ? 1 : 0;
                                              });
        Listen<const SixpTransaction&>(Get<Sixtop>(node),
                                       "Transaction",
                                       [&](const SixpTransaction& t) {
                                           timeouts +=
                                               t.outcome == SixpTransaction::TIMEOUT ? 1 : 0;
                                       });
    }
    Mac(3)->SetPower(true);
    ASSERT_TRUE(RunUntil([&] { return Get<Rpl>(3)->GetParent().has_value(); }));
    ASSERT_TRUE(Form(Minutes(3)));
    RunFor(Minutes(5));
    EXPECT_NEAR(m_latePaqs[Eui64::OfNode(3)].size(), 150, 5);
    EXPECT_EQ(drops, 0);
    EXPECT_EQ(timeouts, 0);
}

TEST_F(BdpcNetwork, RefusesSfMinAboveSfMax)
{
    Set("Bdpc::SfMin", "0.2");
    EXPECT_THROW(Build(Topology::Line(2), "Bdpc"), std::invalid_argument);
}

} // namespace ns3::sixtisch::test::bdpc
