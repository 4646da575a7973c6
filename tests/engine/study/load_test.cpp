#include "engine/study/load.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <array>
#include <cstdlib>
#include <fstream>

namespace episweep {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsNan;
using testing::ThrowsMessage;

const std::string decay = R"([model]
equations = "I -> R : gamma * I"
[parameters]
gamma = 0.1
beta = 2
)";

template <class Entry>
std::vector<std::string> names_in(const std::vector<Entry>& entries) {
  std::vector<std::string> names;
  names.reserve(entries.size());
  for (const Entry& entry : entries) names.push_back(entry.name.text);
  return names;
}

std::vector<double> numbers_of(const std::vector<Syntax>& values) {
  std::vector<double> numbers;
  numbers.reserve(values.size());
  for (const Syntax& value : values) numbers.push_back(value.number);
  return numbers;
}

auto is_refused(const std::string& place, const std::string& words) {
  return ThrowsMessage<InputError>(AllOf(HasSubstr(place), HasSubstr(words)));
}

class Load : public testing::Test {
 protected:
  void SetUp() override {
    std::string pattern = (fs::temp_directory_path() / "episweep-XXXXXX").string();
    ASSERT_NE(mkdtemp(pattern.data()), nullptr);
    folder_ = pattern;
  }
  void TearDown() override { fs::remove_all(folder_); }

  std::string write(const std::string& name, const std::string& text) const {
    fs::create_directories((folder_ / name).parent_path());
    std::ofstream(folder_ / name) << text;
    return (folder_ / name).string();
  }

  /// Also checks that the resolved text stands alone, and resolves to itself.
  Study load(const std::string& text, const std::vector<std::string>& settings = {}) const {
    Study study = load_study(write("s.toml", text), {.settings = settings});
    EXPECT_EQ(load_study_text(study.resolved_text, "elsewhere/s.toml").resolved_text,
              study.resolved_text);
    return study;
  }

  fs::path folder_;
};

TEST_F(Load, KeepsEveryTableInFileOrder) {
  const Study study = load(R"toml(title = 'A "b" \ c'
[model]
time = "discrete"
infected = ['I["old"]']
not_new = ["R -> I"]
equations = "I -> R : z * I"
[groups]
age = ["young", "old"]
[parameters]
z = 1
β = "2 * z"
C = { over = ["age", "age"], values = [[1, 2], [3, 4]] }
[initial]
'I["old"]' = 5
R = { inflow = "z" }
[sweep]
"β" = [1, "z"]
z = { from = 1, to = 10, count = 4, scale = "log" }
[scenarios]
usual = {}
"two doses" = { z = 2 }
[sample]
method = "lhs"
count = 8
vary.z = "uniform(0, 1)"
[solve]
method = "vern7"
[outputs]
last = { value = "final(R)", units = "people" }
first = "initial(R)"
[[events]]
at = [10, 20]
set = { R = 0, I = 1 }
[plot]
kind = "lines"
)toml");
  EXPECT_EQ(study.name, "s");
  EXPECT_EQ(study.title, R"(A "b" \ c)");
  EXPECT_TRUE(study.model.is_discrete);
  EXPECT_EQ(study.model.infected.at(0).operands.at(0).name, "old");
  EXPECT_EQ(study.model.not_new.at(0).source.name, "R");
  EXPECT_THAT(names_in(study.parameters), ElementsAre("z", "β", "C"));
  EXPECT_THAT(numbers_of(study.parameters.at(2).values), ElementsAre(1, 2, 3, 4));
  EXPECT_EQ(study.initial.at(0).labels.at(0).text, "old");
  EXPECT_TRUE(study.initial.at(1).is_inflow);
  EXPECT_THAT(names_in(study.sweep), ElementsAre("β", "z"));
  EXPECT_TRUE(study.sweep.at(1).values.range.value().is_logarithmic);
  EXPECT_THAT(names_in(study.scenarios), ElementsAre("usual", "two doses"));
  EXPECT_EQ(study.sample.value().method, SampleMethod::lhs);
  EXPECT_EQ(study.solve.method, Method::vern7);
  EXPECT_THAT(names_in(study.outputs), ElementsAre("last", "first"));
  EXPECT_EQ(study.events.at(1).at.value().number, 20);
  EXPECT_THAT(names_in(study.events.at(1).set), ElementsAre("R", "I"));
  EXPECT_THAT(study.plot.at(0).values, ElementsAre("lines"));
}

