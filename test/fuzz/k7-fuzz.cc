// SPDX-License-Identifier: GPL-2.0-only

#include "require.h"
#include "sixtisch-k7.h"

using namespace ns3::sixtisch;

/// Any bytes give an error of one line, or a table that the simulator can replay.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const auto trace = K7Trace::Parse({reinterpret_cast<const char*>(data), size}, "fuzz");
    if (!trace)
    {
        Require(trace.GetError().message.find_first_of("\r\n") == std::string::npos);
        return 0;
    }
    Require(trace->nodeCount <= K7Trace::MAX_NODES);
    Require(!trace->links.empty() && trace->links.front().time == 0);
    double time = 0;
    for (const LinkSample& sample : trace->links)
    {
        Require(sample.source < trace->nodeCount && sample.destination < trace->nodeCount);
        Require(sample.source != sample.destination);
        Require(sample.pdr >= 0 && sample.pdr <= 1 && sample.rssi >= -150 && sample.rssi <= 30);
        Require(sample.channel == ALL_CHANNELS ||
                (sample.channel >= FIRST_CHANNEL && sample.channel < FIRST_CHANNEL + NUM_CHANNELS));
        Require(sample.time >= time && sample.time <= trace->duration);
        time = sample.time;
    }
    return 0;
}
