# With CMAKE_UNITY_BUILD, each folder of a target compiles as one file. Most of a cold build goes
# on library headers, which are then read once a folder rather than once a source.
function(episweep_unite_by_folder directory)
  get_property(targets DIRECTORY ${directory} PROPERTY BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    set_property(TARGET ${target} PROPERTY UNITY_BUILD_MODE GROUP)
    get_property(sources TARGET ${target} PROPERTY SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    # Highway compiles a source once for each instruction set by having it include itself.
    list(FILTER sources EXCLUDE REGEX "(^|/)highway[^/]*$")
    foreach(source IN LISTS sources)
      cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${directory})
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
      string(MAKE_C_IDENTIFIER "${folder}" group)
      set_property(SOURCE ${source} TARGET_DIRECTORY ${target} PROPERTY UNITY_GROUP ${group})
    endforeach()
  endforeach()

  get_property(subdirectories DIRECTORY ${directory} PROPERTY SUBDIRECTORIES)
  foreach(subdirectory IN LISTS subdirectories)
    episweep_unite_by_folder(${subdirectory})
  endforeach()
endfunction()

if(CMAKE_UNITY_BUILD)
  # GCC takes an included source for a header, where an anonymous namespace would be a mistake.
  add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
  cmake_language(DEFER CALL episweep_unite_by_folder ${PROJECT_SOURCE_DIR})
endif()
