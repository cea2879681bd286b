# SPDX-License-Identifier: GPL-2.0-or-later
# Finds an installed ns-3. It is installed with the package, for programs that build against it.

find_package(ns3 CONFIG QUIET)
if(NOT ns3_FOUND)
  message(FATAL_ERROR "markov-link needs ns-3, which was not found. Install it (libns3-dev on "
                      "Debian and Ubuntu), name its prefix in CMAKE_PREFIX_PATH, or put this "
                      "module into contrib/ of an ns-3 tree."
  )
endif()
if(ns3_VERSION MATCHES "^3\\.[0-9]" AND ns3_VERSION VERSION_LESS 3.37)
  message(FATAL_ERROR "markov-link needs ns-3.37 or newer, and found ns-${ns3_VERSION}.")
endif()

# ns-3's targets name folders and libraries of the machine that built them. None is needed.
function(markov_link_drop_missing_paths target property)
  get_target_property(entries ${target} ${property})
  if(NOT entries)
    return()
  endif()
  set(kept)
  foreach(entry IN LISTS entries)
    if(NOT IS_ABSOLUTE "${entry}" OR EXISTS "${entry}")
      list(APPEND kept "${entry}")
    endif()
  endforeach()
  set_target_properties(${target} PROPERTIES ${property} "${kept}")
endfunction()

# Sets ns3-all-enabled-modules, and lib<module> to each module's target, as an ns-3 tree does.
set(ns3-all-enabled-modules)
file(STRINGS "${ns3_DIR}/ns3Targets.cmake" markov_link_targets REGEX "^add_library\\(ns3::")
list(TRANSFORM markov_link_targets REPLACE "^add_library\\(([^ ]+) .*" "\\1")
foreach(markov_link_target IN LISTS markov_link_targets)
  markov_link_drop_missing_paths(${markov_link_target} INTERFACE_INCLUDE_DIRECTORIES)
  markov_link_drop_missing_paths(${markov_link_target} INTERFACE_LINK_LIBRARIES)
  string(REGEX REPLACE "^ns3::(lib)?" "" markov_link_module ${markov_link_target})
  set(lib${markov_link_module} ${markov_link_target})
  list(APPEND ns3-all-enabled-modules ${markov_link_module})
endforeach()
