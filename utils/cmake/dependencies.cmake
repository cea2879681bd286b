# SPDX-License-Identifier: GPL-2.0-or-later
# Finds GSL and the optional ns-3 modules, for both ways to build.

find_package(GSL QUIET)
if(GSL_FOUND)
  include_directories(SYSTEM ${GSL_INCLUDE_DIRS})
else()
  string(CONCAT missing_gsl "markov-link needs the GNU Scientific Library, which was not found. "
                "Install it (libgsl-dev on Debian and Ubuntu), or set GSL_ROOT_DIR."
  )
  if(PROJECT_NAME STREQUAL "markov-link")
    message(FATAL_ERROR "${missing_gsl}")
  endif()
  message(WARNING "${missing_gsl} The rest of ns-3 is built without markov-link.")
endif()

# Not in CMakeLists.txt, where ns-3 would take the mention for a requirement.
set(optional_modules)
if("lr-wpan" IN_LIST ns3-all-enabled-modules)
  list(APPEND optional_modules ${liblr-wpan})
  set_source_files_properties(
    helper/markov-device-port.cc test/markov-link-helper-test-suite.cc
    PROPERTIES COMPILE_DEFINITIONS MARKOV_LINK_HAS_LR_WPAN SKIP_PRECOMPILE_HEADERS ON
  )
endif()
