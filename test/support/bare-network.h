// SPDX-License-Identifier: GPL-2.0-only

#ifndef BARE_NETWORK_H
#define BARE_NETWORK_H

#include "network.h"
#include "sixtisch-link-table-channel.h"
#include "sixtisch-packet.h"

#include <algorithm>

namespace ns3::sixtisch::test
{

/// A frame that has been on the air.
struct Aired
{
    uint32_t sender; ///< The node's number.
    Frame header;    ///< Its header.
    Asn asn;         ///< The slot, by the sender's clock.
    uint8_t channel; ///< 11 to 26.
    Time time;       ///< When it began.
};

/// A test of MACs with nothing above them. Node 0 is the coordinator.
class BareNetworkTest : public NetworkTest
{
  protected:
    /// What one MAC has reported.
    struct Log
    {
        std::vector<Bytes> received;   ///< The payloads.
        std::vector<DropReason> drops; ///< Why frames were given up.
        int duplicates = 0;            ///< The frames that came again.
    };

    /// @return a node's address
    static Eui64 Id(uint32_t node)
    {
        return Eui64::OfNode(node);
    }

    /// Sets defaults with which a node joins on its first beacon, and then needs nothing more.
    static void UsePerfectClocks()
    {
        Set("TschMac::MaxDrift", "0");
        Set("TschMac::KeepAlivePeriod", "0s");
        Set("TschMac::DesyncTimeout", "1000h");
        Set("TschMac::NeighborsToWait", "1");
        Set("TschMac::BeaconPeriod", "1ms");
    }

    /// Makes the nodes, and starts the coordinator's beacons.
    void BuildMacs(const Topology& topology, const std::function<void()>& afterCoordinator = {})
    {
        m_air.clear();
        m_logs.assign(topology.nodes.size(), {});
        m_channel = CreateObject<LinkTableChannel>();
        m_channel->SetLinks(topology.links);
        m_channel->AssignLossStream(0);
        m_nodes.Create(topology.nodes.size());
        for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
        {
            AddMac(i);
            if (i == 0 && afterCoordinator)
            {
                afterCoordinator();
            }
        }
        RunFor(MilliSeconds(1));
        Mac(0)->SetJoinMetric(0);
    }

    /// Runs until a node is synchronised. @return whether it is
    bool Join(uint32_t node)
    {
        return RunUntil([&] { return Mac(node)->GetState() == TschMac::SYNCHRONIZED; });
    }

    /// Makes a star round node 0, lets all join, and stops the beacons.
    void BuildQuietStar(uint32_t leaves)
    {
        BuildQuiet(Topology::Groups(1, leaves));
    }

    /// Lets all of node 0's neighbours join, and stops the beacons.
    void BuildQuiet(const Topology& topology)
    {
        BuildMacs(topology);
        for (uint32_t i = 1; i < m_nodes.GetN(); ++i)
        {
            ASSERT_TRUE(Join(i));
        }
        Mac(0)->SetJoinMetric({});
        RunTo(1);
        m_air.clear();
    }

    /// Runs to the very start of the next slot with that offset in slotframe 0.
    void RunTo(uint16_t slot)
    {
        const Asn next = (Mac(0)->GetAsn() + 1).Next(slot, Mac(0)->GetSlotframeLength());
        RunFor(Mac(0)->GetTimeUntil(next) + MicroSeconds(1));
    }

    /// Runs so many lengths of slotframe 0.
    void RunSlotframes(int64_t count)
    {
        RunFor(Mac(0)->GetSlotDuration() * (count * Mac(0)->GetSlotframeLength()));
    }

    /// Gives two nodes a dedicated cell.
    void AddLink(uint32_t from, uint32_t to, CellId id, uint8_t slotframe = 0)
    {
        Mac(from)->GetSchedule().Add({slotframe, id, CELL_TX, Id(to)});
        Mac(to)->GetSchedule().Add({slotframe, id, CELL_RX, Id(from)});
    }

    /// Queues a frame. @return its id, or 0
    uint32_t Send(uint32_t from, Eui64 to, const Bytes& payload, Traffic traffic = TRAFFIC_DATA)
    {
        QueuedFrame frame;
        frame.destination = to;
        frame.traffic = traffic;
        frame.payload = MakePacket(payload);
        return Mac(from)->Send(frame);
    }

    /// @return the frames of one type that a node has sent
    std::vector<Aired> SentBy(uint32_t node, Frame::Type type = Frame::DATA) const
    {
        std::vector<Aired> frames;
        std::copy_if(m_air.begin(), m_air.end(), std::back_inserter(frames), [=](const Aired& a) {
            return a.sender == node && a.header.type == type;
        });
        return frames;
    }

    /// Makes the links lose all of a node's frames of one type.
    void Lose(uint32_t node, Frame::Type type)
    {
        m_lose = [=](const Aired& frame) {
            return frame.sender == node && frame.header.type == type;
        };
    }

    std::vector<Aired> m_air;                 ///< Every transmission.
    std::vector<Log> m_logs;                  ///< One for each node.
    std::function<bool(const Aired&)> m_lose; ///< If set, which frames nobody hears.

  private:
    void AddMac(uint32_t i)
    {
        auto radio = CreateObject<Radio>();
        auto mac = CreateObject<TschMac>();
        mac->Setup(radio, Id(i), i == 0);
        mac->AssignStreams(1 + i);
        auto device = CreateObject<TschNetDevice>();
        m_nodes.Get(i)->AddDevice(device);
        device->Setup(mac, radio, m_channel);
        Listen<const AirFrame&>(mac, "AirTx", [this, i](const AirFrame& frame) {
            m_air.push_back({i, frame.header, frame.asn, frame.channel, Simulator::Now()});
            SetHeard(i, !m_lose || !m_lose(m_air.back()));
        });
        Listen<const RxReport&>(mac, "Rx", [this, i](const RxReport& report) {
            if (report.payload)
            {
                m_logs[i].received.push_back(CopyBytes(*report.payload));
            }
        });
        Listen<Ptr<const Packet>, DropReason>(mac,
                                              "Drop",
                                              [this, i](const Ptr<const Packet>&, DropReason why) {
                                                  m_logs[i].drops.push_back(why);
                                              });
        Listen<Eui64>(mac, "Duplicate", [this, i](Eui64) { ++m_logs[i].duplicates; });
    }

    void SetHeard(uint32_t sender, bool heard)
    {
        for (uint32_t other = 0; other < m_nodes.GetN(); ++other)
        {
            if (other != sender)
            {
                m_channel->SetLinkUp(*FindTschDevice(m_nodes.Get(sender))->GetRadio(),
                                     *FindTschDevice(m_nodes.Get(other))->GetRadio(),
                                     heard);
            }
        }
    }

    Ptr<LinkTableChannel> m_channel;
};

} // namespace ns3::sixtisch::test

#endif
