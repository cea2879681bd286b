# SPDX-License-Identifier: GPL-2.0-or-later
# What `cmake --install` gives: the library, its headers, a CMake package and a pkg-config file.

include(CMakePackageConfigHelpers)

# Sets `result` to the targets among `libraries` and all that those link, as CMake would link them.
function(list_linked_targets result libraries)
  set(targets "")
  while(libraries)
    list(POP_FRONT libraries library)
    if(TARGET "${library}" AND NOT library IN_LIST targets)
      list(APPEND targets ${library})
      get_target_property(linked ${library} INTERFACE_LINK_LIBRARIES)
      list(FILTER linked INCLUDE REGEX "^ns3::")
      list(APPEND libraries ${linked})
    endif()
  endwhile()
  set(${result} ${targets} PARENT_SCOPE)
endfunction()

# PyPI's ns-3 loads each library in its folder that is named like its own, in the file and in the
# SONAME. The component "python" puts such a copy there, and is no part of a plain installation.
function(install_for_python name headers libraries)
  get_target_property(core ${libcore} LOCATION)
  get_filename_component(library_dir "${core}" DIRECTORY)
  get_filename_component(prefix "${library_dir}" DIRECTORY)
  if(EXISTS "${prefix}/ns/__init__.py")
    add_library(${name}-python SHARED EXCLUDE_FROM_ALL $<TARGET_OBJECTS:${name}>)
    target_link_libraries(${name}-python PRIVATE ${libraries})
    set_target_properties(${name}-python PROPERTIES OUTPUT_NAME ns${ns3_VERSION}-${name})
    set(component COMPONENT python EXCLUDE_FROM_ALL)
    install(TARGETS ${name}-python LIBRARY DESTINATION "${library_dir}" ${component})
    install(FILES ${headers} DESTINATION "${prefix}/include/ns3" ${component})
  endif()
endfunction()

function(install_package name headers libraries)
  set(glue "${PROJECT_SOURCE_DIR}/utils/cmake")
  set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/${name})

  # A program may name the models only in strings, and the linker must still keep the library.
  set(keep_library "")
  if(NOT APPLE)
    set(keep_library -Wl,--no-as-needed)
    target_link_options(${name} INTERFACE ${keep_library})
  endif()

  install_for_python(${name} "${headers}" "${libraries}")
  install(TARGETS ${name} EXPORT ${name})
  install(FILES ${headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3)
  install(FILES LICENSE README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
  install(EXPORT ${name} NAMESPACE ns3:: FILE ${name}-targets.cmake DESTINATION ${package_dir})
  configure_file("${glue}/${name}-config.cmake.in" ${name}-config.cmake @ONLY)
  write_basic_package_version_file(${name}-config-version.cmake COMPATIBILITY AnyNewerVersion)
  install(FILES "${PROJECT_BINARY_DIR}/${name}-config.cmake"
                "${PROJECT_BINARY_DIR}/${name}-config-version.cmake" "${glue}/find-ns3.cmake"
          DESTINATION ${package_dir}
  )

  # ns-3's own pkg-config files are not required, because Debian's hold flags that break a shell.
  set(ns3_libraries "")
  list_linked_targets(modules "${libraries}")
  foreach(module IN LISTS modules)
    get_target_property(location ${module} LOCATION)
    get_filename_component(ns3_library_dir "${location}" DIRECTORY)
    string(REGEX REPLACE "^.*/lib([^/]+)\\.(so|dylib)[^/]*$" "\\1" library "${location}")
    string(APPEND ns3_libraries " -l${library}")
  endforeach()
  get_target_property(ns3_include_dirs ${libcore} INTERFACE_INCLUDE_DIRECTORIES)
  list(GET ns3_include_dirs 0 ns3_include_dir)
  file(RELATIVE_PATH libdir_to_includedir "${CMAKE_INSTALL_FULL_LIBDIR}"
       "${CMAKE_INSTALL_FULL_INCLUDEDIR}"
  )
  configure_file("${glue}/ns3-${name}.pc.in" ns3-${name}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/ns3-${name}.pc" DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

# `cpack` makes a Debian package.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "markov-link" CACHE STRING "The Debian package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Markov error models, queues and an 802.16 link for ns-3")
set(CPACK_PACKAGE_DESCRIPTION "The library, its headers and its example programs.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, libgsl-dev, libns3-dev, ns3")
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
