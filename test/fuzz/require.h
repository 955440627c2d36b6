// SPDX-License-Identifier: GPL-2.0-only

#ifndef REQUIRE_H
#define REQUIRE_H

#include <cstdlib>

/// Reports a finding unless the condition holds.
inline void
Require(bool condition)
{
    if (!condition)
    {
        std::abort();
    }
}

#endif
