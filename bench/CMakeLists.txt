find_package(benchmark REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_path(SUNDIALS_INCLUDE_DIR cvode/cvode.h REQUIRED)
find_library(SUNDIALS_CVODE sundials_cvode REQUIRED)

# The peers get every advantage that an ordinary user could give them.
file(GLOB peer_sources CONFIGURE_DEPENDS peers/*.cpp)
add_library(bench_peers OBJECT ${peer_sources})
target_compile_options(bench_peers PRIVATE -O3 -march=native -ffp-contract=fast
                       -Wno-uninitialized -Wno-maybe-uninitialized)
target_include_directories(bench_peers PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(bench_peers SYSTEM PRIVATE ${SUNDIALS_INCLUDE_DIR})
target_link_libraries(bench_peers PUBLIC Boost::headers ${SUNDIALS_CVODE})

add_executable(bench_sweeps sweeps.cpp)
target_link_libraries(bench_sweeps PRIVATE bench_peers episweep_engine benchmark::benchmark)
target_compile_definitions(bench_sweeps PRIVATE STUDIES="${CMAKE_CURRENT_SOURCE_DIR}/studies/")

add_executable(resumability resumability.cpp)
target_link_libraries(resumability PRIVATE episweep::episweep)

add_executable(bench_kernels kernels.cpp)
target_link_libraries(bench_kernels PRIVATE bench_peers episweep_engine benchmark::benchmark)
target_compile_definitions(bench_kernels PRIVATE STUDIES="${CMAKE_CURRENT_SOURCE_DIR}/studies/")
