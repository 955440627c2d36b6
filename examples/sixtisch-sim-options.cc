// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-sim-options.h"

#include "ns3/boolean.h"
#include "ns3/command-line.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/global-value.h"
#include "ns3/integer.h"
#include "ns3/sixtisch-compat.h"
#include "ns3/sixtisch-scheduling-function.h"
#include "ns3/sixtisch-version.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/split.hpp>
#include <boost/lexical_cast/try_lexical_convert.hpp>

#include <arpa/inet.h>
#include <cmath>
#include <iostream>
#include <sstream>
#include <stdexcept>

// ns3::CommandLine stops the program, or prints all its help, at a value that it cannot read, and
// takes "-1" for a large number. So each value is read here first, to name what is wrong in a line.

namespace ns3::sixtisch
{

namespace
{

constexpr uint32_t MAX_NODES = 10000;
constexpr double MAX_SECONDS = 1e9;

[[noreturn]] void
Refuse(const std::string& cause)
{
    throw std::invalid_argument(cause);
}

std::vector<std::string>
Split(const std::string& text, char separator)
{
    std::vector<std::string> parts;
    boost::split(parts, text, [separator](char c) { return c == separator; });
    return parts;
}

double
ToNumber(const std::string& text)
{
    double value = 0;
    if (!boost::conversion::try_lexical_convert(text, value) || !std::isfinite(value))
    {
        Refuse("'" + text + "' is not a number");
    }
    return value;
}

double
ToShare(const std::string& text)
{
    const double value = ToNumber(text);
    if (value < 0 || value > 1)
    {
        Refuse("it must be from 0 to 1");
    }
    return value;
}

uint64_t
ToCount(const std::string& text, uint64_t least, uint64_t most)
{
    uint64_t value = 0;
    if (text.find_first_not_of("0123456789") != std::string::npos ||
        !boost::conversion::try_lexical_convert(text, value) || value < least || value > most)
    {
        Refuse("'" + text + "' is not a whole number from " + std::to_string(least) + " to " +
               std::to_string(most));
    }
    return value;
}

bool
ToFlag(const std::string& text)
{
    if (text == "0" || text == "false" || text == "f")
    {
        return false;
    }
    if (text != "1" && text != "true" && text != "t")
    {
        Refuse("it must be true or false");
    }
    return true;
}

Time
ToTime(const std::string& text)
{
    const std::map<std::string, double> units{{"", 1},
                                              {"ns", 1e-9},
                                              {"us", 1e-6},
                                              {"ms", 1e-3},
                                              {"s", 1},
                                              {"min", 60},
                                              {"h", 3600},
                                              {"d", 86400},
                                              {"y", 31536000}};
    const size_t end = text.find_last_of("0123456789.") + 1;
    const auto unit = units.find(text.substr(end));
    double value = 0;
    if (unit == units.end() || !boost::conversion::try_lexical_convert(text.substr(0, end), value))
    {
        Refuse("'" + text + "' is not a time, such as 30s, 500ms or 10min");
    }
    if (!(value >= 0 && value * unit->second <= MAX_SECONDS))
    {
        Refuse("a time must be from 0 to 1e9 s, not " + text);
    }
    return NanoSeconds(std::llround(value * unit->second * 1e9));
}

TypeId
ToTypeId(const std::string& text)
{
    TypeId id;
    if (!TypeId::LookupByNameFailSafe(text, &id))
    {
        Refuse("there is no such TypeId");
    }
    return id;
}

void
CheckGlobal(const std::string& name, const std::string& text)
{
    if (name == "RngSeed")
    {
        ToCount(text, 1, INT32_MAX);
    }
    else if (name == "SchedulerType" || name == "SimulatorImplementationType")
    {
        const std::string base = name == "SchedulerType" ? "ns3::Scheduler" : "ns3::SimulatorImpl";
        if (const TypeId id = ToTypeId(text); !id.IsChildOf(ToTypeId(base)) || !id.HasConstructor())
        {
            Refuse("it is not a kind of " + base);
        }
    }
}

/// @return a value that suits a checker, in the form that ns-3 reads without doubt
Ptr<AttributeValue>
ToValue(const AttributeChecker& checker, std::string text)
{
    const Ptr<AttributeValue> blank = checker.Create();
    if (DynamicCast<TimeValue>(blank))
    {
        text = std::to_string(ToTime(text).GetNanoSeconds()) + "ns";
    }
    else if (DynamicCast<UintegerValue>(blank))
    {
        ToCount(text, 0, UINT64_MAX);
    }
    else if (DynamicCast<IntegerValue>(blank))
    {
        ToCount(text.substr(text.rfind('-', 0) + 1), 0, INT64_MAX);
    }
    else if (DynamicCast<DoubleValue>(blank))
    {
        ToNumber(text);
    }
    else if (DynamicCast<BooleanValue>(blank))
    {
        ToFlag(text);
    }
    else if (DynamicCast<TypeIdValue>(blank))
    {
        ToTypeId(text);
    }
    else if (DynamicCast<Ipv6AddressValue>(blank))
    {
        if (in6_addr address{}; inet_pton(AF_INET6, text.c_str(), &address) != 1)
        {
            Refuse("it is not an IPv6 address");
        }
    }
    else if (checker.GetValueTypeName().rfind("ns3::EnumValue", 0) == 0)
    {
        const auto names = Split(checker.GetUnderlyingTypeInformation(), '|');
        if (std::find(names.begin(), names.end(), text) == names.end())
        {
            Refuse("choose from " + boost::join(names, ", "));
        }
    }
    else if (!DynamicCast<StringValue>(blank))
    {
        Refuse("an attribute of this type can only be set in a program of your own");
    }
    Ptr<AttributeValue> value = checker.CreateValidValue(StringValue(text));
    if (!value)
    {
        Refuse("it is outside what is allowed: " + checker.GetUnderlyingTypeInformation());
    }
    return value;
}

/// Sets an attribute's default or a global value. @return false if there is none of that name
bool
SetByName(const std::string& name, const std::string& text)
{
    for (auto global = GlobalValue::Begin(); global != GlobalValue::End(); ++global)
    {
        if ((*global)->GetName() == name)
        {
            CheckGlobal(name, text);
            return (*global)->SetValue(*ToValue(*(*global)->GetChecker(), text));
        }
    }
    const size_t colons = name.rfind("::");
    TypeId type;
    TypeId::AttributeInformation attribute;
    if (colons == std::string::npos || !TypeId::LookupByNameFailSafe(name.substr(0, colons), &type))
    {
        return false;
    }
    // An inherited attribute belongs to the class that declares it.
    for (; type.LookupAttributeByName(name.substr(colons + 2), &attribute); type = type.GetParent())
    {
        if ((attribute.flags & TypeId::ATTR_CONSTRUCT) == 0)
        {
            Refuse("this attribute cannot be set");
        }
        if (Config::SetDefaultFailSafe(type.GetName() + name.substr(colons),
                                       *ToValue(*attribute.checker, text)))
        {
            return true;
        }
    }
    return false;
}

/// @return the module's scheduling functions by short name: BdpcPlus is bdpc-plus
std::map<std::string, std::string>
ListFunctions()
{
    std::map<std::string, std::string> functions;
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        if (type.IsChildOf(SchedulingFunction::GetTypeId()) && type.HasConstructor())
        {
            std::string name;
            for (unsigned char c : type.GetName().substr(type.GetName().rfind(':') + 1))
            {
                name += std::isupper(c) != 0 && !name.empty() ? "-" : "";
                name += static_cast<char>(std::tolower(c));
            }
            functions[name] = type.GetName();
        }
    }
    return functions;
}

std::string
ListFunctionNames()
{
    std::vector<std::string> names;
    for (const auto& function : ListFunctions())
    {
        names.push_back(function.first);
    }
    return boost::join(names, ", ");
}

std::vector<SimOptions::Outage>
ToOutages(const std::string& text)
{
    std::vector<SimOptions::Outage> outages;
    for (const std::string& item : text.empty() ? std::vector<std::string>{} : Split(text, ','))
    {
        const auto fields = Split(item, ':');
        if (fields.size() < 2 || fields.size() > 3)
        {
            Refuse("'" + item + "' is not NODE:START[:DURATION]");
        }
        outages.push_back({static_cast<uint32_t>(ToCount(fields[0], 0, MAX_NODES - 1)),
                           ToTime(fields[1]),
                           fields.size() == 3 ? ToTime(fields[2]) : Time::Max()});
        if (outages.back().duration.IsZero())
        {
            Refuse("the duration in '" + item + "' must not be zero");
        }
    }
    return outages;
}

struct Option
{
    std::string name;
    std::string help;
    std::string initial;
    std::function<void(const std::string&)> set;
    std::set<std::string> topologies = {}; ///< Those that it applies to; all if none.
};

std::vector<Option>
Describe(SimOptions& o)
{
    using Text = const std::string&;
    auto count = [](uint32_t& field, uint32_t least, uint32_t most) {
        return [&field, least, most](Text text) { field = ToCount(text, least, most); };
    };
    auto flag = [](bool& field) { return [&field](Text text) { field = ToFlag(text); }; };
    auto path = [](std::string& field) {
        return [&field](Text text) {
            field = text.empty() ? throw std::invalid_argument("it needs a path") : text;
        };
    };
    auto attribute = [](Text name) {
        return [name](Text text) { SetByName("ns3::sixtisch::" + name, text); };
    };
    return {
        {"sf",
         "The scheduling function: " + ListFunctionNames(),
         o.sf,
         [&o](Text text) {
             if (ListFunctions().count(text) == 0)
             {
                 Refuse("there is no such function; choose from " + ListFunctionNames());
             }
             o.sf = text;
         }},
        {"sfMax", "BDPC's threshold for adding a cell", "0.1", attribute("Bdpc::SfMax")},
        {"sfMin", "BDPC's threshold for deleting a cell", "0.05", attribute("Bdpc::SfMin")},
        {"topology",
         "groups, line, grid, random or k7",
         o.topology,
         [&o](Text text) {
             if (std::set<std::string>{"groups", "line", "grid", "random", "k7"}.count(text) == 0)
             {
                 Refuse("there is no such topology; choose from groups, line, grid, random, k7");
             }
             o.topology = text;
         }},
        {"groups", "The number of groups", "5", count(o.groups, 1, MAX_NODES - 1), {"groups"}},
        {"groupSize", "The nodes in a group", "3", count(o.groupSize, 1, 100), {"groups"}},
        {"nodes",
         "The nodes of line, grid or random, with the roots",
         "16",
         count(o.nodes, 2, MAX_NODES),
         {"line", "grid", "random"}},
        {"roots",
         "The roots of grid or random",
         "1",
         count(o.roots, 1, MAX_NODES),
         {"grid", "random"}},
        {"trace", "The K7 file, plain or gzipped", "", path(o.trace), {"k7"}},
        {"root", "The root's node number", "0", count(o.root, 0, MAX_NODES - 1)},
        {"mirror",
         "Let a link that the trace lists one way only work both ways",
         "false",
         flag(o.mirror),
         {"k7"}},
        {"linkPdr",
         "Each link's delivery ratio, in groups, line or grid",
         "1",
         [&o](Text text) { o.linkPdr = ToShare(text); },
         {"groups", "line", "grid"}},
        {"outage",
         "NODE:START[:DURATION], several with commas: power off, and reboot after DURATION",
         "",
         [&o](Text text) { o.outages = ToOutages(o.outage = text); }},
        {"slotframes", "The length of the run", "10000", count(o.slotframes, 1, 100000000)},
        {"period", "The time between a node's packets", "30s", attribute("DeadlineSource::Period")},
        {"periodJitter",
         "Each interval is uniform within this share of the period",
         "0.05",
         attribute("DeadlineSource::Jitter")},
        {"maxDelay",
         "The time that a packet has to arrive",
         "1.5s",
         attribute("DeadlineSource::MaxDelay")},
        {"out", "The result folder", o.out, path(o.out)},
        {"pcap", "Also write capture.pcap", "false", flag(o.pcap)},
    };
}

/// Lets ns3::CommandLine answer --help, --PrintAttributes and their like. It ends the program.
void
PrintHelp(std::vector<Option> options, const std::string& name, const std::string& argument)
{
    if (name == "version" || name == "PrintVersion")
    {
        std::cout << "sixtisch " << VERSION << " on ns-3 " << compat::GetNs3Version() << '\n';
        std::exit(0);
    }
    if (name == "PrintAttributes")
    {
        ToTypeId(argument.substr(argument.find('=') + 1));
    }
    CommandLine commandLine("sixtisch-sim");
    commandLine.Usage(
        "One run of a 6TiSCH network; with no options, the BDPC paper's setup.\nChoose the seed "
        "with --RngRun, and set any attribute with --ns3::sixtisch::Class::Attribute=value.");
    for (Option& option : options)
    {
        commandLine.AddValue(option.name, option.help, option.initial);
    }
    commandLine.Parse({"sixtisch-sim", name == "h" ? "--help" : argument});
}

bool
IsHelp(const std::string& name)
{
    const std::set<std::string> names{"h",
                                      "help",
                                      "version",
                                      "PrintHelp",
                                      "PrintVersion",
                                      "PrintGlobals",
                                      "PrintGroups",
                                      "PrintGroup",
                                      "PrintTypeIds",
                                      "PrintAttributes"};
    return names.count(name) > 0;
}

void
CheckTogether(const SimOptions& o,
              const std::vector<Option>& options,
              const std::map<std::string, std::string>& values)
{
    // An option that would be ignored in silence could pass a wrong scenario off as the one meant.
    for (const Option& option : options)
    {
        const auto value = values.find(option.name);
        if (value != values.end() && value->second != option.initial &&
            !option.topologies.empty() && option.topologies.count(o.topology) == 0)
        {
            Refuse("--" + option.name + " does not apply to --topology=" + o.topology +
                   ", only to " + boost::join(option.topologies, ", "));
        }
    }
    if (o.topology == "k7" && o.trace.empty())
    {
        Refuse("--topology=k7 needs --trace=FILE");
    }
    if (o.groups * o.groupSize >= MAX_NODES)
    {
        Refuse("--groups times --groupSize must be below " + std::to_string(MAX_NODES));
    }
    if (o.roots >= o.nodes)
    {
        Refuse("--roots must be fewer than --nodes");
    }
}

} // namespace