TEST_F(Load, ReadsPastedTextLikeCleanText) {
  const std::string clean =
      "title = \"t\"\n[model]\nequations = \"\"\"\nI -> : 1\n\"\"\"\n[parameters]\nμ = -1e-4\n";
  const std::string pasted =
      "\uFEFFtitle = “t”\r\n[model] # it’s\r\nequations = “““\r\nI -> : "
      "1\r\n”””\r\n[parameters]\r\nμ\u00A0=\u2009−1e−4\r\n";
  EXPECT_EQ(load(pasted).resolved_text, load(clean).resolved_text);
  const Study legacy = load("title = \"Caf\xE9\"\n" + decay);
  EXPECT_EQ(legacy.title, "Café");
  EXPECT_THAT(format_warning(legacy.warnings.at(0)),
              HasSubstr("s.toml:1:13: warning: this is not UTF-8"));
}

TEST_F(Load, PointsAtTheFaultAndSaysWhatToDo) {
  const std::vector<std::array<std::string, 3>> cases = {
      {R"(x = "\u03B2\t* I[\"a\"] * / 2")", ":6:27:", "found `/`"},
      {"x = \"\"\"\n1 + \\\n   β * / 2\"\"\"", ":8:8:", "found `/`"},
      {"é = '''\n1 +\n* 2'''", ":8:1:", "found `*`"},
      {"x = “β * / 2”", ":6:10:", "found `/`"},
      {"x = 2 * gamma", ":6:5:", "need quotes: `\"2 * gamma\"`"},
      {"x = gamma", ":6:5:", "need quotes"},
      {"x = 0,5", ":6:5:", "write a number as"},
      {"x = 5 per day", ":6:5:", "with `#`"},
      {"x = 0:0.1:1", ":6:5:", "write a range as"},
      {"x = [I]", ":6:6:", "need quotes"},
      {"x = { a = [1 }\ny = 2", ":6:11:", "`[` is never closed"},
      {"S(0) = 1", ":6:2:", "the name alone"},
      {"[solve]\ndt = 1", ":7:1:", "did you mean `step`?"},
      {"x = \"\"\"1\n", ":6:5:", "never closed"},
      {"beta = 3", ":6:1:", "`beta` is given twice"},
      {"\u00B5 = 1\n\u03BC = 2", ":7:1:", "given twice"},
      {"x = [1, 2]", ":6:5:", "[sweep]"},
      {"x = nan", ":6:5:", "finite"},
      {"x-y = 1", ":6:1:", "cannot be a name"},
      {"R₀ = 1\nR0 = 2", ":7:1:", "given twice"},
      {"[initial_values]", ":6:2:", "did you mean `initial`?"},
      {"[sweeps]", ":6:2:", "did you mean `sweep`?"},
      {"[solve]\nuntill = 1", ":7:1:", "did you mean `until`?"},
      {"[solve]\nequations = 1", ":7:1:", "belongs in [model]"},
      {"[solve]\nmethod = \"RK4\"", ":7:10:", "did you mean `rk4`?"},
      {"[sweep]\nbeta = { from = 0, to = 1 }", ":7:8:", "`count` or `step`"},
      {"[outputs]\n\"a/b\" = 1", ":7:1:", "cannot name a dataset"},
      {"x = " + std::string(9999, '['), ":6:", "nested too deeply"},
      {"[[[x]]]", ":6:3:", "not valid TOML"},
  };
  for (const auto& bad : cases) {
    EXPECT_THAT([&] { load(decay + bad[0]); }, is_refused(bad[1], bad[2]));
  }
}

TEST_F(Load, ExtendsKeyByKeyWithDataBesideItsOwnFile) {
  write("base/d.csv", "x,y\n0,1\n");
  write("d.csv", "x,y\n9,NA\n5,3\n0,2\n");
  write("base/b.toml", decay + R"([sweep]
beta = { from = 0, to = 1, count = 3 }
gamma = [1]
[tables]
old = { file = "d.csv", x = "x", y = "y" }
gone = { file = "absent.csv", x = "x", y = "y" })");
  const Study study = load(R"(extends = "base/b.toml"
parameters = { added = 1, gamma = 7 }
[sweep]
beta = { from = 0, to = 2, step = 1 }
gamma = false
[tables]
gone = false
new = { file = "d.csv", x = "x", y = "y" })");
  EXPECT_THAT(names_in(study.parameters), ElementsAre("gamma", "beta", "added"));
  EXPECT_EQ(study.parameters[0].values.at(0).number, 7);
  EXPECT_THAT(names_in(study.sweep), ElementsAre("beta"));
  for (const Study& each : {study, load_study_text(study.resolved_text, "s.toml")}) {
    EXPECT_THAT(numbers_of(each.tables.at(0).y), ElementsAre(1));
    EXPECT_THAT(numbers_of(each.tables.at(1).y), ElementsAre(2, 3));
  }
  EXPECT_THAT([&] { load("extends = 'base/b.toml'\nsweep.bta = false"); },
              is_refused(":2:7:", "`beta`?"));
  EXPECT_THAT([&] { load("extends = 'base/../s.toml'"); },
              is_refused(":1:11:", "extending itself"));
  for (int i = 0; i < 40; ++i) {
    write(std::to_string(i), "extends = '" + std::to_string(i + 1) + "'");
  }
  EXPECT_THAT([&] { load("extends = '0'"); }, is_refused(":1:11:", "more than 32"));
}

TEST_F(Load, SettingAParameterRemovesItsAxis) {
  write("d.csv", "BETA,gamma,lp\n1,2,3\n");
  const std::string varied = decay + R"toml([sweep]
beta = [1]
gamma = { from = 0, to = 1, step = 0.5 }
[fit]
data = "d.csv"
observe.lp = "I"
free = { beta = [0, inf] }
[sample]
)toml";
  const Study study = load(varied + "count = 2\nvary.beta = 'uniform(0, 1)'",
                           {"beta=2*gamma", "solve.method=rk4", "sweep.gamma.count=64"});
  EXPECT_EQ(text_at(study.parameters.at(1).values.at(0).place), "2*gamma");
  EXPECT_THAT(names_in(study.sweep), ElementsAre("gamma"));
  EXPECT_EQ(study.sweep[0].values.range.value().count.value().number, 64);
  EXPECT_EQ(study.fit.value().free.size(), 1U);
  EXPECT_THAT(format_warning(study.warnings.at(0)), HasSubstr("`--set sample.vary.beta=false`"));
  EXPECT_EQ(study.solve.method, Method::rk4);

  const Study drawn = load(varied + "file = 'd.csv'", {"gamma=1", "sample.ignore=gamma"});
  ASSERT_EQ(drawn.sample.value().columns.size(), 1U);
  EXPECT_EQ(drawn.sample.value().columns[0].parameter.text, "beta");
  ASSERT_EQ(drawn.warnings.size(), 1U);
  EXPECT_THAT(drawn.warnings[0].message, HasSubstr("leaves out `lp`"));

  const std::vector<std::array<std::string, 3>> cases = {
      {"betta=1", "--set:1:1:", "`beta`?"},
      {"until=1", "--set:1:1:", "`solve.until`"},
      {"solve.untl=1", "--set:1:7:", "`until`?"},
      {"beta=1*/2", "--set:1:8:", "found `/`"},
      {"sweep.beta=0:1:5", "--set:1:12:", "count = 11"},
      {"beta", "--set:1:1:", "KEY=VALUE"}};
  for (const auto& bad : cases) {
    EXPECT_THAT([&] { load(decay, {bad[0]}); }, is_refused(bad[1], bad[2]));
  }
}

