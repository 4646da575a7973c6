cmake_minimum_required(VERSION 3.25)
project(episweep VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Sweeps epidemic models over parameter grids")

option(EPISWEEP_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(EPISWEEP_BENCHMARKS "Build the benchmarks and their peers" OFF)
option(EPISWEEP_JIT "Compile models to machine code with AsmJit, where it is found" ON)
option(EPISWEEP_MPI "Share runs among MPI ranks, where MPI is found" ON)

include(scripts/cmake/toolchain.cmake)
include(scripts/cmake/unity.cmake)
include(scripts/cmake/plotting.cmake)

add_subdirectory(kernels)
add_subdirectory(engine)
add_subdirectory(sweeps)
include(scripts/cmake/install.cmake)
if(EPISWEEP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(EPISWEEP_BENCHMARKS)
  add_subdirectory(bench)
endif()
