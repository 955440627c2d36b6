// SPDX-License-Identifier: GPL-2.0-only

#ifndef SIXTISCH_BDPC_H
#define SIXTISCH_BDPC_H

#include "sixtisch-msf.h"

namespace ns3::sixtisch
{

/// Algorithm 1 of the BDPC paper: the share of one child's packets that are set to be late.
class LatePaqs
{
  public:
    /// Counts a packet with `timeLeft` slots to its deadline, at a node `d2r` slots from the root.
    void Count(int64_t timeLeft, int64_t d2r)
    {
        ++(timeLeft >= 0 && timeLeft >= d2r ? m_inTime : m_delayed);
    }

    /// Adds the packets that another has counted.
    LatePaqs& operator+=(const LatePaqs& other)
    {
        m_inTime += other.m_inTime;
        m_delayed += other.m_delayed;
        return *this;
    }

    /// @return latePaqs, which is not a number before the first packet
    double Get() const
    {
        return static_cast<double>(m_delayed) / static_cast<double>(m_delayed + m_inTime);
    }

  private:
    uint64_t m_inTime = 0;
    uint64_t m_delayed = 0;
};

/**
 * Bounded Delay Packet Control (Aimaretto and Dujovne, arXiv:2207.07774). A parent adds an RX cell
 * from a child whose packets are set to miss their deadline, and deletes one where hardly any are.
 * MSF goes on in the child, and counts those cells as its own.
 */
class Bdpc : public Msf
{
  public:
    /// The signature of the LatePaqs trace source.
    using LatePaqsCallback = void (*)(Eui64 child, double latePaqs);

    /// @return the TypeId
    static TypeId GetTypeId();

    /// Algorithm 2. @return the cells to add to a link: 1, 0 or -1
    static int Decide(double latePaqs, double sfMax, double sfMin);

  protected:
    void CheckAttributes() const override;
    void OnDesynchronized() override;
    void OnPacketReceived(const PacketReport& report) override;
    CellList SelectCells(Eui64 neighbor,
                         const SixpMessage& request,
                         const CellList& usable) override;

  private:
    bool HasSlotsToSpare() const;

    double m_sfMax = 0;
    double m_sfMin = 0;
    double m_reserve = 0;
    boost::container::flat_map<Eui64, LatePaqs> m_children;
    TracedCallback<Eui64, double> m_latePaqsTrace;
};

} // namespace ns3::sixtisch

#endif