TEST_F(Load, FiltersThenCountsTheRowsOfAFit) {
  write("d.csv",
        "\"A title, with commas\"\nREGION,DATE,A "
        "(H3)\nUtah,1/13/20,9\nOhio,1/2/20,1\nOhio,1/3/20,X\nOhio,1/10/20,3\n");
  const std::string fit = decay + R"toml([fit]
data = "d.csv"
time = "date"
where = { region = "ohio" }
rows = [2, 3]
observe = { "A (H3)" = "I" }
free = { beta = [0, 1] })toml";
  const Study::Fit read = load(fit).fit.value();
  EXPECT_THAT(read.times, ElementsAre(0, 7));
  EXPECT_THAT(read.observed.at(0).data, ElementsAre(IsNan(), 3));
  EXPECT_EQ(text_at(read.observed[0].cells.at(0)), "X");
  EXPECT_THAT([&] { load(fit, {"fit.rows=[1, 4]"}); }, is_refused("--set:1:10:", "from 1 to 3"));
  EXPECT_THAT([&] { load(fit, {"fit.where.region=Ohoi"}); }, is_refused("--set:1:18:", "`Ohio`?"));
}

TEST_F(Load, WarnsOfWhatMayNotBeMeant) {
  write("base.toml", decay + "[sweep]\nbeta = [1, 2]");
  write("early.csv", "day,y\n2020-03-01,1\n");
  write("late.csv", "day,y\n2020-03-05,1\n");
  write("serial.csv", "date,y\n43891,1\n");
  write("weeks.csv", "week,y\n51,1\n52,2\n1,3\n");
  write("gap.csv", "y\n1\n\n3\n");
  const std::string fit = "[fit]\nobserve.y = 'I'\nfree.beta = [0, 1]\n";
  const std::vector<std::array<std::string, 2>> cases = {
      {"extends = 'base.toml'\n[parameters]\nbeta = 3", "s.toml:3:8: warning: `beta` is swept"},
      {decay + "[tables]\nc = { file = 'serial.csv', x = 'date', y = 'y' }", "serial numbers"},
      {decay + fit + "data = 'weeks.csv'\ntime = 'week'",
       "weeks.csv:4:1: warning: the time goes back"},
      {decay + fit + "data = 'gap.csv'", "gap.csv:4:1: warning: the row above"},
      {decay + fit +
           "data = 'late.csv'\ntime = 'day'\n[tables]\nc = { file = 'early.csv', x = 'day', y = "
           "'y' }",
       "t = 0 is 2020-03-01"},
  };
  for (const auto& [text, words] : cases) {
    const Study study = load(text);
    ASSERT_EQ(study.warnings.size(), 1U) << text;
    EXPECT_THAT(format_warning(study.warnings[0]), HasSubstr(words));
  }
  EXPECT_TRUE(
      load("extends = 'base.toml'\nsweep.beta=false\n[parameters]\nbeta = 3").warnings.empty());
  EXPECT_TRUE(load("extends = 'base.toml'").warnings.empty());
}

