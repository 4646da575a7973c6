# `episweep explore` is part of the program. Without its packages, the command says what to install.
target_sources(episweep PRIVATE command.cpp)

option(EPISWEEP_EXPLORER "Build `episweep explore`, where its libraries are found" ON)
if(EPISWEEP_EXPLORER)
  pkg_check_modules(httplib QUIET IMPORTED_TARGET cpp-httplib)
  find_package(nlohmann_json QUIET)
  find_file(EPISWEEP_CHART_JS chart.min.js PATH_SUFFIXES share/javascript/chart.js
            DOC "The browser build of Chart.js 3")
endif()
if(NOT (EPISWEEP_EXPLORER AND httplib_FOUND AND nlohmann_json_FOUND AND EPISWEEP_CHART_JS))
  message(STATUS "Building without the explorer, which needs cpp-httplib, nlohmann-json and Chart.js")
  return()
endif()

file(GLOB page CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
list(APPEND page ${EPISWEEP_CHART_JS})
set(embed ${PROJECT_SOURCE_DIR}/sweeps/embed.cmake)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/page_files.cpp)
add_custom_command(
  OUTPUT ${generated}
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page}" -DFUNCTION=page_files -DOUTPUT=${generated} -P ${embed}
  DEPENDS ${page} ${embed}
  COMMENT "Embedding the explorer's page"
  VERBATIM)
add_library(episweep_page OBJECT ${generated})
target_include_directories(episweep_page PRIVATE ${PROJECT_SOURCE_DIR})
set_target_properties(episweep_page PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

add_library(episweep_explorer OBJECT operations.cpp server.cpp subject.cpp turns.cpp work.cpp)
target_link_libraries(episweep_explorer
  PRIVATE episweep_engine PkgConfig::httplib nlohmann_json::nlohmann_json)
# The time goes on solving, not here; optimising these headers would only slow the build.
target_compile_options(episweep_explorer PRIVATE -O0)

target_link_libraries(episweep PRIVATE episweep_explorer episweep_page PkgConfig::httplib)
set_property(SOURCE command.cpp TARGET_DIRECTORY episweep
             PROPERTY COMPILE_DEFINITIONS EPISWEEP_EXPLORER)
