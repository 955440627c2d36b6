// SPDX-License-Identifier: GPL-2.0-only

// The floor under sixtisch-sim: ns-3's LrWpanPhy alone, with no stack above it.
//
// It sends as many unicast frames, ACKs and broadcasts as the paper's scenario does under MSF, over
// the same links. Like the module it plays no idle listen, and its channel visits neighbours only.
// A radio is tuned and turned on for each frame that it sends or receives, as a MAC must do.

#include "ns3/command-line.h"
#include "ns3/net-device.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"
#include "ns3/sixtisch-compat.h"
#include "ns3/sixtisch-topology.h"
#include "ns3/spectrum-channel.h"
#include "ns3/spectrum-signal-parameters.h"

#include <iostream>

using namespace ns3;
using namespace ns3::sixtisch;
namespace wpan = compat::wpan;

namespace
{

/// Hands a signal to the radios that have been told to listen.
class ListenersChannel : public SpectrumChannel
{
  public:
    void StartTx(Ptr<SpectrumSignalParameters> signal) override
    {
        for (const auto& phy : listeners)
        {
            phy->StartRx(signal);
        }
    }

    void AddRx(Ptr<SpectrumPhy> /* phy */) override
    {
    }

    void RemoveRx(Ptr<SpectrumPhy> /* phy */) SIXTISCH_REMOVE_RX_OVERRIDE
    {
    }

    std::size_t GetNDevices() const override
    {
        return 0;
    }

    Ptr<NetDevice> GetDevice(std::size_t /* i */) const override
    {
        return nullptr;
    }

    std::vector<Ptr<wpan::LrWpanPhy>> listeners;
};

class Floor
{
  public:
    Floor(uint32_t unicasts, uint32_t broadcasts)
        : m_unicasts(unicasts),
          m_frames(unicasts + broadcasts)
    {
        const Topology topology = Topology::Groups(5, 3);
        m_neighbors.resize(topology.nodes.size());
        for (const LinkSample& link : topology.links)
        {
            m_neighbors[link.source].push_back(link.destination);
        }
        for (size_t i = 0; i < topology.nodes.size(); ++i)
        {
            m_phys.push_back(CreateObject<wpan::LrWpanPhy>());
            m_phys.back()->SetChannel(m_channel);
            m_phys.back()->SetPdDataIndicationCallback(compat::MakePhyReceiver(this));
        }
    }

    void OnPhyFrame(const Ptr<Packet>& /* psdu */)
    {
        ++received;
    }

    void StartSlot(uint32_t frame)
    {
        const uint32_t sender = frame % m_phys.size();
        const bool unicast = frame < m_unicasts;
        const uint32_t peer = m_neighbors[sender].front();
        m_tunedTo = FIRST_CHANNEL + (frame / m_phys.size() + frame * 7) % NUM_CHANNELS;
        m_channel->listeners.clear();
        for (uint32_t neighbor : m_neighbors[sender])
        {
            if (!unicast || neighbor == peer)
            {
                Listen(neighbor);
            }
        }
        Simulator::Schedule(MicroSeconds(2120), &Floor::Send, this, sender, 90);
        if (unicast)
        {
            Simulator::Schedule(MicroSeconds(5400), &Floor::AwaitAck, this, sender);
            Simulator::Schedule(MicroSeconds(6200), &Floor::Send, this, peer, 27);
        }
        if (frame + 1 < m_frames)
        {
            Simulator::Schedule(MilliSeconds(10), &Floor::StartSlot, this, frame + 1);
        }
    }

    uint64_t sent = 0;
    uint64_t received = 0;

  private:
    void Turn(uint32_t node, compat::PhyStatus state)
    {
        m_phys[node]->PlmeSetTRXStateRequest(wpan::IEEE_802_15_4_PHY_FORCE_TRX_OFF);
        compat::SetPhyChannel(*m_phys[node], m_tunedTo);
        m_phys[node]->PlmeSetTRXStateRequest(state);
    }

    void Listen(uint32_t node)
    {
        Turn(node, wpan::IEEE_802_15_4_PHY_RX_ON);
        m_channel->listeners.push_back(m_phys[node]);
    }

    void AwaitAck(uint32_t node)
    {
        m_channel->listeners.clear();
        Listen(node);
    }

    void Send(uint32_t node, uint32_t size)
    {
        Turn(node, wpan::IEEE_802_15_4_PHY_TX_ON);
        m_phys[node]->PdDataRequest(size, Create<Packet>(size));
        ++sent;
    }

    uint32_t m_unicasts;
    uint32_t m_frames;
    uint8_t m_tunedTo = FIRST_CHANNEL;
    Ptr<ListenersChannel> m_channel = CreateObject<ListenersChannel>();
    std::vector<Ptr<wpan::LrWpanPhy>> m_phys;
    std::vector<std::vector<uint32_t>> m_neighbors;
};

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t unicasts = 27000;
    uint32_t broadcasts = 13000;
    CommandLine commandLine;
    commandLine.AddValue("unicasts", "Frames that get an ACK", unicasts);
    commandLine.AddValue("broadcasts", "Frames to all neighbours", broadcasts);
    commandLine.Parse(argc, argv);

    Floor floor(unicasts, broadcasts);
    Simulator::ScheduleNow(&Floor::StartSlot, &floor, 0);
    Simulator::Run();
    Simulator::Destroy();
    std::cout << floor.sent << " frames sent, " << floor.received << " received\n";
    // A floor that receives nothing would be a false one.
    return floor.received >= floor.sent ? 0 : 1;
}
