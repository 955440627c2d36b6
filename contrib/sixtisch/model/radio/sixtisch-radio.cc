// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-radio.h"

#include "sixtisch-radio-phy.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/lr-wpan-error-model.h"
#include "ns3/mobility-model.h"
#include "ns3/net-device.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/spectrum-channel.h"

#include <algorithm>

namespace ns3::sixtisch
{

NS_LOG_COMPONENT_DEFINE("SixtischRadio");
NS_OBJECT_ENSURE_REGISTERED(Radio);

namespace wpan = compat::wpan;

TypeId
Radio::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::sixtisch::Radio")
            .SetParent<Object>()
            .SetGroupName("Sixtisch")
            .AddConstructor<Radio>()
            .AddAttribute("SkipIdleListens",
                          "On a link table, count idle listens by arithmetic and leave the PHY "
                          "parked in RX_ON. Results are the same without, but the PHY's state and "
                          "channel then follow every slot.",
                          TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                          BooleanValue(true),
                          MakeBooleanAccessor(&Radio::m_skipIdleListens),
                          MakeBooleanChecker())
            .AddAttribute("Phy",
                          "The LrWpanPhy.",
                          TypeId::ATTR_GET,
                          PointerValue(),
                          MakePointerAccessor(&Radio::GetPhy),
                          MakePointerChecker<SpectrumPhy>());
    return tid;
}

Radio::Radio()
    : m_phy(CreateObject<RadioPhy>(this))
{
    m_phy->Connect();
}

Radio::~Radio() = default;

void
Radio::Attach(Ptr<SpectrumChannel> channel, Ptr<NetDevice> device)
{
    m_medium = channel;
    m_nodeId = device->GetNode()->GetId();
    m_phy->SetDevice(device);
    m_phy->SetChannel(channel);
    channel->AddRx(m_phy);
    if (!m_onLinkTable)
    {
        m_phy->SetErrorModel(CreateObject<wpan::LrWpanErrorModel>());
    }
}

Ptr<SpectrumPhy>
Radio::GetPhy() const
{
    return m_phy;
}

Ptr<SpectrumChannel>
Radio::GetChannel() const
{
    return m_medium;
}

int64_t
Radio::AssignStreams(int64_t stream)
{
    return m_phy->AssignStreams(stream);
}

Time
Radio::GetAirTime(uint32_t size)
{
    constexpr uint32_t PHY_HEADER = 6;
    constexpr uint64_t MICROSECONDS_A_BYTE = 32;
    return MicroSeconds((PHY_HEADER + size) * MICROSECONDS_A_BYTE);
}

void
Radio::DoInitialize()
{
    if (!m_onLinkTable)
    {
        auto mobility = m_phy->GetDevice()->GetNode()->GetObject<MobilityModel>();
        // Without a position, a spectrum channel would silently apply no loss at all.
        NS_ABORT_MSG_UNLESS(mobility,
                            "node " << m_nodeId
                                    << " is on a spectrum channel, and has no MobilityModel");
        m_phy->SetMobility(mobility);
    }
    if (SkipsIdleListens())
    {
        m_phy->PlmeSetTRXStateRequest(wpan::IEEE_802_15_4_PHY_RX_ON);
    }
    Object::DoInitialize();
}

void
Radio::DoDispose()
{
    m_close.Cancel();
    m_phy->Dispose();
    m_medium = nullptr;
    m_signals.clear();
    Object::DoDispose();
}

void
Radio::Tune(uint8_t channel)
{
    m_close.Cancel();
    m_phy->PlmeSetTRXStateRequest(wpan::IEEE_802_15_4_PHY_FORCE_TRX_OFF);
    compat::SetPhyChannel(*m_phy, channel);
}

void
Radio::Listen(uint8_t channel, Time from, Time until)
{
    m_channel = channel;
    m_from = from;
    m_until = until;
    m_listening = true;
    m_scanning = false;
    m_spoiled = true;
    if (SkipsIdleListens())
    {
        return;
    }

    Time now = Simulator::Now();
    Tune(channel);
    m_phy->PlmeSetTRXStateRequest(wpan::IEEE_802_15_4_PHY_RX_ON);
    if (until != Time::Max())
    {
        m_close = Simulator::Schedule(until - now + TimeStep(1), &Radio::CloseWindow, this);
    }
    // Tuning made the PHY forget what is on the air.
    for (const Signal& signal : m_signals)
    {
        if (signal.end > now)
        {
            auto rest = Create<SpectrumSignalParameters>();
            rest->psd = signal.parameters->psd;
            rest->duration = signal.end - now;
            m_phy->Admit(rest);
        }
    }
}

