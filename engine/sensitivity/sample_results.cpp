#include "engine/sensitivity/sample_results.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/sensitivity/datasets.hpp"
#include "engine/sensitivity/sobol.hpp"

namespace episweep {
namespace {

/// Works out the indices of one field, whose values are laid out by grid cell, then sample, then
/// position on its own axes. In the indices, the parameter takes the place of the sample.
class FieldIndices {
 public:
  FieldIndices(const Layout& layout, std::size_t field, const FieldReader& reader,
               std::span<Extra> datasets)
      : reader_(reader),
        datasets_(datasets),
        field_(field),
        width_(layout.width(layout.fields[field])),
        parameters_(layout.axis(parameter_axis).size()),
        samples_(layout.point_axes.back().size()),
        cells_(layout.point_count() / samples_),
        blank_(parameters_, samples_ / (parameters_ + 2)),
        resamples_(blank_.draw_resamples()) {}

  void fill() const {
    // A wide field is taken in slices, to bound the memory that the sums take.
    const std::size_t slice = std::max<std::size_t>(4096 / (parameters_ + 2), 1);
    for (std::size_t cell = 0; cell < cells_; ++cell) {
      for (std::size_t first = 0; first < width_; first += slice) {
        const auto estimators = estimators_of(cell, first, std::min(slice, width_ - first));
        for (std::size_t index = 0; index < estimators.size(); ++index) {
          store(estimators[index], cell, first + index);
        }
      }
    }
  }

 private:
  void read_slice(std::size_t point, std::size_t first, std::size_t count,
                  std::span<double> values) const {
    if (count == width_) return reader_.read(field_, point * width_, values);
    for (std::size_t row = 0; row * count < values.size(); ++row) {
      reader_.read(field_, (point + row) * width_ + first, values.subspan(row * count, count));
    }
  }

  std::vector<SobolEstimator> estimators_of(std::size_t cell, std::size_t first,
                                            std::size_t count) const {
    std::vector<SobolEstimator> estimators(count, blank_);
    std::vector<double> block(parameters_ + 2);
    const std::size_t blocks = samples_ / block.size();
    const std::size_t at_once = std::max<std::size_t>(65536 / (block.size() * count), 1);
    std::vector<double> values;
    for (std::size_t index = 0; index < blocks; ++index) {
      if (index % at_once == 0) {
        values.resize(std::min(at_once, blocks - index) * block.size() * count);
        read_slice(cell * samples_ + index * block.size(), first, count, values);
      }
      const double* rows = &values[index % at_once * block.size() * count];
      for (std::size_t position = 0; position < count; ++position) {
        for (std::size_t row = 0; row < block.size(); ++row)
          block[row] = rows[row * count + position];
        estimators[position].add(index, block);
      }
    }
    return estimators;
  }

  void store(const SobolEstimator& estimator, std::size_t cell, std::size_t position) const {
    const std::vector<SobolEstimator::Indices> indices = estimator.indices(resamples_);
    for (std::size_t parameter = 0; parameter < parameters_; ++parameter) {
      for (std::size_t kind = 0; kind < indices[parameter].size(); ++kind) {
        datasets_[kind].values[(cell * parameters_ + parameter) * width_ + position] =
            indices[parameter][kind];
      }
    }
    datasets_.back().values[cell * width_ + position] = static_cast<double>(estimator.undefined());
  }

  const FieldReader& reader_;
  std::span<Extra> datasets_;
  std::size_t field_;
  std::size_t width_;
  std::size_t parameters_;
  std::size_t samples_;
  std::size_t cells_;
  SobolEstimator blank_;
  Resamples resamples_;
};

class SampledJob final : public Job {
 public:
  SampledJob(std::unique_ptr<Job> job, const Plan& plan)
      : job_(std::move(job)), layout_(job_->layout()) {
    Axis parameters{.name = std::string(parameter_axis)};
    for (std::size_t index = 0; index < plan.points.columns.size(); ++index) {
      const Points::Column& column = plan.points.columns[index];
      if (!column.is_sampled) continue;
      parameters.labels.push_back(column.name);
      layout_.extras.push_back({.path = column.name,
                                .axes = {plan.points.axes[column.axis].name},
                                .values = plan.points.along_axis(index)});
    }
    if (!plan.points.is_saltelli) return;
    layout_.other_axes.push_back(std::move(parameters));
    for (std::size_t field = 0; field < layout_.fields.size(); ++field) {
      if (layout_.fields[field].labels.empty()) add_indices(field);
    }
    check_size(plan);
  }

  const Layout& layout() const override { return layout_; }
  std::unique_ptr<TileSolver> make_solver() const override { return job_->make_solver(); }
  std::size_t grain() const override { return job_->grain(); }
  std::unique_ptr<Job> tightened() const override { return job_->tightened(); }

  void derive(const FieldReader& fields, std::span<Extra> derived) const override {
    std::size_t done = job_->layout().derived.size();
    job_->derive(fields, derived.first(done));
    for (const std::size_t field : analysed_) {
      FieldIndices(layout_, field, fields, derived.subspan(done, index_datasets.size())).fill();
      done += index_datasets.size();
    }
  }

 private:
  void add_indices(std::size_t index) {
    const Field& field = layout_.fields[analysed_.emplace_back(index)];
    for (const IndexDataset& dataset : index_datasets) {
      std::vector<std::string> axes;
      for (const Axis& axis : layout_.point_axes) axes.push_back(axis.name);
      axes.pop_back();
      if (&dataset != &index_datasets.back()) axes.emplace_back(parameter_axis);
      axes.insert(axes.end(), field.own_axes.begin(), field.own_axes.end());
      layout_.derived.push_back(
          {.path = field.name + std::string(dataset.suffix),
           .axes = std::move(axes),
           .attributes = {{"long_name", fmt::format("{}: {}", field.name, dataset.meaning)}}});
    }
  }

  void check_size(const Plan& plan) const {
    constexpr double most_gibibytes = 4;
    double gibibytes = 0;
    for (const Extra& extra : layout_.derived) {
      gibibytes += static_cast<double>(layout_.size_along(extra.axes)) * sizeof(double) * 0x1p-30;
    }
    if (gibibytes <= most_gibibytes) return;
    throw InputError(
        plan.outputs.front().place,
        fmt::format("the Sobol indices would take {:.3g} GiB of memory, and the most is {}",
                    gibibytes, most_gibibytes),
        "sweep a coarser grid, or record fewer outputs or times");
  }

  std::unique_ptr<Job> job_;
  Layout layout_;
  std::vector<std::size_t> analysed_;  // the fields that have indices
};

}  // namespace

std::unique_ptr<Job> with_sample_results(std::unique_ptr<Job> job, const Plan& plan) {
  if (std::ranges::none_of(plan.points.columns, &Points::Column::is_sampled)) return job;
  return std::make_unique<SampledJob>(std::move(job), plan);
}

}  // namespace episweep
