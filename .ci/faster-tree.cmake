# SPDX-License-Identifier: GPL-2.0-or-later
# Makes an ns-3 tree build faster. It is read as the tree's project begins, and acts at its end.

include(${CMAKE_CURRENT_LIST_DIR}/../utils/cmake/unity.cmake)

function(speed_up_tree)
  # A tree precompiles only standard headers.
  target_precompile_headers(
    stdlib_pch PUBLIC <ns3/log.h> <ns3/node.h> <ns3/packet.h> <ns3/random-variable-stream.h>
    <ns3/simulator.h> <ns3/socket.h> <ns3/traced-callback.h>
  )
  get_property(examples DIRECTORY contrib/markov-link/examples PROPERTY BUILDSYSTEM_TARGETS)
  foreach(target libmarkov-link-obj libmarkov-link-test ${examples})
    compile_in_groups(${target})
  endforeach()

  # In these modules, only the log components' names clash. With logging off, those do not matter.
  set(rename_log
      "#undef NS_LOG_COMPONENT_DEFINE
#define NS_LOG_COMPONENT_DEFINE(name) static ns3::LogComponent UNITY_ID(name, __FILE__)"
  )
  foreach(module antenna applications config-store csma energy internet lr-wpan mobility
                 point-to-point propagation spectrum wifi
  )
    set(target lib${module}-obj)
    set_target_properties(
      ${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 12 UNITY_BUILD_UNIQUE_ID UNITY_ID
                           UNITY_BUILD_CODE_BEFORE_INCLUDE "${rename_log}"
    )
    get_target_property(directory ${target} SOURCE_DIR)
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
      get_filename_component(path "${source}" ABSOLUTE BASE_DIR "${directory}")
      file(STRINGS "${path}" uses_log REGEX "g_log")
      if(uses_log)
        set_source_files_properties(
          "${path}" TARGET_DIRECTORY ${target} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
        )
      endif()
    endforeach()
  endforeach()
endfunction()

cmake_language(DEFER CALL speed_up_tree)
