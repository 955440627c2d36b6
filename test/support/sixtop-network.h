// SPDX-License-Identifier: GPL-2.0-only

#ifndef SIXTOP_NETWORK_H
#define SIXTOP_NETWORK_H

#include "bare-network.h"

#include <deque>

namespace ns3::sixtisch::test
{

/// A scheduling function that does as it is told, and keeps what it hears.
struct ScriptedSf : SixtopUser
{
    uint8_t GetSfid() const override
    {
        return sfid;
    }

    uint8_t GetSlotframe(const SixpMessage& /* request */) const override
    {
        return 2;
    }

    bool IsThreeStep(const SixpMessage& request) const override
    {
        return request.metadata == 3;
    }

    CellList ProposeCells(Eui64 /* neighbor */, const SixpMessage& /* request */) override
    {
        const auto free = sixtop->GetFreeSlots(2);
        return {{free.at(0), 3}, {free.at(1), 3}, {free.at(2), 3}};
    }

    CellList SelectCells(Eui64 /* neighbor */,
                         const SixpMessage& /* request */,
                         const CellList& usable) override
    {
        return usable;
    }

    std::vector<uint8_t> OnSignal(Eui64 /* neighbor */, const SixpMessage& request) override
    {
        return {request.payload.rbegin(), request.payload.rend()};
    }

    void OnTransactionEnd(const SixpTransaction& transaction) override
    {
        (transaction.initiator ? asked : answered).push_back(transaction);
    }

    void OnInconsistency(Eui64 neighbor) override
    {
        ++inconsistencies;
        if (clears)
        {
            sixtop->Clear(neighbor);
        }
    }

    Ptr<Sixtop> sixtop;                    ///< The sublayer below.
    uint8_t sfid = 0xf0;                   ///< Its identifier.
    bool clears = false;                   ///< Whether it meets an inconsistency with CLEAR.
    std::vector<SixpTransaction> asked;    ///< The ended transactions that it began.
    std::vector<SixpTransaction> answered; ///< Those that a neighbour began.
    int inconsistencies = 0;               ///< How many were reported.
};

/**
 * A test of 6top in a star. Nodes 0 to 2 have a ScriptedSf; node 3 speaks in raw frames.
 * Node n listens in slot 90 + n.
 */
class SixtopNetworkTest : public BareNetworkTest
{
  protected:
    static constexpr uint32_t RAW = 3; ///< The node without 6top.

    ~SixtopNetworkTest() override
    {
        Reset(); // Before the functions go.
    }

    /// Makes the network.
    void BuildSixtop()
    {
        UsePerfectClocks();
        BuildQuietStar(RAW);
        m_sf.assign(RAW, {});
        for (uint32_t node = 0; node <= RAW; ++node)
        {
            AddCells(node);
            if (node != RAW)
            {
                m_sf[node].sixtop = CreateObject<Sixtop>();
                m_sf[node].sixtop->Setup(Mac(node), &m_sf[node]);
                m_nodes.Get(node)->AggregateObject(m_sf[node].sixtop);
            }
        }
    }

    /// Power-cycles a leaf, and lets it join again.
    void Reboot(uint32_t node)
    {
        Mac(node)->SetPower(false);
        Mac(node)->SetPower(true);
        Mac(0)->SetJoinMetric(0);
        ASSERT_TRUE(Join(node));
        Mac(0)->SetJoinMetric({});
        AddCells(node);
    }

    /// @return a request about the initiator's TX cells
    static SixpMessage Make(SixpCommand command,
                            uint16_t count = 0,
                            CellList cells = {},
                            CellList relocate = {})
    {
        SixpMessage request;
        request.command = command;
        request.cellOptions = CELL_TX;
        request.numCells = count;
        request.cells = std::move(cells);
        request.relocate = std::move(relocate);
        return request;
    }

    /// @return the request, marked so that the functions take three steps
    static SixpMessage ThreeStep(SixpMessage request)
    {
        request.metadata = 3;
        return request;
    }

    /// Starts a transaction.
    void Start(uint32_t from, uint32_t to, const SixpMessage& request)
    {
        ASSERT_TRUE(m_sf[from].sixtop->Request(Id(to), request));
    }

    /// Runs for longer than any retries take, but not as long as the 6P timeout.
    void Settle()
    {
        RunSlotframes(100);
    }

    /// Runs a whole transaction. @return it, as the initiator saw it
    SixpTransaction Ask(uint32_t from, uint32_t to, const SixpMessage& request)
    {
        const size_t before = m_sf[from].asked.size();
        Start(from, to, request);
        Settle();
        return m_sf[from].asked.at(before);
    }

    /// Sends bytes from the raw node to node 0. @return the messages that came meanwhile
    std::vector<Bytes> Say(const Bytes& message)
    {
        m_logs[RAW].received.clear();
        Send(RAW, Id(0), message, TRAFFIC_SIXP);
        Settle();
        return m_logs[RAW].received;
    }

    /// @return a node's negotiated cells with a neighbour
    CellList Held(uint32_t node, uint32_t neighbor, uint8_t options = 0) const
    {
        return m_sf[node].sixtop->GetCells(Id(neighbor), options, 2);
    }

    /// Expects these to be the cells in which one node sends to another, at both ends.
    void ExpectLink(uint32_t from, uint32_t to, const CellList& cells) const
    {
        EXPECT_EQ(Held(from, to, CELL_TX), cells);
        EXPECT_EQ(Held(to, from, CELL_RX), cells);
    }

    std::deque<ScriptedSf> m_sf; ///< By node.

  private:
    void AddCells(uint32_t node)
    {
        Schedule& schedule = Mac(node)->GetSchedule();
        schedule.AddSlotframe(1, 101);
        schedule.AddSlotframe(2, 101);
        for (uint32_t other = 0; other <= RAW; ++other)
        {
            const CellId id{static_cast<uint16_t>(90 + other), 0};
            schedule.Add(
                other == node
                    ? Cell{1, id, CELL_RX}
                    : Cell{1, id, CELL_TX | CELL_SHARED, Id(other), TRAFFIC_UNICAST, true});
        }
    }
};

} // namespace ns3::sixtisch::test

#endif
