// SPDX-License-Identifier: GPL-2.0-only

// One run of one scenario, from the command line to a result folder. Try --help.

#include "sixtisch-sim-options.h"

#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/global-value.h"
#include "ns3/simulator.h"
#include "ns3/sixtisch-helper.h"
#include "ns3/sixtisch-output.h"
#include "ns3/sixtisch-result-recorder.h"
#include "ns3/sixtisch-scheduling-function.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <map>
#include <optional>
#include <stdexcept>

using namespace ns3;
using namespace ns3::sixtisch;

namespace
{

/// @return an attribute's default
template <typename Value>
auto
GetDefault(const std::string& type, const std::string& name)
{
    TypeId::AttributeInformation attribute;
    TypeId::LookupByName("ns3::sixtisch::" + type).LookupAttributeByName(name, &attribute);
    return dynamic_cast<const Value&>(*attribute.initialValue).Get();
}

/// @return the attribute defaults that make a scenario the paper's or another
std::map<std::string, std::string>
GetDefaults()
{
    auto defaults = ListAttributeDefaults();
    // The paper varies the first two, and the third changes no result.
    for (const char* name : {"Bdpc::SfMax", "Bdpc::SfMin", "Radio::SkipIdleListens"})
    {
        defaults.erase(std::string("ns3::sixtisch::") + name);
    }
    return defaults;
}

Topology
MakeTopology(const SimOptions& options)
{
    if (options.topology == "k7")
    {
        auto topology = Topology::FromK7(options.trace, options.root, options.mirror);
        if (!topology)
        {
            throw std::invalid_argument("--trace: " + topology.GetError().message);
        }
        return std::move(*topology);
    }
    Topology topology =
        options.topology == "groups"
            ? Topology::Groups(options.groups, options.groupSize, options.linkPdr)
        : options.topology == "line" ? Topology::Line(options.nodes, options.linkPdr)
        : options.topology == "grid" ? Topology::Grid(options.nodes, options.linkPdr, options.roots)
                                     : Topology::Random(options.nodes, options.roots);
    if (options.root >= topology.nodes.size() || (options.root != 0 && options.roots > 1))
    {
        throw std::invalid_argument("--root must be below the " +
                                    std::to_string(topology.nodes.size()) +
                                    " nodes, and cannot go with --roots");
    }
    if (options.root != 0)
    {
        topology.SetRoot(options.root);
    }
    return topology;
}

/// Hops over the channels that the links are known on, unless the user has chosen.
void
FitHoppingSequence(const SimOptions& options, Topology& topology)
{
    std::set<int> known;
    for (const LinkSample& sample : topology.links)
    {
        known.insert(sample.channel);
    }
    if (known.count(ALL_CHANNELS) > 0 || known.empty() || known.size() == NUM_CHANNELS ||
        options.given.count("ns3::sixtisch::TschMac::HoppingSequence") > 0)
    {
        return;
    }
    std::istringstream all(GetDefault<StringValue>("TschMac", "HoppingSequence"));
    std::string sequence;
    for (int channel = 0; all >> channel;)
    {
        if (known.count(channel) > 0)
        {
            sequence += (sequence.empty() ? "" : " ") + std::to_string(channel);
        }
    }
    Config::SetDefault("ns3::sixtisch::TschMac::HoppingSequence", StringValue(sequence));
}

void
ScheduleOutages(const SimOptions& options, const NodeContainer& nodes)
{
    for (const SimOptions::Outage& outage : options.outages)
    {
        const std::string node = "--outage: node " + std::to_string(outage.node);
        if (outage.node >= nodes.GetN())
        {
            throw std::invalid_argument(node + " does not exist; there are " +
                                        std::to_string(nodes.GetN()));
        }
        for (const SimOptions::Outage& other : options.outages)
        {
            if (&other != &outage && other.node == outage.node && other.start >= outage.start &&
                other.start - outage.start <= outage.duration)
            {
                throw std::invalid_argument(node + " has outages that overlap");
            }
        }
        SixtischHelper::ScheduleOutage(nodes.Get(outage.node), outage.start, outage.duration);
    }
}

void
RecordOptions(const SimOptions& options,
              uint32_t nodes,
              bool paperAttributes,
              ResultRecorder& recorder)
{
    const SimOptions paper;
    recorder.AddText("sf", options.sf);
    recorder.AddNumber("sfMax", GetDefault<DoubleValue>("Bdpc", "SfMax"));
    recorder.AddNumber("sfMin", GetDefault<DoubleValue>("Bdpc", "SfMin"));
    recorder.AddText("topology", options.topology);
    recorder.AddNumber("groups", options.groups);
    recorder.AddNumber("groupSize", options.groupSize);
    recorder.AddNumber("nodes", nodes);
    recorder.AddNumber("roots", options.roots);
    recorder.AddText("trace", options.trace);
    recorder.AddNumber("root", options.root);
    recorder.AddFlag("mirror", options.mirror);
    recorder.AddNumber("linkPdr", options.linkPdr);
    recorder.AddText("outage", options.outage);
    recorder.AddNumber("slotframes", options.slotframes);
    recorder.AddNumber("period_s", GetDefault<TimeValue>("DeadlineSource", "Period").GetSeconds());
    recorder.AddNumber("periodJitter", GetDefault<DoubleValue>("DeadlineSource", "Jitter"));
    recorder.AddNumber("maxDelay_s",
                       GetDefault<TimeValue>("DeadlineSource", "MaxDelay").GetSeconds());
    recorder.AddFlag("paper_scenario",
                     paperAttributes && options.topology == paper.topology &&
                         options.groups == paper.groups && options.groupSize == paper.groupSize &&
                         options.root == paper.root && options.linkPdr == paper.linkPdr &&
                         options.outages.empty() && options.slotframes == paper.slotframes);
}

/// Keeps the lowest share on time that Central has expected of a node.
void
NoteShortfall(std::map<uint32_t, double>* lowest, uint32_t node, double onTime)
{
    double& share = lowest->try_emplace(node, onTime).first->second;
    share = std::min(share, onTime);
}

void
ReportShortfalls(const std::map<uint32_t, double>& lowest)
{
    const auto worst =
        std::min_element(lowest.begin(), lowest.end(), [](const auto& a, const auto& b) {
            return a.second < b.second;
        });
    if (worst != lowest.end())
    {
        std::cerr
            << "sixtisch-sim: note: at some time the schedule could not assure the deadlines of "
            << lowest.size() << " of the nodes; at worst it expected "
            << std::floor(worst->second * 1000) / 10 << "% of node " << worst->first
            << "'s packets on time\n";
    }
}

void
Run(const std::vector<std::string>& arguments)
{
    if (const char* hidden = std::getenv("NS_ATTRIBUTE_DEFAULT"); hidden && *hidden != '\0')
    {
        throw std::invalid_argument("NS_ATTRIBUTE_DEFAULT would change the run without a record in "
                                    "summary.json; unset it, and give the attributes as options");
    }
    // The fastest of ns-3's event schedulers here. All give the same order of events.
    GlobalValue::Bind("SchedulerType", StringValue("ns3::PriorityQueueScheduler"));
    SixtischHelper::UsePaperDefaults();
    const auto paperDefaults = GetDefaults();
    const SimOptions options = SimOptions::Parse(arguments);
    if (GetDefault<DoubleValue>("Bdpc", "SfMin") > GetDefault<DoubleValue>("Bdpc", "SfMax"))
    {
        throw std::invalid_argument("--sfMin must not exceed --sfMax");
    }
    const Time slotframe = GetDefault<TimeValue>("TschMac", "SlotDuration") *
                           GetDefault<UintegerValue>("TschMac", "SlotframeLength");
    if (slotframe.GetSeconds() * options.slotframes > 1e9)
    {
        throw std::invalid_argument("--slotframes: a run must not last more than 1e9 s");
    }
    const Time duration = slotframe * int64_t{options.slotframes};
    Topology topology = MakeTopology(options);
    FitHoppingSequence(options, topology);

    SixtischHelper sixtisch;
    sixtisch.SetSchedulingFunction(options.sfType);
    const NodeContainer nodes = sixtisch.Install(topology);
    sixtisch.InstallTraffic(nodes);
    SixtischHelper::AssignStreams(nodes, 0);
    ScheduleOutages(options, nodes);

    std::optional<ResultRecorder> recorder;
    try
    {
        recorder.emplace(options.out, nodes, topology);
    }
    catch (const std::runtime_error& error)
    {
        throw std::invalid_argument(std::string("--out: ") + error.what());
    }
    RecordOptions(options, nodes.GetN(), GetDefaults() == paperDefaults, *recorder);
    if (options.pcap)
    {
        recorder->EnableCapture();
    }
    if (topology.measuredFor > 0 && duration.GetSeconds() > topology.measuredFor)
    {
        topology.notes.push_back(
            "the run lasts " + std::to_string(std::llround(duration.GetSeconds())) +
            " s and the trace " + std::to_string(std::llround(topology.measuredFor)) +
            " s: after its end, each link keeps its last measurement");
    }
    for (const SimOptions::Outage& outage : options.outages)
    {
        if (outage.start >= duration)
        {
            topology.notes.push_back("the run ends before an outage of node " +
                                     std::to_string(outage.node) + " starts");
        }
    }
    for (const std::string& note : topology.notes)
    {
        std::cerr << "sixtisch-sim: note: " << note << '\n';
    }

    std::map<uint32_t, double> shortfalls;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        nodes.Get(i)->GetObject<SchedulingFunction>()->TraceConnectWithoutContext(
            "Shortfall",
            MakeBoundCallback(&NoteShortfall, &shortfalls, i));
    }

    Simulator::Stop(duration);
    Simulator::Run();
    ReportShortfalls(shortfalls);
    std::cout << options.sf << ": " << recorder->Finish() << '\n';
}

} // namespace

int
main(int argc, char* argv[])
{
    int status = 0;
    try
    {
        Run({argv + 1, argv + argc});
    }
    catch (const std::exception& error)
    {
        std::string cause = error.what();
        std::replace(cause.begin(), cause.end(), '\n', ' ');
        std::cerr << "sixtisch-sim: " << cause << '\n';
        status = dynamic_cast<const std::invalid_argument*>(&error) ? 2 : 1;
    }
    Simulator::Destroy();
    return status;
}
