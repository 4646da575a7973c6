# Puts every TOPIC/NAME.toml, and the data files beside them, into the engine.
file(GLOB files CONFIGURE_DEPENDS */*.toml */*.csv */*.tsv)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/embedded_files.cpp)

add_custom_command(
  OUTPUT ${generated}
  COMMAND ${CMAKE_COMMAND} "-DFILES=${files}" -DFUNCTION=embedded_files -DOUTPUT=${generated}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${files} embed.cmake
  COMMENT "Embedding the built-in studies"
  VERBATIM)

add_library(episweep_sweeps OBJECT ${generated})
target_include_directories(episweep_sweeps PRIVATE ${PROJECT_SOURCE_DIR})
set_target_properties(episweep_sweeps PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_sources(episweep_engine PRIVATE $<TARGET_OBJECTS:episweep_sweeps>)
