# cmake -DFILES=LIST -DFUNCTION=NAME -DOUTPUT=FILE -P embed.cmake
# Writes the source of a function that returns the files.
set(entries "")
set(names "")
foreach(path IN LISTS FILES)
  cmake_path(GET path FILENAME name)
  cmake_path(GET path PARENT_PATH folder)
  cmake_path(GET folder FILENAME topic)
  if(name MATCHES "\\.toml$" AND ";${names};" MATCHES ";${name};")
    message(FATAL_ERROR "Two built-in studies are called ${name}: rename ${path}")
  endif()
  list(APPEND names ${name})
  file(READ ${path} hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${hex}")
  string(APPEND entries "      {\"${topic}\", \"${name}\", \"${bytes}\"sv},\n")
endforeach()

file(WRITE ${OUTPUT} "#include \"engine/study/embedded.hpp\"

namespace episweep {
std::span<const EmbeddedFile> ${FUNCTION}() {
  using namespace std::string_view_literals;
  static const std::vector<EmbeddedFile> files = {
${entries}  };
  return files;
}
}
")
