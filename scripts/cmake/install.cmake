# The target episweep::episweep, and the installed tree. Paths within that tree are fixed, since the
# program finds its plotting package and its MPI module relative to itself.

# Only the public header shows through this target, in the build tree as in the installed one.
configure_file(engine/episweep.hpp include/episweep/episweep.hpp COPYONLY)
add_library(episweep_library INTERFACE)
add_library(episweep::episweep ALIAS episweep_library)
set_target_properties(episweep_library PROPERTIES EXPORT_NAME episweep)
target_compile_features(episweep_library INTERFACE cxx_std_20)
target_include_directories(episweep_library INTERFACE
  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include> $<INSTALL_INTERFACE:include>)
target_link_libraries(episweep_library INTERFACE $<LINK_ONLY:episweep_engine>)

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

# Libraries from outside the system's folders, such as Conda's, are still found once installed.
set_target_properties(episweep PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS episweep DESTINATION bin)
if(TARGET episweep_mpi)
  set_target_properties(episweep_mpi PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS episweep_mpi DESTINATION lib/episweep)
endif()
install(DIRECTORY docs/ DESTINATION share/doc/episweep)
install(FILES scripts/packaging/completion.bash
        DESTINATION share/bash-completion/completions RENAME episweep)
install(CODE "
  set(PROGRAM \"$<TARGET_FILE:episweep>\")
  set(VERSION ${PROJECT_VERSION})
  set(PAGE \"${PROJECT_BINARY_DIR}/episweep.1\")
  include(\"${CMAKE_CURRENT_LIST_DIR}/install_man_page.cmake\")")
install(FILES ${PROJECT_BINARY_DIR}/episweep.1 DESTINATION share/man/man1)

include(${CMAKE_CURRENT_LIST_DIR}/install_library.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/install_deb.cmake)
