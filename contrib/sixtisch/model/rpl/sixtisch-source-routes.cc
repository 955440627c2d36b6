// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-source-routes.h"

#include <algorithm>

namespace ns3::sixtisch
{

void
SourceRoutes::Update(const Dao& dao, Time unit, Time now)
{
    const auto [it, isNew] = m_entries.try_emplace(dao.target);
    Entry& entry = it->second;
    // A DAO can be overtaken only for a short while. Later, a lower number means a reboot.
    if (!isNew && IsOlder(dao.pathSequence, entry.pathSequence) && now < entry.heard + Seconds(30))
    {
        return;
    }
    entry = {dao.parent,
             dao.pathSequence,
             now,
             dao.pathLifetime == UINT8_MAX ? Time::Max() : now + unit * int64_t{dao.pathLifetime}};
}

std::vector<Ipv6Address>
SourceRoutes::Find(Ipv6Address root, Ipv6Address target, Time now) const
{
    std::vector<Ipv6Address> route;
    while (target != root)
    {
        auto it = m_entries.find(target);
        if (it == m_entries.end() || it->second.expires <= now || route.size() == m_entries.size())
        {
            return {};
        }
        route.push_back(target);
        target = it->second.parent;
    }
    std::reverse(route.begin(), route.end());
    return route;
}

} // namespace ns3::sixtisch
