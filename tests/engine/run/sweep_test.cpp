// The public header, as a user of the library sees it.
#include <gmock/gmock.h>

#include <cmath>

#include "engine/episweep.hpp"

namespace episweep {
namespace {

constexpr const char* decay_study = R"([model]
equations = """
A -> B : rate * A
dX/dt = drift
"""
[parameters]
rate = 1
drift = -0.5
twice = "2 * rate"
[initial]
A = 1
[sweep]
rate = [1, 2]
[solve]
until = 1
[outputs]
left = "final(A) + final(X) * twice"
)";

TEST(PublicSweep, ListsParametersAndStates) {
  const Sweep sweep = Sweep::parse(decay_study);
  EXPECT_THAT(sweep.states(), testing::UnorderedElementsAre("A", "B", "X"));
  const std::vector<Parameter> parameters = sweep.parameters();
  ASSERT_EQ(parameters.size(), 3);
  EXPECT_TRUE(parameters[0].is_varied);
  EXPECT_EQ(parameters[1].value, -0.5);
  EXPECT_EQ(parameters[2].text, "2 * rate");
  EXPECT_EQ(sweep.preview().points, 2);
  EXPECT_NEAR(sweep.with({"rate=3"}).run().values("left").at(0), std::exp(-3) - 3, 1e-5);
}

TEST(PublicSweep, ErrorsHaveALineAndAColumn) {
  std::string text = decay_study;
  text.replace(text.find("rate * A"), 4, "rtae");
  try {
    Sweep::parse(text, {}, "mine.toml").preview();
    FAIL() << "the slip was accepted";
  } catch (const Error& error) {
    EXPECT_EQ(error.kind(), Error::Kind::bad_input);
    EXPECT_EQ(error.message().file, "mine.toml");
    EXPECT_EQ(error.message().line, 3);
    EXPECT_EQ(error.message().column, 10);
    EXPECT_THAT(error.message().cure, testing::HasSubstr("`rate`"));
  }
}

}  // namespace
}  // namespace episweep
