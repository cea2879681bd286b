# SPDX-License-Identifier: GPL-2.0-or-later

# Compiles a target's files in groups, so that ns-3's headers are read once for each group. A group
# stays within a folder, and is small enough to be rebuilt soon after a change.
function(compile_in_groups target)
  set(largest_group 12)
  get_target_property(directory ${target} SOURCE_DIR)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cc$")
  set(group 0)
  foreach(source IN LISTS sources)
    get_filename_component(path "${source}" ABSOLUTE BASE_DIR "${directory}")
    get_filename_component(folder "${path}" DIRECTORY)
    if(NOT folder STREQUAL group_folder OR group_size EQUAL largest_group)
      math(EXPR group "${group} + 1")
      set(group_folder "${folder}")
      set(group_size 0)
    endif()
    math(EXPR group_size "${group_size} + 1")
    set_source_files_properties("${path}" TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  # ns-3's headers come first: after a file's using-directives, their "internal::" is ambiguous.
  # And ns-3 calls every log component g_log.
  set_target_properties(
    ${target}
    PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP UNITY_BUILD_UNIQUE_ID UNITY_ID
               UNITY_BUILD_CODE_BEFORE_INCLUDE "#include <ns3/core-module.h>\n#define g_log UNITY_ID"
  )
endfunction()
