# SPDX-License-Identifier: GPL-2.0-or-later
# An ns-3 tree points to each header from its flat ns3/ folder, and never corrects that pointer. So
# a tree that was configured with an earlier version of the module would look in the old folders.

file(GLOB pointers "${CMAKE_HEADER_OUTPUT_DIRECTORY}/*.h")
list(FILTER pointers INCLUDE REGEX "/(markov|pmp|mm1k|gilbert-elliott|loss-trace)-[^/]*$")
foreach(pointer IN LISTS pointers)
  set(header "${pointer}") # it may be a symbolic link
  if(EXISTS "${pointer}")
    file(STRINGS "${pointer}" line LIMIT_COUNT 1)
    if(line MATCHES "^#include \"(.*/markov-link/.*)\"$")
      set(header "${CMAKE_MATCH_1}")
    endif()
  endif()
  if(NOT EXISTS "${header}")
    file(REMOVE "${pointer}")
  endif()
endforeach()
