#include <fmt/core.h>
#include <gmock/gmock.h>

#include <array>
#include <cmath>

#include "engine/text/data_table.hpp"
#include "engine/text/decode.hpp"
#include "engine/text/labelled_array.hpp"

namespace episweep {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsNan;
using testing::ThrowsMessage;

class Tables : public testing::Test {
 protected:
  DataTable table(const std::string& bytes, TableFormat format = {}) {
    return {decode_text("t.csv", bytes, warnings_), {"day", "new cases"}, format, warnings_};
  }

  std::vector<double> column(const std::string& bytes, const std::string& name,
                             TableFormat format = {}) {
    const DataTable data = table(bytes, format);
    const std::size_t index = data.column(name, {});
    return name == "day" ? data.times(index).values : data.numbers(index);
  }

  std::vector<double> array(const std::string& bytes, const std::vector<Labels>& axes) {
    std::vector<double> numbers;
    for (const ArrayValue& value :
         read_array(decode_text("t.csv", bytes, warnings_), axes, {}, warnings_)) {
      numbers.push_back(value.number);
    }
    return numbers;
  }

  std::vector<Diagnostic> warnings_;
};

std::string as_utf16(const std::string& ascii, bool is_big_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += is_big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST_F(Tables, ReadTheSameInEveryForm) {
  const std::string clean = "day,new cases\n0,1234.5\n1,NA\n3,-2\n";
  const std::vector<std::string> forms = {
      clean,
      "\xEF\xBB\xBF" + clean,
      "\xFF\xFE" + as_utf16(clean, false),
      as_utf16(clean, false),
      as_utf16(clean, true),
      "day,new cases\r0,1234.5\r1,\r3,-2",
      "\"New cases, by day\"\r\n\r\nDAY , New  Cases\r\n0,\"1,234.5\"\r\n,,\r\n1,X\r\n3,−2\r\n",
      "day\nsep=;\nday;new cases;\n0;1.234,5;\n1;n/a;\n3;-2,0;\nSource: a survey\n",
      "r\351gion\tday\tnew cases\nCaf\351\t0\t1\240234,5\n\t1\n\t3\t\2262\n",
      "# day,new cases\n# a remark\n0,1'234.5\n1,#N/A\nday,new cases\n3,-2e0\nTotal,1232.5\n",
      "# day \"new cases\"\n0.0e+00 1.2345e+03\n1.0e+00 nan\n3.0e+00 -2.0e+00\n",
      "\"day\" \"new cases\"\n\"1\" 0 1234.5\n\"2\" 1 NA\n\"3\" 3 -2\n",
      "day,new cases\ndays,people\n0,１２３４.５\n1,-\n3,-2\n",
      "#day,new cases\n0,1234.5\n#Remark\n1,.\n3,-2\nSource: a survey, 2020\n",
      "  day   \"new cases\"\n  0  1.2345E3\n  1  NaN\n  3  -2\n",
      "day|note|new cases\n0|\"two\nlines, \"\"quoted\"\"\"|1234.5\n1|\"open|-\n3|5\" of rain|-2\n",
  };
  for (const std::string& form : forms) {
    EXPECT_THAT(column(form, "day"), ElementsAre(0, 1, 3)) << form;
    EXPECT_THAT(column(form, "new cases"), ElementsAre(1234.5, IsNan(), -2)) << form;
  }
}

TEST_F(Tables, CountDatesInDaysFromTheFirst) {
  const std::vector<std::array<std::string, 2>> pairs = {
      {"2020-02-20", "2020-03-02"},
      {"20/02/2020", "02/03/2020"},
      {"2/20/20", "3/2/20"},
      {"20.2.2020", "2.3.2020"},
      {"20-Feb-20", "02MAR2020"},
      {"Thu, February 20th, 2020", "Mar. 2, 2020"},
      {"20200220", "20200302"},
      {"2020-02-20T00:00:00+01:00", "2020-03-02T00:00:00.000Z"},
      {"2/20/2020 12:00 AM", "3/2/2020"},
      {"2020-W01", "2020-01-10"},
  };
  for (const auto& [first, second] : pairs) {
    EXPECT_THAT(column(fmt::format("day;new cases\n{};1\n{};1\n", second, first), "day"),
                ElementsAre(11, 0))
        << first;
  }
  EXPECT_THAT(column("day\n2020-01-01 6:00\n2020-01-02 6:00 pm\n", "day"), ElementsAre(0, 1.5));
}

TEST_F(Tables, AskForTheKeyThatSettlesWhatIsOpen) {
  const std::string open = "day;new cases\n01/02/2020;1.234\n01/03/2020;5\n";
  EXPECT_THAT(
      [&] { column(open, "day"); },
      ThrowsMessage<InputError>(AllOf(HasSubstr("t.csv:2:1:"), HasSubstr("dates = \"dmy\""))));
  EXPECT_THAT(
      [&] { column(open, "new cases"); },
      ThrowsMessage<InputError>(AllOf(HasSubstr("1.234 or 1234"), HasSubstr("decimal = "))));
  EXPECT_THAT(column(open, "day", {.dates = DateOrder::dmy}), ElementsAre(0, 29));
  EXPECT_THAT(column(open, "day", {.dates = DateOrder::mdy}), ElementsAre(0, 1));
  EXPECT_THAT(column(open, "new cases", {.decimal = ','}), ElementsAre(1234, 5));
  EXPECT_THAT(column("new cases\n1,234\n0,5\n", "new cases"), ElementsAre(1.234, 0.5));
}

TEST_F(Tables, RefuseWhatTheyWouldMisread) {
  const std::vector<std::array<std::string, 2>> cases = {
      {"day,new cases\n0,1,234\n", "t.csv:2:5: error: this row has 3 cells"},
      {"day,new cases\n0,12%\n", "t.csv:2:3: error: `12%` is not a number"},
      {"day;new cases\n0;1.5\n1;2,5\n", "`2,5` is not a number with `.`"},
      {"Title\nweek,new case\n0,1\n", "did you mean `new case`?"},
      {"new cases,new cases\n0,1\n", "two columns"},
      {"day,new cases\n", "no rows of data"},
      {std::string("PK\3\4\0\0 a workbook, zipped", 25), "not a text file"},
  };
  for (const auto& bad : cases) {
    EXPECT_THAT([&] { column(bad[0], "new cases"); }, ThrowsMessage<InputError>(HasSubstr(bad[1])));
  }
}

TEST_F(Tables, PutAMatrixInTheOrderOfTheGroups) {
  const Labels age = {"0-4", "5+"};
  for (const char* form :
       {"1,2.5\n3,4\n", "1 2.5\n3 4\n", "Contacts, 2020\n1;2,5\n3;4\n",
        ",5+,0-4\n0–4,2.5,1\n5+,4,3\n", "5+,0-4\n4,3\n2.5,1\n", "5+,4,3\n0-4,2.5,1\n",
        ",0,1\n0,1,2.5\n1,3,4\n", "5+,0-4,age,note\n2.5,1,0-4,ok\n4,3,5+,\n",
        "age,5+,0-4\n,a day,a day\n0-4,2.5,1\n5+,4,3\n",
        "a,b,n\n5+,5+,4\n0-4,5+,2.5\n0-4,0-4,1\n5+,0-4,3\n"}) {
    EXPECT_THAT(array(form, {age, age}), ElementsAre(1, 2.5, 3, 4)) << form;
  }
  for (const char* form : {"7\n8\n", "7,8\n", "size\n7\n8\n", "5+,0-4\n8,7\n",
                           "age,size\n5+,8\n0-4,7\n", "size,age\n8,5+\n7,0-4\n"}) {
    EXPECT_THAT(array(form, {age}), ElementsAre(7, 8)) << form;
  }
  EXPECT_THAT(array(",10,0\n10,4,3\n0,2,1\n", {{"0", "10"}, {"0", "10"}}), ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(array(",0\n0,7\n1,8\n", {age}), ElementsAre(7, 8));
  for (const char* open : {"0,5\n1,5\n", "3,000\n1,000\n"}) {
    EXPECT_THAT([&] { array(open, {age}); }, ThrowsMessage<InputError>(HasSubstr("ambiguous")));
  }
  EXPECT_TRUE(warnings_.empty());
  EXPECT_THAT(array("young,7\nold,8\n", {age}), ElementsAre(7, 8));
  EXPECT_THAT(array("0-4,7\n5+,8\nTotal,15\n", {age}), ElementsAre(7, 8));
  EXPECT_THAT(array("age,size\n,7\n,8\n", {age}), ElementsAre(7, 8));
  EXPECT_EQ(warnings_.size(), 3U);
  EXPECT_THAT([&] { array("age,size\n0-4,NA\n5+,8\n", {age}); },
              ThrowsMessage<InputError>(HasSubstr("t.csv:2:5: error: this value is missing")));
  for (const char* bad : {"2,1\n3,4\n5,6\n", "1,2,3\n4,5,6\n7,8,9\n", "0-4,1,2\n6+,3,4\n",
                          "5+,1,2\n5+,3,4\n", "1,2\n3,NA\n"}) {
    EXPECT_THROW(array(bad, {age, age}), InputError) << bad;
  }
}

}  // namespace
}  // namespace episweep
