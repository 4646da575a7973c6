#include <fmt/core.h>

#include <algorithm>

#include "engine/analysis/prepare.hpp"
#include "engine/api/errors.hpp"
#include "engine/api/state.hpp"
#include "engine/model/plan.hpp"
#include "engine/run/merge.hpp"
#include "engine/run/run.hpp"
#include "engine/run/threads.hpp"
#include "engine/store/file.hpp"
#include "engine/store/result_file.hpp"
#include "engine/study/load.hpp"

namespace episweep {
namespace {

std::optional<double> plain_number(const Syntax& value) {
  if (value.kind == Syntax::Kind::number) return value.number;
  if (value.kind != Syntax::Kind::negation) return std::nullopt;
  const std::optional<double> magnitude = plain_number(value.operands[0]);
  return magnitude ? std::optional(-*magnitude) : std::nullopt;
}

template <class Item>
bool any_named(const std::vector<Item>& items, Word Item::*key, const std::string& name) {
  return std::ranges::any_of(items, [&](const Item& item) { return (item.*key).text == name; });
}

Parameter describe_parameter(const Study& study, const Study::Setting& setting) {
  const std::string& name = setting.name.text;
  Parameter parameter{.name = name};
  if (setting.over.empty() && setting.labels.empty()) {
    parameter.value = plain_number(setting.values[0]);
    parameter.text = parameter.value ? fmt::format("{}", *parameter.value)
                                     : std::string(text_at(setting.values[0].place));
  }
  parameter.is_varied =
      any_named(study.sweep, &Study::SweepAxis::name, name) ||
      (study.sample && (any_named(study.sample->laws, &Study::Sample::Law::parameter, name) ||
                        any_named(study.sample->columns, &Study::Sample::Column::parameter, name)));
  parameter.is_fitted = study.fit && any_named(study.fit->free, &Study::Fit::Free::parameter, name);
  return parameter;
}

}  // namespace

Sweep::State::State(Loader loader, Settings settings)
    : loader_(std::move(loader)), settings_(std::move(settings)), study_(loader_(settings_)) {}

std::shared_ptr<Sweep::State> Sweep::State::with(const Settings& more) const {
  Settings all = settings_;
  all.insert(all.end(), more.begin(), more.end());
  return std::make_shared<State>(loader_, std::move(all));
}

const Job& Sweep::State::job(unsigned threads) {
  const std::lock_guard lock(mutex_);
  if (job_) return *job_;
  Prepared prepared;
  with_threads(thread_count(threads), [&] { prepared = prepare(study_); });
  const Layout& layout = prepared.job->layout();
  preview_ = {.points = layout.point_count(),
              .bytes = layout.file_size(),
              .datasets = datasets_of(layout),
              .fit_report = std::move(prepared.report)};
  for (const Diagnostic& each : prepared.warnings)
    preview_.warnings.push_back(warning_message(each));
  job_ = std::move(prepared.job);
  return *job_;
}

const Preview& Sweep::State::preview(unsigned threads) {
  job(threads);
  return preview_;
}

Sweep Sweep::load(const std::string& source, const Settings& settings) try {
  if (has_hdf5_signature(source)) {
    return parse(attribute_of(Result::open(source), "study"), settings, source);
  }
  const auto loader = [source](const Settings& all) { return load_study(source, {all}); };
  return Sweep(std::make_shared<State>(loader, settings));
} catch (...) {
  rethrow_as_error();
}

Sweep Sweep::parse(const std::string& text, const Settings& settings, const std::string& file_name,
                   const std::optional<std::filesystem::path>& confine_to) try {
  const auto loader = [=](const Settings& all) {
    return load_study_text(text, file_name, {all, confine_to});
  };
  return Sweep(std::make_shared<State>(loader, settings));
} catch (...) {
  rethrow_as_error();
}

Sweep Sweep::with(const Settings& settings) const try {
  return Sweep(state_->with(settings));
} catch (...) {
  rethrow_as_error();
}

const std::string& Sweep::name() const {
  return state_->study().name;
}

const std::string& Sweep::title() const {
  return state_->study().title;
}

const std::string& Sweep::text() const {
  return state_->study().resolved_text;
}

std::vector<Parameter> Sweep::parameters() const {
  std::vector<Parameter> all;
  for (const Study::Setting& setting : state_->study().parameters) {
    // Several keys may each set one element of a grouped parameter.
    if (std::ranges::find(all, setting.name.text, &Parameter::name) != all.end()) continue;
    all.push_back(describe_parameter(state_->study(), setting));
  }
  return all;
}

std::vector<std::string> Sweep::states() const try {
  const Plan plan = make_plan(state_->study());
  std::vector<std::string> names;
  names.reserve(plan.model.states.size());
  for (const auto& each : plan.model.states) names.push_back(each.name);
  return names;
} catch (...) {
  rethrow_as_error();
}

const Preview& Sweep::preview(unsigned threads) const try {
  return state_->preview(threads);
} catch (...) {
  rethrow_as_error();
}

Result Sweep::run(const RunOptions& options) const try {
  return run_to_memory(state_->job(options.threads), options);
} catch (...) {
  rethrow_as_error();
}

Result Sweep::run(const Destination& destination, const RunOptions& options) const try {
  return run_to_file(state_->job(options.threads), destination, options);
} catch (...) {
  rethrow_as_error();
}

Result merge(const std::vector<std::filesystem::path>& parts, const Destination& destination,
             const RunOptions& options) try {
  const Parts shards(parts);
  checked_destination(destination.path, parts, destination.force || destination.resume);
  const Sweep sweep = Sweep::parse(shards.study(), {}, parts.front().string());
  const Job& job = sweep.state().job(options.threads);
  // HDF5 reads for one thread at a time.
  return run_to_file(*shards.replay(job), destination,
                     {.threads = 1, .on_progress = options.on_progress, .stop = options.stop});
} catch (...) {
  rethrow_as_error();
}

}  // namespace episweep
