// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-minimal.h"

namespace ns3::sixtisch
{

NS_OBJECT_ENSURE_REGISTERED(Minimal);

TypeId
Minimal::GetTypeId()
{
    static TypeId tid = TypeId("ns3::sixtisch::Minimal")
                            .SetParent<SchedulingFunction>()
                            .SetGroupName("Sixtisch")
                            .AddConstructor<Minimal>();
    return tid;
}

} // namespace ns3::sixtisch
