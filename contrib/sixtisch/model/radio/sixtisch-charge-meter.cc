// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-charge-meter.h"

#include "ns3/double.h"

namespace ns3::sixtisch
{

NS_OBJECT_ENSURE_REGISTERED(ChargeMeter);

TypeId
ChargeMeter::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::sixtisch::ChargeMeter")
            .SetParent<Object>()
            .SetGroupName("Sixtisch")
            .AddConstructor<ChargeMeter>()
            .AddAttribute("Sleep",
                          "Charge of a slot asleep, in microcoulombs.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&ChargeMeter::m_sleep),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("IdleListen",
                          "Charge of a slot that listens in vain or scans, in microcoulombs.",
                          DoubleValue(6.4),
                          MakeDoubleAccessor(&ChargeMeter::m_idleListen),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("TxAck",
                          "Charge of a slot that sends and listens for the ACK, in microcoulombs.",
                          DoubleValue(54.5),
                          MakeDoubleAccessor(&ChargeMeter::m_txAck),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("Tx",
                          "Charge of a slot that sends a broadcast, in microcoulombs.",
                          DoubleValue(49.5),
                          MakeDoubleAccessor(&ChargeMeter::m_tx),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("RxAck",
                          "Charge of a slot that receives and acknowledges, in microcoulombs.",
                          DoubleValue(32.6),
                          MakeDoubleAccessor(&ChargeMeter::m_rxAck),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("Rx",
                          "Charge of a slot that only receives, in microcoulombs.",
                          DoubleValue(22.6),
                          MakeDoubleAccessor(&ChargeMeter::m_rx),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("BatteryCapacity",
                          "The capacity that lifetimes are worked out from, in mAh.",
                          DoubleValue(2821.5),
                          MakeDoubleAccessor(&ChargeMeter::m_capacity),
                          MakeDoubleChecker<double>(0));
    return tid;
}

double
ChargeMeter::GetCharge() const
{
    const std::array<double, 6> prices{m_sleep, m_idleListen, m_txAck, m_tx, m_rxAck, m_rx};
    double charge = 0;
    for (size_t i = 0; i < prices.size(); ++i)
    {
        charge += prices[i] * static_cast<double>(m_slots[i]);
    }
    return charge;
}

double
ChargeMeter::GetLifetimeYears(double microamperes) const
{
    return m_capacity * 1000 / microamperes / (24 * 365);
}

} // namespace ns3::sixtisch
