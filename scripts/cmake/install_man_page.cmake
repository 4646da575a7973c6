# Writes the man page PAGE from what PROGRAM prints for --help, so that the two cannot drift apart.
function(episweep_help result)
  execute_process(COMMAND ${PROGRAM} ${ARGN} --help OUTPUT_VARIABLE text ERROR_QUIET
                  OUTPUT_STRIP_TRAILING_WHITESPACE)
  string(REPLACE "\\" "\\e" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REPLACE "\n" "\n\\&" text "${text}")
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

episweep_help(overview)
string(REGEX MATCH "Commands:(\n\\\\&  [^\n]*)*" listing "${overview}")
string(REGEX MATCHALL "&  [a-z]+" names "${listing}")
list(TRANSFORM names REPLACE "&  " "")
set(COMMANDS "")
foreach(name IN LISTS names)
  episweep_help(help ${name})
  if(help STREQUAL "")
    set(help "See episweep ${name} \\-\\-help.")  # `plot` answers only where Python can plot
  endif()
  string(APPEND COMMANDS ".SS ${name}\n.nf\n${help}\n.fi\n")
endforeach()
configure_file(${CMAKE_CURRENT_LIST_DIR}/../packaging/episweep.1.in ${PAGE} @ONLY)
