// SPDX-License-Identifier: GPL-2.0-only

#ifndef SIXTISCH_RADIO_PHY_H
#define SIXTISCH_RADIO_PHY_H

#include "sixtisch-compat.h"
#include "sixtisch-radio.h"

#include "ns3/spectrum-signal-parameters.h"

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

    Radio* m_radio;
};

} // namespace ns3::sixtisch

#endif
