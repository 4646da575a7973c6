# A libFuzzer program, which needs Clang: `tests/fuzz/run` builds and runs it. It holds only the
# parsers, with sanitisers of its own, and is no part of the default build.
find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)

set(sanitisers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
set(engine ${PROJECT_SOURCE_DIR}/engine)
file(GLOB sources CONFIGURE_DEPENDS
     ${engine}/diagnostics/*.cpp ${engine}/study/*.cpp ${engine}/text/*.cpp)

add_library(fuzzed_parsers STATIC EXCLUDE_FROM_ALL ${sources} $<TARGET_OBJECTS:episweep_sweeps>)
set_target_properties(fuzzed_parsers PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(fuzzed_parsers PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(fuzzed_parsers PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(fuzzed_parsers PUBLIC -O1 -g1 ${sanitisers})
target_link_options(fuzzed_parsers PUBLIC ${sanitisers})
target_link_libraries(fuzzed_parsers PUBLIC fmt::fmt PRIVATE PkgConfig::utf8proc)

add_executable(fuzz EXCLUDE_FROM_ALL entry.cpp expression.cpp study.cpp table.cpp)
target_link_libraries(fuzz PRIVATE fuzzed_parsers)
