// SPDX-License-Identifier: GPL-2.0-only

#include "datagrams.h"
#include "sixtisch-deadline-source.h"

namespace ns3::sixtisch::test::deadline_source
{

class DeadlineTraffic : public NetworkTest
{
  protected:
    /// Builds a network, and notes when each source sends.
    void Start(const Topology& topology)
    {
        Build(topology);
        for (uint32_t node = 1; node < m_nodes.GetN(); ++node)
        {
            Listen<>(Get<SchedulingFunction>(node), "Ready", [this, node] {
                m_ready.emplace(node, Simulator::Now().GetSeconds());
            });
            Listen<const SourcePacket&>(App(node), "Tx", [this, node](const SourcePacket& packet) {
                m_times[node].push_back(Simulator::Now().GetSeconds());
                m_packets.push_back(packet);
            });
        }
        ASSERT_TRUE(Form());
    }

    Ptr<Application> App(uint32_t node) const
    {
        return m_nodes.Get(node)->GetApplication(0);
    }

    std::map<uint32_t, double> m_ready;
    std::map<uint32_t, std::vector<double>> m_times;
    std::vector<SourcePacket> m_packets;
};

TEST_F(DeadlineTraffic, StartsWithinAPeriodOfReadyAndJittersByFivePerCent)
{
    Start(Topology::Groups(1, 8));
    RunFor(Minutes(15));
    std::set<double> waits;
    std::set<double> intervals;
    for (const auto& [node, times] : m_times)
    {
        waits.insert(times.front() - m_ready.at(node));
        for (size_t i = 1; i < times.size(); ++i)
        {
            intervals.insert(times[i] - times[i - 1]);
        }
    }
    ASSERT_EQ(waits.size(), 8U);
    EXPECT_NEAR(*waits.begin(), 7.5, 7.5);
    EXPECT_NEAR(*waits.rbegin(), 22.5, 7.5);
    EXPECT_NEAR(*intervals.begin(), 28.6, 0.1);
    EXPECT_NEAR(*intervals.rbegin(), 31.4, 0.1);
}

TEST_F(DeadlineTraffic, TheSinkGetsNumberTimeAndWhatIsLeftOfWholeSlots)
{
    Set("DeadlineSource::MaxDelay", "509ms");
    Start(Topology::Line(2));
    uint32_t received = 0;
    Listen<Ptr<const Packet>, const Address&>(
        App(0),
        "Rx",
        [&](Ptr<const Packet> packet, const Address&) {
            const SourcePacket& sent = m_packets.at(received);
            Bytes payload;
            PutBe(payload, received++, 4);
            PutBe(payload, sent.sent.Get(), 5);
            payload.resize(56);
            EXPECT_EQ(CopyBytes(*packet), payload);
            EXPECT_EQ(sent.deadline, sent.sent + 50);
            DeadlineTag tag;
            ASSERT_TRUE(packet->PeekPacketTag(tag));
            EXPECT_EQ(tag.GetTimeLeft(), MilliSeconds(10) * (sent.deadline - Mac(0)->GetAsn()));
        });
    EXPECT_TRUE(RunUntil([&] { return received == 10; }, Minutes(6)));
}

TEST_F(DeadlineTraffic, PausesWithoutPowerButNotWithoutANetwork)
{
    Start(Topology::Line(2));
    SixtischHelper::ScheduleOutage(m_nodes.Get(1), Minutes(1), Minutes(10));
    RunFor(Minutes(1));
    const size_t before = m_packets.size();
    RunFor(Minutes(10));
    EXPECT_EQ(m_packets.size(), before);
    ASSERT_TRUE(RunUntil([&] { return m_packets.size() > before; }));
    EXPECT_EQ(m_packets.back().sequence, before);

    SixtischHelper::ScheduleOutage(m_nodes.Get(0), Time());
    RunFor(Minutes(5));
    int drops = 0;
    Listen<Ptr<const Packet>, DropReason>(App(1), "Drop", [&](auto, DropReason reason) {
        drops += reason == DropReason::DESYNCHRONIZED ? 1 : 0;
    });
    RunFor(Minutes(5));
    EXPECT_NEAR(drops, 10, 1);
}

TEST_F(DeadlineTraffic, KeepsToItsStartAndStopTimes)
{
    Set("DeadlineSource::Jitter", "0");
    Config::SetDefault("ns3::Application::StopTime", StringValue("3300s"));
    Config::SetDefault("ns3::Application::StartTime", StringValue("3000s"));
    Start(Topology::Line(2));
    RunFor(Hours(1));
    ASSERT_EQ(m_times[1].size(), 10U);
    EXPECT_NEAR(m_times[1].front(), 3015, 15);
}

} // namespace ns3::sixtisch::test::deadline_source
