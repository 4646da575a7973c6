cmake_minimum_required(VERSION 3.25)
project(final_size LANGUAGES CXX)

if(EPISWEEP_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(episweep GIT_REPOSITORY ${EPISWEEP_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(episweep)
elseif(NOT TARGET episweep::episweep)
  find_package(episweep 0.1 REQUIRED)
endif()

add_executable(final_size final_size.cpp)
target_link_libraries(final_size PRIVATE episweep::episweep)