TEST_F(Load, PicksAColumnOfValuesByGroup) {
  write("d.csv", "year,age,size,deaths\n2020,old,8,1\n2020,young,7,0\n2021,old,9,1\n");
  const std::string text =
      decay + R"(N = { over = "age", file = "d.csv", column = "size", where = { year = 2020 } }
M = { over = "age", values = 3 }
[groups]
age = ["young", "old"])";
  EXPECT_THAT(numbers_of(load(text).parameters.at(2).values), ElementsAre(7, 8));
  EXPECT_THAT(numbers_of(load(text).parameters.at(3).values), ElementsAre(3, 3));
  EXPECT_THAT(numbers_of(load(text, {"N=[1, 2]"}).parameters.at(2).values), ElementsAre(1, 2));
}

TEST_F(Load, StaysInsideTheFolderItIsConfinedTo) {
  const std::string outside = write("inside-not/b.toml", decay);
  write("inside/sub/b.toml", decay);
  fs::create_symlink(outside, folder_ / "inside/link.toml");
  const LoadOptions confined{.confine_to = folder_ / "inside"};
  EXPECT_EQ(load_study_text("extends = 'sub/b.toml'", "page", confined).parameters.size(), 2U);
  for (const std::string name :
       {outside.c_str(), "../inside-not/b.toml", "..\\inside-not\\b.toml", "link.toml"}) {
    for (const std::string& text : {fmt::format("extends = '{}'", name),
                                    fmt::format("{}[sample]\nfile = '{}'", decay, name)}) {
      EXPECT_THAT([&] { load_study_text(text, "page", confined); },
                  is_refused("page:", "study's folder"));
    }
  }
}

TEST_F(Load, OpensEveryBuiltInByNameAndFromASavedCopy) {
  for (const Example& example : examples()) {
    const Study study = load_study(example.name);
    EXPECT_EQ(study.title, example.title);
    EXPECT_EQ(load(example.text).resolved_text, study.resolved_text);
    EXPECT_EQ(load("extends = '" + example.name + "'").resolved_text, study.resolved_text);
  }
  EXPECT_THAT([] { load_study("no-such-study"); },
              is_refused("neither a file", "episweep examples"));
}

}  // namespace
}  // namespace episweep
