// Each command returns its exit status, or throws.
#pragma once

#include <string>
#include <vector>

#include "engine/episweep.hpp"

namespace episweep {

enum ExitStatus { exit_done, exit_unfinished, exit_bad_input, exit_points_failed };

/// What `run` and `merge` share.
struct WritingOptions {
  Destination destination;
  RunOptions run;
  bool quiet = false;
};

struct RunCommandOptions {
  std::string study;
  std::vector<std::string> settings;
  WritingOptions writing;
  bool plot = false;
};

struct MergeOptions {
  std::vector<std::string> parts;
  WritingOptions writing;
};

struct ShowOptions {
  std::string result;
  std::string output;
  std::vector<std::string> at;  // each `AXIS=VALUE`
};

struct ExportOptions {
  std::string result;
  std::vector<std::string> outputs;
  std::vector<std::string> at;
  std::string file;  // empty for standard output
  bool force = false;
};

struct CompareOptions {
  std::string study;
  std::vector<std::string> settings;
  std::string file;  // empty for the study's name
  double error = 1e-6;
  std::size_t points = 256;
  bool force = false;
  bool plot = false;
};

int run_command(const RunCommandOptions& options);
int merge_command(const MergeOptions& options);
int compare_command(const CompareOptions& options);
int show_command(const ShowOptions& options);
int export_command(const ExportOptions& options);
/// Lists them all if `name` is empty.
int examples_command(const std::string& name);

}  // namespace episweep
