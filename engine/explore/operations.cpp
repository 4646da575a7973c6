// This is the only file that includes the JSON library.
#include "engine/explore/operations.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "engine/api/errors.hpp"
#include "engine/explore/work.hpp"
#include "engine/study/examples.hpp"

namespace episweep {

using Json = nlohmann::json;

// The JSON library finds these by their name.
static void to_json(Json& json, const Message& message) {
  json = {{"file", message.file},
          {"line", message.line},
          {"column", message.column},
          {"text", message.text},
          {"cure", message.cure}};
}

static void to_json(Json& json, const Dataset& dataset) {
  json = {{"name", dataset.name},     {"isOutput", dataset.role == Dataset::Role::output},
          {"axes", dataset.axes},     {"shape", dataset.shape},
          {"labels", dataset.labels}, {"longName", dataset.long_name},
          {"units", dataset.units},   {"isLogarithmic", dataset.is_logarithmic}};
}

static void to_json(Json& json, const Failures& failures) {
  json = {{"cause", failures.cause}, {"advice", failures.advice}, {"count", failures.count}};
}

static void to_json(Json& json, const Parameter& parameter) {
  json = {{"name", parameter.name},
          {"text", parameter.text},
          {"value", parameter.value ? Json(*parameter.value) : Json()},
          {"isFitted", parameter.is_fitted}};
}

static void to_json(Json& json, const Example& example) {
  json = {{"name", example.name}, {"topic", example.topic}, {"text", example.text}};
}

namespace explore {
namespace {

constexpr std::chrono::seconds time_allowed(120);

Reply reply_with(const Json& head, std::span<const double> values = {}, int status = 200) {
  std::string bytes = head.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  return {status, std::make_shared<std::istringstream>(std::move(bytes))};
}

Reply reply_with_file(std::ifstream file) {
  if (!file) throw Error(Error::Kind::unfinished, {.text = "the result's file is gone"});
  return {.body = std::make_shared<std::ifstream>(std::move(file))};
}

Reply refuse(int status, const Message& message) {
  return reply_with({{"error", message}}, {}, status);
}

Json describe(const Result& result) {
  auto attributes = result.attributes();
  attributes.erase("study");
  return {{"attributes", attributes},
          {"datasets", result.datasets()},
          {"pointAxes", result.point_axes()}};
}

Reply start(const Subject& subject) {
  return reply_with({{"name", subject.name()},
                     {"text", subject.text()},
                     {"isExample", subject.file().empty()},
                     {"result", subject.result() ? describe(*subject.result()) : Json()},
                     {"examples", examples()}});
}

Reply read(const Sweep& sweep) {
  return reply_with(
      {{"title", sweep.title()}, {"text", sweep.text()}, {"parameters", sweep.parameters()}});
}

Reply check(const Sweep& sweep) {
  const Preview& preview = sweep.preview();
  return reply_with(
      {{"datasets", preview.datasets}, {"warnings", preview.warnings}, {"states", sweep.states()}});
}

Reply run(const Sweep& sweep, const std::stop_token& stop) {
  const Result result = run_bounded(sweep, stop);
  std::vector<double> values;
  for (const Dataset& dataset : result.datasets()) {
    values.resize(values.size() + dataset.size());
    result.read(dataset.name, 0, std::span(values).last(dataset.size()));
  }
  Json head = describe(result);
  head["failures"] = result.failures();
  head["warnings"] = sweep.preview().warnings;
  return reply_with(head, values);
}

Reply slice(const Result& result, const Json& request, const std::stop_token& stop) {
  std::vector<Stretch> stretches;
  for (const Json& each : request.at("stretches")) {
    stretches.push_back({each.at("first"), each.at("step"), each.at("count")});
  }
  return reply_with(Json::object(), read_slice(result, request.at("name"), stretches, stop));
}

Reply dispatch(std::string_view operation, const Json& request, const Subject& subject,
               const std::stop_token& stop) {
  const auto sweep = [&] { return subject.parse(request.at("text"), request.at("settings")); };
  const std::optional<Result>& result = subject.result();
  if (operation == "start") return start(subject);
  if (operation == "read") return read(sweep());
  if (operation == "check") return check(sweep());
  if (operation == "run") return run(sweep(), stop);
  if (operation == "save") return reply_with_file(run_to_unnamed_file(sweep(), stop));
  if (operation == "slice" && result) return slice(*result, request, stop);
  if (operation == "stored" && result) return reply_with_file(std::ifstream(subject.file()));
  if (operation == "cancel") return reply_with(Json::object());
  return refuse(404, {.text = "there is no such operation"});
}

Reply take_turn(std::string_view operation, const Json& request, const Subject& subject,
                Turns& turns) try {
  const Turns::Turn turn(turns, {request.at("tab"), request.at("lane"), request.at("serial")},
                         time_allowed);
  try {
    return dispatch(operation, request, subject, turn.stop());
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::cancelled) throw;
    if (!turn.is_overdue()) return refuse(409, {.text = "a newer request replaced this one"});
    return refuse(503, {.text = fmt::format("this takes more than {} s", time_allowed.count()),
                        .cure = "ask for less, or use `episweep run` and explore its result"});
  }
} catch (...) {
  rethrow_as_error();
}

}  // namespace

Reply Operations::answer(std::string_view operation, const std::string& request) try {
  return take_turn(operation, Json::parse(request), subject_, turns_);
} catch (const Error& error) {
  return refuse(error.kind() == Error::Kind::bad_input ? 422 : 503, error.message());
} catch (const Json::exception& error) {
  return refuse(400, {.text = error.what()});
} catch (const std::exception& error) {
  return refuse(500, {.text = fmt::format("internal error: {}", error.what())});
}

}  // namespace explore
}  // namespace episweep
