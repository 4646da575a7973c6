# `sanitised_tests`: the unit tests, with the parsers and the expression compiler under the address
# and undefined-behaviour sanitisers. Only those folders are compiled again: their objects come
# before the ordinary libraries, so the linker prefers them. The presets sanitise everything.
set(patterns engine/diagnostics engine/text engine/study kernels/expr)
list(TRANSFORM patterns REPLACE ".+" "${PROJECT_SOURCE_DIR}/\\0/*.cpp")
file(GLOB sources CONFIGURE_DEPENDS ${patterns})
set(sanitisers -fsanitize=address,undefined -fno-sanitize-recover=all)

add_executable(sanitised_tests EXCLUDE_FROM_ALL ${sources} $<TARGET_OBJECTS:unit_tests>)
add_dependencies(sanitised_tests unit_tests)
target_compile_options(sanitised_tests PRIVATE ${sanitisers} -O0 -g1)
target_link_options(sanitised_tests PRIVATE ${sanitisers})
set_target_properties(sanitised_tests PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(sanitised_tests SYSTEM PRIVATE
                           $<TARGET_PROPERTY:episweep_engine,INCLUDE_DIRECTORIES>)
get_target_property(libraries unit_tests LINK_LIBRARIES)
target_link_libraries(sanitised_tests PRIVATE ${libraries})
