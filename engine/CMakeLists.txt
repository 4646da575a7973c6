find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Boost 1.74 REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C HL)
# Only its header-only solver is used, so there is no library to load at each start.
find_path(CERES_INCLUDE_DIR ceres/tiny_solver.h REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/engine/(cli|explore|mpi)/[^/]*$")

add_library(episweep_engine STATIC ${sources})
target_link_libraries(episweep_engine
  PUBLIC episweep_kernels fmt::fmt
  PRIVATE TBB::tbb Eigen3::Eigen Boost::headers hdf5::hdf5 hdf5::hdf5_hl PkgConfig::utf8proc)
target_include_directories(episweep_engine SYSTEM PRIVATE ${CERES_INCLUDE_DIR})
set_property(SOURCE api/version.cpp PROPERTY COMPILE_DEFINITIONS EPISWEEP_VERSION="${PROJECT_VERSION}")
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=thread")
  set_property(SOURCE run/threads.cpp PROPERTY COMPILE_OPTIONS -fno-sanitize=thread -DEPISWEEP_THREAD_SANITISER)
endif()

add_subdirectory(mpi)
add_subdirectory(cli)
add_subdirectory(explore)
