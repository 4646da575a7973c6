#include "engine/study/idle_values.hpp"

#include <fmt/core.h>

#include <map>

#include "engine/study/fields.hpp"
#include "engine/study/overlay.hpp"

namespace episweep {
namespace {

struct Variation {
  Place place;
  std::string how;
  std::string undoing;  // as a dotted key and its value
};

std::map<std::string, Variation> variations_in(const Node& root, const Study& study) {
  std::map<std::string, Variation> found;
  const auto add = [&](const Word& name, const char* how, const char* table) {
    found[name.text] = {name.place, how, fmt::format("{}.{}=false", table, name.text)};
  };
  if (study.fit) {
    for (const auto& free : study.fit->free) add(free.parameter, "fitted", "fit.free");
  }
  for (const Study::SweepAxis& axis : study.sweep) add(axis.name, "swept", "sweep");
  if (!study.sample) return found;
  for (const auto& law : study.sample->laws) add(law.parameter, "sampled", "sample.vary");
  for (const auto& column : study.sample->columns) {
    const std::string& name = column.parameter.text;
    found[name] = {root.find("sample")->find("file")->place(), "sampled",
                   "sample.ignore=\"" + name + '"'};
  }
  return found;
}

}  // namespace

void warn_of_idle_values(const Node& root, Study& study) {
  const auto variations = variations_in(root, study);
  for (const Node& parameter : entries_of(root.find("parameters"))) {
    const auto variation = variations.find(parameter.name);
    if (variation == variations.end()) continue;
    const auto& [place, how, undoing] = variation->second;
    const auto& source = parameter.place().source;
    const bool is_setting = source->name == setting_source;
    // For a fit, the value in a file is a first guess.
    const bool is_later = is_setting || (source == root.place().source && how != "fitted");
    if (!is_later || place.source == source || place.source->name == setting_source) continue;
    study.warnings.push_back(
        {parameter.place(),
         fmt::format("`{}` is {}, which overrides this value", parameter.name, how),
         is_setting ? fmt::format("to hold it fixed, add `--set {}`", undoing)
                    : fmt::format("to hold it fixed, add `{}` above every table", undoing)});
  }
}

}  // namespace episweep
