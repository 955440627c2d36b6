// SPDX-License-Identifier: GPL-2.0-only

// The schedule, the queue and the slot clock.

#include "tsch-clock.h"
#include "tsch-queue.h"

#include <gtest/gtest.h>

#include <random>

namespace ns3::sixtisch::test::tsch_schedule
{

constexpr Eui64 PARENT = Eui64::OfNode(0);
constexpr Eui64 CHILD = Eui64::OfNode(2);

void
ExpectAsBruteForce(const Schedule& schedule, Asn from)
{
    const auto cells = schedule.Find();
    int64_t count = 0;
    Asn next = NEVER;
    for (Asn asn = from; asn < from + 220; asn = asn + 1)
    {
        ASSERT_EQ(schedule.CountRxSlots(from, asn), count) << schedule;
        int lowest = -1;
        bool active = false;
        for (const Cell& cell : cells)
        {
            const bool here = asn.Get() % schedule.GetLength(cell.slotframe) == cell.id.slot;
            active = active || here;
            if (here && cell.Has(CELL_RX) && (lowest < 0 || cell.slotframe < lowest))
            {
                lowest = cell.slotframe;
            }
        }
        const Cell* chosen = schedule.GetRxCell(asn);
        ASSERT_EQ(chosen ? chosen->slotframe : -1, lowest) << schedule;
        ASSERT_EQ(schedule.IsActive(asn), active) << schedule;
        count += chosen ? 1 : 0;
        next = chosen ? std::min(next, asn) : next;
    }
    EXPECT_EQ(schedule.GetNextRx(from), next) << schedule;
}

TEST(TschSchedule, AgreesWithBruteForce)
{
    std::seed_seq seed{1};
    std::mt19937 random(seed);
    auto below = [&](size_t limit) { return static_cast<uint16_t>(random() % limit); };
    for (const auto& lengths : std::vector<std::vector<uint16_t>>{{1},
                                                                  {101},
                                                                  {7, 7, 7},
                                                                  {7, 11, 101},
                                                                  {4, 8, 16},
                                                                  {5, 5, 3}})
    {
        Schedule schedule;
        for (size_t i = lengths.size(); i-- > 0;)
        {
            schedule.AddSlotframe(i, lengths[i]);
        }
        for (int step = 0; step < 20; ++step)
        {
            const auto cells = schedule.Find();
            const auto handle = static_cast<uint8_t>(below(lengths.size()));
            if (!cells.empty() && below(3) == 0)
            {
                EXPECT_TRUE(schedule.Remove(cells[below(cells.size())]));
            }
            else
            {
                schedule.Add(
                    {handle, {below(lengths[handle]), 0}, static_cast<uint8_t>(1 + below(3))});
            }
            ExpectAsBruteForce(schedule, Asn((int64_t{below(2)} << 39) + below(1000)));
        }
        schedule.RemoveSlotframe(0);
        ExpectAsBruteForce(schedule, Asn(0));
    }
}

TEST(TschSchedule, RemovesJustTheCellNamed)
{
    Schedule schedule;
    schedule.AddSlotframe(1, 10);
    schedule.Add({1, {3, 4}, CELL_TX | CELL_RX, PARENT});
    EXPECT_EQ(schedule.Find().size(), 1U);
    EXPECT_FALSE(schedule.Remove({0, {3, 4}, CELL_TX | CELL_RX, PARENT}));
    EXPECT_FALSE(schedule.Remove({1, {3, 5}, CELL_TX | CELL_RX, PARENT}));
    EXPECT_FALSE(schedule.Remove({1, {3, 4}, CELL_TX, PARENT}));
    EXPECT_FALSE(schedule.Remove({1, {3, 4}, CELL_TX | CELL_RX, CHILD}));
    EXPECT_TRUE(schedule.Remove(schedule.GetSlotframes()[0].tx[0]));
    EXPECT_FALSE(schedule.IsSlotUsed(3, 10));
}

TEST(TschSchedule, RefusesImpossibleCells)
{
    Schedule schedule;
    EXPECT_THROW(schedule.AddSlotframe(0, 0), std::invalid_argument);
    schedule.AddSlotframe(0, 10);
    EXPECT_THROW(schedule.Add({0, {10, 0}, CELL_TX}), std::invalid_argument);
    EXPECT_THROW(schedule.Add({1, {0, 0}, CELL_TX}), std::invalid_argument);
    EXPECT_THROW(schedule.Add({0, {0, 0}, CELL_SHARED}), std::invalid_argument);
    EXPECT_TRUE(schedule.Find().empty());
}

QueuedFrame
MakeFrame(uint32_t id, Eui64 destination, Traffic traffic = TRAFFIC_DATA, Asn deadline = NEVER)
{
    QueuedFrame frame;
    frame.id = frame.datagram = id;
    frame.destination = destination;
    frame.traffic = traffic;
    frame.deadline = deadline;
    return frame;
}

std::string
Order(const FrameQueue& queue)
{
    std::string ids;
    for (const QueuedFrame& frame : queue.GetFrames())
    {
        ids += std::to_string(frame.id);
    }
    return ids;
}

TEST(TschQueue, OrdersByKindAndDeadline)
{
    auto order = [](bool controlFirst, bool deadlineFirst) {
        FrameQueue queue;
        for (const QueuedFrame& frame : {MakeFrame(1, PARENT),
                                         MakeFrame(2, PARENT, TRAFFIC_DATA, Asn(50)),
                                         MakeFrame(3, PARENT, TRAFFIC_SIXP),
                                         MakeFrame(4, PARENT, TRAFFIC_DATA, Asn(20)),
                                         MakeFrame(5, PARENT, TRAFFIC_KEEP_ALIVE),
                                         MakeFrame(6, PARENT, TRAFFIC_DATA, Asn(20))})
        {
            queue.Insert(frame, controlFirst, deadlineFirst);
        }
        return Order(queue);
    };
    EXPECT_EQ(order(false, false), "123456");
    EXPECT_EQ(order(true, false), "351246");
    EXPECT_EQ(order(false, true), "462135");
    EXPECT_EQ(order(true, true), "354621");
}

TEST(TschQueue, NothingOvertakesARetryToTheSameNeighbor)
{
    // The receiver remembers only a few frames, so an overtaken retry could be delivered twice.
    FrameQueue queue;
    queue.Insert(MakeFrame(1, BROADCAST, TRAFFIC_BROADCAST), true, true);
    queue.Insert(MakeFrame(2, PARENT), true, true);
    queue.Find(2)->attempts = 1;
    queue.Insert(MakeFrame(3, PARENT, TRAFFIC_DATA, Asn(5)), true, true);
    queue.Insert(MakeFrame(4, PARENT, TRAFFIC_SIXP), true, true);
    queue.Insert(MakeFrame(5, CHILD, TRAFFIC_SIXP), true, true);
    EXPECT_EQ(Order(queue), "51243");
}

TEST(TschQueue, VictimIsTheLastDataNotYetSent)
{
    FrameQueue queue;
    for (uint32_t id : {1, 2, 3})
    {
        queue.Insert(MakeFrame(id, PARENT, id == 3 ? TRAFFIC_SIXP : TRAFFIC_DATA), false, false);
    }
    for (uint32_t id : {2, 1})
    {
        ASSERT_EQ(queue.GetVictim(), id);
        queue.Find(id)->attempts = 1;
    }
    EXPECT_EQ(queue.GetVictim(), 0U);
}

TEST(TschQueue, AFrameUsesOnlyTheBestKindOfCell)
{
    Schedule schedule;
    schedule.AddSlotframe(0, 10);
    FrameQueue queue;
    queue.Insert(MakeFrame(1, PARENT), true, false);
    schedule.Add({0, {0, 0}, CELL_TX, CHILD});
    schedule.Add({0, {0, 0}, CELL_TX, PARENT, TRAFFIC_SIXP});
    EXPECT_EQ(queue.GetNextChance(schedule, Asn(100)), NEVER);

    // From the worst kind to the best, each later than the one before.
    const std::vector<Cell> cells{{0, {1, 0}, CELL_TX, BROADCAST, TRAFFIC_ALL, true},
                                  {0, {2, 0}, CELL_TX, BROADCAST, TRAFFIC_ALL, false},
                                  {0, {3, 0}, CELL_TX, PARENT, TRAFFIC_ALL, true},
                                  {0, {4, 0}, CELL_TX, PARENT, TRAFFIC_ALL, false}};
    for (const Cell& best : cells)
    {
        schedule.Add(best);
        EXPECT_EQ(queue.GetNextChance(schedule, Asn(100)), Asn(100 + best.id.slot));
        for (const Cell& cell : schedule.Find())
        {
            EXPECT_EQ(FrameQueue::MayUse(*queue.Find(1), cell, schedule), cell.id == best.id);
        }
    }
    queue.Find(1)->viaFallback = true;
    EXPECT_EQ(queue.GetNextChance(schedule, Asn(104)), Asn(113));
}

TEST(TschClock, SlotsAndTimesAgreeUnderDrift)
{
    SlotClock clock;
    clock.SetRate(MilliSeconds(10), 40);
    clock.Align(Asn(1000), Seconds(50));
    EXPECT_NEAR(clock.GetStart(Asn(11000)).GetSeconds(), 150.004, 2e-9);
    for (int64_t slot = 0; slot < 100000000; slot += 999983)
    {
        EXPECT_EQ(clock.GetAsn(clock.GetStart(Asn(slot))), Asn(slot));
        EXPECT_EQ(clock.GetAsn(clock.GetStart(Asn(slot)) - TimeStep(1)), Asn(slot - 1));
    }
}

} // namespace ns3::sixtisch::test::tsch_schedule
