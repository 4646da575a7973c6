# A module that the program loads only under mpirun, so that other runs never pay for MPI.
if(EPISWEEP_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(NOT MPI_CXX_FOUND)
  message(STATUS "Building without MPI: sweeps can still be spread with --shard")
  return()
endif()

add_library(episweep_mpi MODULE module.cpp)
set_target_properties(episweep_mpi PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(episweep_mpi PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(episweep_mpi PRIVATE MPI::MPI_CXX)
