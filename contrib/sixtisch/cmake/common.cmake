# SPDX-License-Identifier: GPL-2.0-only

# What the stand-alone build and the build in an ns-3 tree share.

include("${CMAKE_CURRENT_LIST_DIR}/sources.cmake")

option(SIXTISCH_WERROR "Make compiler warnings errors in sixtisch's own code" OFF)

find_package(Boost 1.71 QUIET COMPONENTS iostreams)
if(NOT TARGET Boost::iostreams)
  message(FATAL_ERROR "sixtisch needs Boost 1.71 or later with its Iostreams library. On Debian "
                      "or Ubuntu: apt-get install libboost-dev libboost-iostreams-dev")
endif()

# Sets sixtisch_ns3_minor from an ns-3 version: 37 for 3.37, and 999 for the development tree.
function(sixtisch_use_ns3 version)
  set(minor 999)
  if(version MATCHES "^3\\.([0-9]+)")
    set(minor ${CMAKE_MATCH_1})
  endif()
  set(sixtisch_ns3_minor ${minor} PARENT_SCOPE)
endfunction()
