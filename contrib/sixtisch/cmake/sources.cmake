# SPDX-License-Identifier: GPL-2.0-only

# Finds the files to build, as paths from the top of the repository. The waf build has the same
# rules, and a test compares the two.
#
#   sixtisch_sources         the library
#   sixtisch_headers         all of its headers
#   sixtisch_public_headers  those that do not say "Internal to ..."
#   sixtisch_suite           the ns-3 TestSuite
#   sixtisch_programs        a name for each examples/NAME.cc
#   NAME_sources             that file; sixtisch-sim also has examples/sixtisch-sim-*.cc

get_filename_component(sixtisch_root "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

function(sixtisch_glob result mode pattern)
  if(NOT CMAKE_SCRIPT_MODE_FILE)
    set(watch CONFIGURE_DEPENDS)
  endif()
  file(${mode} found RELATIVE "${sixtisch_root}" ${watch} "${sixtisch_root}/${pattern}")
  set(${result} ${found} PARENT_SCOPE)
endfunction()

sixtisch_glob(sixtisch_sources GLOB_RECURSE contrib/sixtisch/*.cc)
sixtisch_glob(sixtisch_headers GLOB_RECURSE contrib/sixtisch/*.h)
sixtisch_glob(sixtisch_suite GLOB test/ns3/*.cc)

set(sixtisch_public_headers)
foreach(header ${sixtisch_headers})
  file(STRINGS "${sixtisch_root}/${header}" internal REGEX "Internal to ")
  if(NOT internal)
    list(APPEND sixtisch_public_headers ${header})
  endif()
endforeach()

set(sixtisch_programs)
sixtisch_glob(example_files GLOB examples/*.cc)
foreach(file ${example_files})
  string(REGEX REPLACE "^examples/(.*)\\.cc$" "\\1" name ${file})
  string(REGEX REPLACE "^sixtisch-sim-.*" "sixtisch-sim" name ${name})
  list(APPEND sixtisch_programs ${name})
  list(APPEND ${name}_sources ${file})
endforeach()
list(REMOVE_DUPLICATES sixtisch_programs)
