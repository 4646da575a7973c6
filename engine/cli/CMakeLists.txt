find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(episweep ${sources})
set_target_properties(episweep PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(episweep PRIVATE episweep_engine CLI11::CLI11)
target_link_options(episweep PRIVATE LINKER:--as-needed)

# Debian's shared HDF5 brings in curl and some thirty more libraries, which take longer to load than
# a small study takes to solve. Its archives come first on the link line, where there are any.
get_filename_component(hdf5_folder "${HDF5_C_LIBRARY_hdf5}" DIRECTORY)
if(EXISTS ${hdf5_folder}/libhdf5.a AND EXISTS ${hdf5_folder}/libhdf5_hl.a)
  set(hdf5_needs ${HDF5_C_LIBRARIES})
  list(REMOVE_ITEM hdf5_needs ${HDF5_C_LIBRARY_hdf5})
  target_link_libraries(episweep PRIVATE
    ${hdf5_folder}/libhdf5_hl.a ${hdf5_folder}/libhdf5.a ${hdf5_needs})
endif()

# Parsing a command line takes no time, and compiling its parser with optimisation does.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)
if(TARGET episweep_mpi)
  add_dependencies(episweep episweep_mpi)
endif()
