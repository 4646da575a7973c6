#include "engine/diagnostics/errors.hpp"

#include <gtest/gtest.h>

#include "engine/diagnostics/spelling.hpp"

namespace episweep {
namespace {

std::string error_at(const std::string& text, const std::string& fault) {
  const auto source = std::make_shared<const Source>(Source{"a.toml", text});
  return format_error({{source, text.find(fault), fault.size()}, "wrong", "mend it"});
}

TEST(Diagnostics, CountsCharactersAndLinesUpTheCaret) {
  EXPECT_EQ(error_at("first\n\tβ 日本 * gama\nlast", "gama"),
            "a.toml:2:9: error: wrong\n"
            " 2 |     β 日本 * gama\n"
            "   |              ^~~~\n"
            "  mend it");
}

TEST(Diagnostics, ShowsAWindowOfALongLine) {
  EXPECT_EQ(error_at(std::string(5000, 'a') + "X" + std::string(5000, 'b'), "X"),
            "a.toml:1:5001: error: wrong\n 1 | ..." + std::string(60, 'a') + "X" +
                std::string(39, 'b') + "...\n   | " + std::string(63, ' ') + "^\n  mend it");
}

TEST(Diagnostics, PassesNoControlCharacterToTheTerminal) {
  EXPECT_EQ(error_at("\x1B[2J x", "x").find('\x1B'), std::string::npos);
  EXPECT_EQ(format_warning({{}, "a\x1B", ""}), "warning: a\uFFFD");
}

TEST(Spelling, OffersOnlyWhatIsClose) {
  const std::vector<std::string> known = {"beta", "gamma", "N", "until"};
  for (const char* slip : {"betta", "Beta", "bta", "beat", "β"}) {
    EXPECT_EQ(nearest_name(slip, known), "beta") << slip;
  }
  EXPECT_EQ(nearest_name("n", known), "N");
  EXPECT_EQ(spelling_hint("untill", known), "did you mean `until`?");
  EXPECT_EQ(spelling_hint("K", known), "the known ones are `beta`, `gamma`, `N` and `until`");
}

}  // namespace
}  // namespace episweep
