# cmake -DFILES=LIST -DOUTPUT=FILE -P embed.cmake: writes the source that defines embedded_files().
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

std::span<const episweep::EmbeddedFile> episweep::embedded_files() {
  using namespace std::string_view_literals;
  static const std::vector<EmbeddedFile> files = {
${entries}  };
  return files;
}
")