SimOptions
SimOptions::Parse(const std::vector<std::string>& arguments)
{
    SimOptions parsed;
    const std::vector<Option> options = Describe(parsed);
    std::map<std::string, std::string> values;
    for (const std::string& argument : arguments)
    {
        const size_t start = argument.find_first_not_of('-');
        if (start != 1 && start != 2)
        {
            Refuse("'" + argument + "' is not an option; write --name=value");
        }
        const size_t equals = argument.find('=');
        const std::string name = argument.substr(start, equals - start);
        const auto option =
            std::find_if(options.begin(), options.end(), [&name](const Option& known) {
                return known.name == name;
            });
        try
        {
            if (IsHelp(name))
            {
                PrintHelp(options, name, argument);
            }
            if (equals == std::string::npos && option != options.end() &&
                option->initial != "false")
            {
                Refuse("it needs a value, as --" + name + "=VALUE");
            }
            const std::string value =
                equals == std::string::npos ? "true" : argument.substr(equals + 1);
            if (option != options.end())
            {
                option->set(value);
            }
            else if (!SetByName(name, value))
            {
                Refuse("there is no such option or attribute; see --help");
            }
            values[name] = value;
            parsed.given.insert(name);
        }
        catch (const std::invalid_argument& error)
        {
            Refuse(argument + ": " + error.what());
        }
    }
    CheckTogether(parsed, options, values);
    parsed.sfType = ListFunctions().at(parsed.sf);
    return parsed;
}

} // namespace ns3::sixtisch
