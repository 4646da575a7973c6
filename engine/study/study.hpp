// A study file, checked for form: every table and key is known and has the right type, and all
// data is read. Names in expressions are not resolved. Every list is in file order, and wherever
// the file may give a number or a quoted expression, there is a Syntax.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/diagnostics/errors.hpp"
#include "engine/study/choices.hpp"
#include "engine/study/syntax.hpp"

namespace episweep {

struct Study {
  /// `name = value` in [parameters], [initial], [disease_free], a scenario or an event's `set`.
  struct Setting {
    Word name;
    std::vector<Word> labels;    // if the key picks one element: `'I["child"]' = 10`
    std::vector<Word> over;      // groupings, known to exist; empty for a single value
    std::vector<Syntax> values;  // one, or one for each combination of `over`, row-major
    bool is_inflow = false;      // `{ inflow = "..." }`, in [initial] only
  };

  /// A list, or a range with either a count or a step.
  struct Values {
    struct Range {
      Syntax from;
      Syntax to;
      std::optional<Syntax> count;
      std::optional<Syntax> step;
      bool is_logarithmic = false;  // only with a count
    };
    Place place;
    std::vector<Syntax> list;  // empty exactly when there is a range
    std::optional<Range> range;
  };

  struct Model {
    Place place;
    std::vector<Statement> equations;
    bool is_discrete = false;
    std::vector<Syntax> infected;  // names, which may have labels as indices
    std::vector<Arrow> not_new;
    std::string time_unit;
  };

  struct Grouping {
    Word name;
    std::vector<Word> labels;  // distinct, at least one
  };

  struct SweepAxis {
    Word name;
    Values values;
  };

  struct Scenario {
    Word name;
    std::vector<Setting> overrides;
  };

  /// Either `laws` with a `count`, or the `columns` of a file.
  struct Sample {
    struct Law {
      Word parameter;
      Syntax law;  // a call
    };
    struct Column {
      Word parameter;              // spelt as in [parameters]; the place is the header's
      std::vector<double> values;  // finite, and as many in every column
    };
    Place place;
    SampleMethod method = SampleMethod::sobol;
    std::optional<Syntax> count;
    std::optional<Syntax> seed;
    std::vector<Law> laws;
    std::vector<Column> columns;
  };

  struct Solve {
    Place place;  // of the table, if there is one
    std::optional<Syntax> start;
    std::optional<Syntax> until;
    std::optional<Values> times;
    std::optional<Values> since;
    std::optional<Syntax> rtol;
    std::optional<Syntax> atol;
    std::optional<Syntax> step;
    std::optional<Syntax> max_step;
    std::optional<Syntax> max_steps;
    Method method = Method::automatic;
    Place method_place;
    MemoryForm memory = MemoryForm::automatic;
    Place memory_place;
  };

  struct Output {
    Word name;
    Syntax value;
    std::string label;
    std::string units;
  };

  struct Equilibrium {
    Word name;
    std::vector<Syntax> positive;  // like `Model::infected`
  };

  /// Has `at` or `when`, and `every` only with `at`. A list of times gives one event for each.
  struct Event {
    Place place;
    std::optional<Syntax> at;
    std::optional<Syntax> when;
    std::optional<Syntax> every;
    std::vector<Setting> set;
  };

  /// As many `x` as `y`, at least one. Those of a file are numbers, with `x` strictly ascending.
  struct Table {
    Word name;
    std::vector<Syntax> x;
    std::vector<Syntax> y;
    Interpolation between = Interpolation::linear;
  };

  /// The data is what `where` and `rows` leave, in ascending order of time.
  struct Fit {
    struct Observed {
      Word column;
      Syntax value;
      std::vector<double> data;  // one for each time; NaN where the cell is missing
      std::vector<Place> cells;
    };
    struct Free {
      Word parameter;
      Syntax low;  // a bound alone may be an infinite number
      Syntax high;
    };
    Place place;
    std::vector<double> times;  // may repeat
    std::vector<Place> time_cells;
    std::vector<Observed> observed;
    Loss loss = Loss::squares;
    std::vector<Free> free;  // may be empty
  };

  /// A key of [plot], to be stored with the result. A single string is a list of one.
  struct PlotHint {
    std::string key;
    std::vector<std::string> values;
  };

  std::string name;  // the file's stem, or the example's name
  std::string title;
  Model model;
  std::vector<Grouping> groups;
  std::vector<Setting> parameters;
  std::vector<Setting> initial;
  std::optional<std::vector<Setting>> disease_free;
  std::vector<SweepAxis> sweep;
  std::vector<Scenario> scenarios;
  std::optional<Sample> sample;
  Solve solve;
  std::vector<Output> outputs;
  std::vector<Equilibrium> equilibria;
  std::vector<Event> events;
  std::vector<Table> tables;
  std::optional<Fit> fit;
  std::vector<PlotHint> plot;
  std::vector<Diagnostic> warnings;

  /// The study after `extends` and `--set`, with its data files inside. Loading this text alone
  /// gives the same study and the same text, so it also serves as the study's identity.
  std::string resolved_text;
};

}  // namespace episweep
