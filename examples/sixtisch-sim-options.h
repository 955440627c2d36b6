// SPDX-License-Identifier: GPL-2.0-only

#ifndef SIXTISCH_SIM_OPTIONS_H
#define SIXTISCH_SIM_OPTIONS_H

#include "ns3/nstime.h"

#include <set>
#include <string>
#include <vector>

namespace ns3::sixtisch
{

/// What sixtisch-sim is asked to run. The defaults are the BDPC paper's setup.
struct SimOptions
{
    /// One node's loss of power.
    struct Outage
    {
        uint32_t node = 0; ///< The node.
        Time start;        ///< When it goes off.
        Time duration;     ///< Time::Max() if it stays off.
    };

    std::string sf = "bdpc";         ///< The scheduling function's short name.
    std::string sfType;              ///< Its TypeId.
    std::string topology = "groups"; ///< The kind of topology.
    uint32_t groups = 5;             ///< Of `groups`.
    uint32_t groupSize = 3;          ///< Of `groups`.
    uint32_t nodes = 16;             ///< Of `line`, `grid` and `random`.
    uint32_t roots = 1;              ///< Of `grid` and `random`.
    std::string trace;               ///< Of `k7`.
    uint32_t root = 0;               ///< The root's number.
    bool mirror = false;             ///< Of `k7`.
    double linkPdr = 1;              ///< Of `groups`, `line` and `grid`.
    std::string outage;              ///< As it was given.
    std::vector<Outage> outages;     ///< Parsed.
    uint32_t slotframes = 10000;     ///< The length of the run.
    std::string out = "results";     ///< The result folder.
    bool pcap = false;               ///< Whether to capture.
    std::set<std::string> given;     ///< The options and attributes that the command line names.

    /**
     * Reads the command line, and sets the attribute defaults and global values that it names.
     * @throws std::invalid_argument with a line that names the option and what is wrong with it
     */
    static SimOptions Parse(const std::vector<std::string>& arguments);
};

} // namespace ns3::sixtisch

#endif
