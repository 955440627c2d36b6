// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-output.h"

#include "ns3/double.h"
#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/pointer.h"

#include <boost/algorithm/string/replace.hpp>
#include <boost/lexical_cast.hpp>

#include <cmath>
#include <cstring>
#include <iomanip>
#include <sstream>
#include <stdexcept>

namespace ns3::sixtisch
{

namespace
{

std::string
Quote(const std::string& text)
{
    std::ostringstream out;
    out << '"';
    for (char c : text)
    {
        if (static_cast<unsigned char>(c) < ' ')
        {
            out << "\\u" << std::hex << std::setw(4) << std::setfill('0') << +c;
        }
        else
        {
            out << (c == '"' || c == '\\' ? "\\" : "") << c;
        }
    }
    out << '"';
    return out.str();
}

std::string
Enclose(char open, const std::vector<std::string>& items, char close)
{
    std::string text(1, open);
    for (const std::string& item : items)
    {
        text += text.size() > 1 ? ",\n  " : "\n  ";
        text += boost::replace_all_copy(item, "\n", "\n  ");
    }
    return text + (items.empty() ? "" : "\n") + close;
}

/// ns-3 prints times and numbers with six digits only, and an object as its place in memory.
std::string
Describe(const AttributeValue& value, const Ptr<const AttributeChecker>& checker)
{
    if (const auto* time = dynamic_cast<const TimeValue*>(&value))
    {
        return std::to_string(time->Get().GetNanoSeconds()) + "ns";
    }
    if (const auto* number = dynamic_cast<const DoubleValue*>(&value);
        number && std::isfinite(number->Get()))
    {
        const std::string text = FormatNumber(number->Get());
        return boost::lexical_cast<double>(text) == number->Get()
                   ? text
                   : boost::lexical_cast<std::string>(number->Get());
    }
    if (const auto* pointer = dynamic_cast<const PointerValue*>(&value))
    {
        return pointer->GetObject() ? pointer->GetObject()->GetInstanceTypeId().GetName() : "";
    }
    return value.SerializeToString(checker);
}

} // namespace

std::map<std::string, std::string>
ListAttributeDefaults()
{
    std::map<std::string, std::string> values;
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        const bool isOurs = type.GetName().rfind("ns3::sixtisch::", 0) == 0;
        for (size_t j = 0; j < type.GetAttributeN(); ++j)
        {
            const auto attribute = type.GetAttribute(j);
            if ((attribute.flags & TypeId::ATTR_CONSTRUCT) == 0 ||
                (!isOurs && attribute.initialValue == attribute.originalInitialValue))
            {
                continue;
            }
            const std::string value = Describe(*attribute.initialValue, attribute.checker);
            if (isOurs || value != Describe(*attribute.originalInitialValue, attribute.checker))
            {
                values[type.GetAttributeFullName(j)] = value;
            }
        }
    }
    return values;
}

OutputFile::OutputFile(std::filesystem::path path)
    : std::ofstream(path.string() + ".part", std::ios::binary),
      m_path(std::move(path))
{
    if (!is_open())
    {
        throw std::runtime_error("cannot write " + m_path.string() + ": " + std::strerror(errno));
    }
    imbue(std::locale::classic());
}

void
OutputFile::Commit()
{
    close();
    if (fail())
    {
        throw std::runtime_error("could not write all of " + m_path.string() +
                                 "; is the disk full?");
    }
    std::filesystem::rename(m_path.string() + ".part", m_path);
}

std::string
FormatNumber(double value)
{
    std::ostringstream out;
    out.imbue(std::locale::classic());
    if (std::isfinite(value))
    {
        out << std::setprecision(10) << value;
    }
    return out.str();
}

JsonObject&
JsonObject::Set(const std::string& name, std::string json)
{
    for (auto& member : m_members)
    {
        if (member.first == name)
        {
            member.second = std::move(json);
            return *this;
        }
    }
    m_members.emplace_back(name, std::move(json));
    return *this;
}

JsonObject&
JsonObject::Number(const std::string& name, double value)
{
    return Set(name, std::isfinite(value) ? FormatNumber(value) : "null");
}

JsonObject&
JsonObject::Count(const std::string& name, uint64_t value)
{
    return Set(name, std::to_string(value));
}

JsonObject&
JsonObject::Flag(const std::string& name, bool value)
{
    return Set(name, value ? "true" : "false");
}

JsonObject&
JsonObject::Text(const std::string& name, const std::string& value)
{
    return Set(name, Quote(value));
}

JsonObject&
JsonObject::Object(const std::string& name, const JsonObject& value)
{
    return Set(name, value.ToString());
}

JsonObject&
JsonObject::Array(const std::string& name, const std::vector<JsonObject>& values)
{
    std::vector<std::string> items;
    items.reserve(values.size());
    for (const JsonObject& value : values)
    {
        items.push_back(value.ToString());
    }
    return Set(name, Enclose('[', items, ']'));
}

std::string
JsonObject::ToString() const
{
    std::vector<std::string> items;
    items.reserve(m_members.size());
    for (const auto& [name, json] : m_members)
    {
        items.push_back(Quote(name) + ": " + json);
    }
    return Enclose('{', items, '}');
}

} // namespace ns3::sixtisch
