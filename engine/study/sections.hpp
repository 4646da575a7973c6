// Readers for the tables of a study, each from its node; a null one is a table left out.
// All throw InputError.
#pragma once

#include "engine/study/files.hpp"
#include "engine/study/node.hpp"
#include "engine/study/study.hpp"
#include "engine/text/cell_values.hpp"

namespace episweep {

Study::Model read_model(const Node& root);
std::vector<Study::Grouping> read_groups(const Node* table);
std::vector<Study::SweepAxis> read_sweep(const Node* table);
Study::Solve read_solve(const Node* table);
std::vector<Study::Output> read_outputs(const Node* table);
std::vector<Study::Equilibrium> read_equilibria(const Node* table);
std::vector<Study::PlotHint> read_plot(const Node* table);

/// What the readers share that may open data files.
struct Reading {
  Study& study;  // as far as it is read: its groups and parameters come first
  StudyFiles& files;
  std::size_t copied_terms = 0;
  std::optional<FirstDate> first_date;  // of the first file with dates
};

std::vector<Study::Setting> read_parameters(const Node* table, Reading& reading);
std::vector<Study::Setting> read_initial(const Node* table, Reading& reading);
std::vector<Study::Setting> read_settings(const Node* table, Reading& reading);
std::vector<Study::Scenario> read_scenarios(const Node* table, Reading& reading);
std::vector<Study::Event> read_events(const Node* list, Reading& reading);

std::vector<Study::Table> read_tables(const Node* table, Reading& reading);
std::optional<Study::Sample> read_sample(const Node* table, Reading& reading);
std::optional<Study::Fit> read_fit(const Node* table, Reading& reading);

}  // namespace episweep
