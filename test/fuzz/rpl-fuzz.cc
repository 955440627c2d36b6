// SPDX-License-Identifier: GPL-2.0-only

#include "sixtisch-rpl-message.h"

#include <cstdlib>

using namespace ns3;
using namespace ns3::sixtisch;

/// The input is a code and a body. They are refused, or give a message that can be sent again.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const Ipv6Address any;
    if (size == 0 || ParseRpl({data, size}, any, any))
    {
        return 0;
    }
    // Hardly any input would get past the checksum by chance.
    Bytes bytes{ICMPV6_RPL, data[0], 0, 0};
    bytes.insert(bytes.end(), data + 1, data + size);
    uint64_t sum = 58 + bytes.size();
    for (size_t i = 0; i < bytes.size(); ++i)
    {
        sum += uint64_t{bytes[i]} << (i % 2 == 0 ? 8 : 0);
    }
    sum = UINT16_MAX - sum % UINT16_MAX;
    bytes[2] = sum >> 8;
    bytes[3] = sum & 0xff;

    if (const auto message = ParseRpl(bytes, any, any))
    {
        const Bytes written = SerializeRpl(*message, any, any);
        const auto again = ParseRpl(written, any, any);
        if (!again || SerializeRpl(*again, any, any) != written)
        {
            std::abort();
        }
    }
    return 0;
}
