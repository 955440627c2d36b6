// SPDX-License-Identifier: GPL-2.0-only

#ifndef SIXTISCH_RADIO_PHY_H
#define SIXTISCH_RADIO_PHY_H

#include "sixtisch-compat.h"
#include "sixtisch-radio.h"

#include "ns3/spectrum-signal-parameters.h"
#include "ns3/spectrum-value.h"

namespace ns3::sixtisch
{

/// ns-3's LrWpanPhy, whose Radio sees each signal first. Internal to the module.
class RadioPhy : public compat::wpan::LrWpanPhy
{
  public:
    /// Belongs to `radio`, and reports to it.
    explicit RadioPhy(Radio* radio)
        : m_radio(radio)
    {
    }

    /// Routes the PHY's indications to the radio.
    void Connect()
    {
        SetPdDataIndicationCallback(compat::MakePhyReceiver(this));
        SetPdDataConfirmCallback(MakeCallback(&RadioPhy::OnSent, this));
        TraceConnectWithoutContext("PhyRxBegin", MakeCallback(&RadioPhy::OnBegin, this));
    }

    /// @return the radio
    Radio& GetRadio() const
    {
        return *m_radio;
    }

    void StartRx(Ptr<SpectrumSignalParameters> signal) override
    {
        m_radio->OnSpectrumSignal(signal);
    }

    /// Lets a signal into the PHY.
    void Admit(Ptr<SpectrumSignalParameters> signal)
    {
        LrWpanPhy::StartRx(signal);
    }

    /// Lets a signal into the PHY. @return whether it is a frame that the PHY begins to receive
    bool Offer(const Ptr<SpectrumSignalParameters>& signal)
    {
        m_began = false;
        Admit(signal);
        return m_began;
    }

    /// Makes the PHY count the errors so far. It does when a signal starts, but not when one ends.
    void CountErrors()
    {
        auto nothing = Create<SpectrumSignalParameters>();
        nothing->psd = Create<SpectrumValue>(GetRxSpectrumModel());
        Admit(nothing);
    }

    /// PD-DATA.indication.
    void OnPhyFrame(const Ptr<Packet>& psdu)
    {
        m_radio->OnPhyFrame(psdu);
    }

  private:
    void OnSent(compat::PhyStatus status)
    {
        if (status == compat::wpan::IEEE_802_15_4_PHY_SUCCESS)
        {
            m_radio->OnPhySent();
        }
    }

    void OnBegin(Ptr<const Packet> /* psdu */)
    {
        m_began = true;
    }

    Radio* m_radio;
    bool m_began = false;
};

} // namespace ns3::sixtisch

#endif
