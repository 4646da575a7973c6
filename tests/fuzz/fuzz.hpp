// What the fuzz targets share. A parser may refuse its input, but only with an InputError.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "engine/diagnostics/errors.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {

void fuzz_study(std::string_view input);
void fuzz_expression(std::string_view input);
void fuzz_table(std::string_view input);

inline void demand(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "does not hold: %s\n", what);
  std::abort();
}

inline void check_place(const Place& place) {
  demand(!place.source || place.offset + place.length <= place.source->text.size(),
         "a place lies in its source");
}

template <class Parse>
void parse_or_refuse(const Parse& parse) {
  try {
    parse();
  } catch (const InputError& error) {
    check_place(error.diagnostic().place);
    demand(!error.diagnostic().cure.empty(), "a refusal names a cure");
    demand(printable(error.what()) == error.what(), "a message is safe to print");
  }
}

}  // namespace episweep
