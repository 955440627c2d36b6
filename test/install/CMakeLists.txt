# SPDX-License-Identifier: GPL-2.0-only

# A user's own project, on the installed module.
cmake_minimum_required(VERSION 3.18)
project(scenario LANGUAGES CXX)

find_package(sixtisch 1.0 REQUIRED)

add_executable(scenario scenario.cc)
target_link_libraries(scenario sixtisch::sixtisch)