void
Radio::Scan(uint8_t channel)
{
    const Time now = Simulator::Now();
    if (now <= m_busyUntil)
    {
        // A scan starts at any moment, and the PHY must not be turned on before its frame has
        // ended.
        Sleep();
        m_close = Simulator::Schedule(m_busyUntil - now + TimeStep(1), &Radio::Scan, this, channel);
        return;
    }
    // The PHY needs its turnaround time.
    Listen(channel, now + MicroSeconds(193), Time::Max());
    m_scanning = true;
}

void
Radio::CloseWindow()
{
    Time now = Simulator::Now();
    if (m_busyUntil >= now)
    {
        m_close = Simulator::Schedule(m_busyUntil - now + TimeStep(1), &Radio::CloseWindow, this);
    }
    else
    {
        Sleep();
    }
}

void
Radio::Sleep()
{
    m_listening = false;
    m_spoiled = true;
    m_close.Cancel();
    if (!SkipsIdleListens())
    {
        m_phy->PlmeSetTRXStateRequest(wpan::IEEE_802_15_4_PHY_FORCE_TRX_OFF);
    }
}

void
Radio::Transmit(const Ptr<Packet>& psdu, uint8_t channel)
{
    NS_LOG_LOGIC("sends " << psdu->GetSize() << " bytes on channel " << +channel);
    m_channel = channel;
    m_listening = false;
    m_spoiled = true;
    m_busyUntil = Simulator::Now() + GetAirTime(psdu->GetSize());
    // From off, the PHY needs no turnaround: the slot's timing has left room for it.
    if (SkipsIdleListens())
    {
        m_phy->PlmeSetTRXStateRequest(wpan::IEEE_802_15_4_PHY_FORCE_TRX_OFF);
    }
    else
    {
        Tune(channel);
    }
    m_phy->PlmeSetTRXStateRequest(wpan::IEEE_802_15_4_PHY_TX_ON);
    m_phy->PdDataRequest(psdu->GetSize(), psdu);
}

void
Radio::OnPhySent()
{
    m_phy->PlmeSetTRXStateRequest(SkipsIdleListens() ? wpan::IEEE_802_15_4_PHY_RX_ON
                                                     : wpan::IEEE_802_15_4_PHY_TRX_OFF);
}

bool
Radio::IsListening(uint8_t channel, Time now)
{
    if (SkipsIdleListens())
    {
        m_catchUp(now);
    }
    return m_listening && channel == m_channel && now >= m_from && now <= m_until &&
           now > m_busyUntil;
}

void
Radio::Lock(const Ptr<SpectrumSignalParameters>& signal, Time now)
{
    m_busyUntil = now + signal->duration;
    m_spoiled = false;
    m_listening = m_scanning;
    Simulator::ScheduleWithContext(m_nodeId, Time(), &RadioPhy::Admit, PeekPointer(m_phy), signal);
}

void
Radio::OnSpectrumSignal(const Ptr<SpectrumSignalParameters>& signal)
{
    Time now = Simulator::Now();
    m_signals.erase(std::remove_if(m_signals.begin(),
                                   m_signals.end(),
                                   [now](const Signal& old) { return old.end <= now; }),
                    m_signals.end());
    m_signals.push_back({signal, now + signal->duration});
    if (!m_listening)
    {
        return;
    }
    // The PHY must not begin a frame while it holds another, even one that the radio has left.
    bool began = false;
    if (now < m_from || now > m_until || now <= m_busyUntil)
    {
        m_phy->Admit(Create<SpectrumSignalParameters>(*signal)); // As mere energy.
    }
    else if (m_phy->Offer(signal))
    {
        m_busyUntil = now + signal->duration;
        m_spoiled = false;
        began = true;
    }
    // Interference that ends before the frame does would be forgotten.
    for (const Signal& other : m_signals)
    {
        const bool overlapsFromNow = began != (other.parameters == signal);
        if (overlapsFromNow && other.end > now && other.end <= m_busyUntil)
        {
            Simulator::Schedule(other.end - now - TimeStep(1), &RadioPhy::CountErrors, m_phy);
        }
    }
}

void
Radio::OnPhyFrame(const Ptr<Packet>& psdu)
{
    if (m_spoiled)
    {
        return;
    }
    m_listening = m_scanning;
    m_receiver(psdu, Simulator::Now() - GetAirTime(psdu->GetSize()));
}

} // namespace ns3::sixtisch
