#include "engine/study/schema.hpp"

#include <algorithm>
#include <utility>

namespace episweep {
namespace {

using TableKeys = std::pair<std::string, std::vector<std::string>>;

const std::vector<TableKeys>& study_schema() {
  static const std::vector<TableKeys> schema = {
      {"",
       {"title", "extends", "model", "groups", "parameters", "initial", "disease_free", "sweep",
        "scenarios", "sample", "solve", "outputs", "equilibria", "events", "tables", "fit", "plot",
        "files"}},
      {"model", {"equations", "infected", "not_new", "time", "time_unit"}},
      {"solve",
       {"start", "until", "times", "since", "rtol", "atol", "method", "step", "max_step",
        "max_steps", "memory"}},
      {"sample",
       {"method", "count", "seed", "vary", "file", "ignore", "where", "rows", "dates", "decimal"}},
      {"fit", {"data", "time", "rows", "where", "observe", "loss", "free", "dates", "decimal"}},
      {"events", {"at", "when", "every", "set"}},
      {"plot", {"outputs", "contour", "phase", "kind", "at", "log"}},
  };
  return schema;
}

}  // namespace

const std::vector<std::string>& keys_of(std::string_view table) {
  return std::ranges::find(study_schema(), table, &TableKeys::first)->second;
}

bool is_key_of(std::string_view table, std::string_view key) {
  return std::ranges::find(keys_of(table), key) != keys_of(table).end();
}

std::optional<std::string> table_with_key(std::string_view key) {
  for (const auto& [table, keys] : study_schema()) {
    if (!table.empty() && is_key_of(table, key)) return table;
  }
  return std::nullopt;
}

}  // namespace episweep
