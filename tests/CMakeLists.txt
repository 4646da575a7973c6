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

# The manual's example. At R0 = 2 the final size z solves z = 1 - exp(-2 z).
add_subdirectory(${PROJECT_SOURCE_DIR}/docs/example example)
add_test(NAME example COMMAND final_size)
set_tests_properties(example PROPERTIES PASS_REGULAR_EXPRESSION "R0 = 2 reaches 0.7968\n")
