# What find_package(episweep) finds.
include(CMakePackageConfigHelpers)

# The libraries are static, so their user must find all that they link. Those calls are worked out
# from the link lists, where a target's namespace is its package's name.
function(episweep_dependency_calls result)
  set(calls "")
  foreach(target IN LISTS ARGN)
    get_target_property(links ${target} LINK_LIBRARIES)
    foreach(link IN LISTS links)
      if(link MATCHES "^PkgConfig::(.*)")
        set(prefix ${CMAKE_MATCH_1})
        list(APPEND calls "find_dependency(PkgConfig)"
             "pkg_check_modules(${prefix} QUIET REQUIRED IMPORTED_TARGET ${${prefix}_MODULE_NAME})")
      elseif(link MATCHES "^hdf5::")
        list(APPEND calls "find_dependency(HDF5 COMPONENTS C HL)")
      elseif(link MATCHES "^([A-Za-z0-9_]+)::")
        list(APPEND calls "find_dependency(${CMAKE_MATCH_1})")
      endif()
    endforeach()
  endforeach()
  list(REMOVE_DUPLICATES calls)
  list(JOIN calls "\n" calls)
  set(${result} "${calls}" PARENT_SCOPE)
endfunction()

episweep_dependency_calls(dependency_calls episweep_engine episweep_kernels)
configure_file(scripts/packaging/episweep-config.cmake.in episweep-config.cmake @ONLY)
write_basic_package_version_file(episweep-config-version.cmake COMPATIBILITY SameMinorVersion)

install(TARGETS episweep_library episweep_engine episweep_kernels EXPORT episweep-targets
        DESTINATION lib)
install(FILES engine/episweep.hpp DESTINATION include/episweep)
install(EXPORT episweep-targets NAMESPACE episweep:: DESTINATION lib/cmake/episweep)
install(FILES ${PROJECT_BINARY_DIR}/episweep-config.cmake
              ${PROJECT_BINARY_DIR}/episweep-config-version.cmake
        DESTINATION lib/cmake/episweep)
