find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(hwy REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS kernels/*.cpp engine/*.cpp support/*.cpp)
add_executable(unit_tests ${sources})
target_link_libraries(unit_tests PRIVATE episweep_engine GTest::gmock_main rapidcheck hwy::hwy)
# Tests only call the optimised libraries, and compile three times faster this way.
target_compile_options(unit_tests PRIVATE -O0)
add_test(NAME unit COMMAND unit_tests)
add_subdirectory(fuzz)
include(${PROJECT_SOURCE_DIR}/scripts/cmake/sanitised.cmake)
