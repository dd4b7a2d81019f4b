#include "direct/ipopt/adapter.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::ipopt {
namespace {

using transcription::Part;
using transcription::Place;
using transcription::Series;

/// A bound this many times a quantity's scale stands for none, as in `upper = 1e30`. As a real
/// bound it would only spoil the barrier.
constexpr double unreachable_bound = 1e19;

/// A series with the bounds that Ipopt is given.
Series without_far_bounds(Series series) {
  const double far = series.fixed() ? infinity : unreachable_bound * std::max(1.0, series.scale);
  series.lower = series.lower > -far ? series.lower : -infinity;
  series.upper = series.upper < far ? series.upper : infinity;
  return series;
}

void write_bounds(const std::vector<Series>& list, double* lower, double* upper) {
  for (const Series& series : list) {
    const Series given = without_far_bounds(series);
    std::fill_n(lower + series.first, series.count, given.lower);
    std::fill_n(upper + series.first, series.count, given.upper);
  }
}

int fixed_count(const std::vector<Series>& list) {
  int count = 0;
  for (const Series& series : list) {
    count += series.fixed() ? series.count : 0;
  }
  return count;
}

/// Ipopt refuses a program with more equalities than unknowns, and ignores the cost of one with as
/// many, although equalities may repeat each other. Spare variables get past that count, and its
/// regularisation then copes with the repeats.
int spare_variables_needed(const transcription::StagedProgram& program) {
  const int unknowns = program.variable_count() - fixed_count(program.variable_series());
  return std::max(0, fixed_count(program.row_series()) + 1 - unknowns);
}

void write_scaling(const std::vector<Series>& list, double* factors) {
  for (const Series& series : list) {
    std::fill_n(factors + series.first, series.count, 1 / series.scale);
  }
}

bool copy_finite(const double* from, std::size_t count, double* to) {
  std::copy_n(from, count, to);
  return std::all_of(from, from + count, [](double value) { return std::isfinite(value); });
}

} // namespace

Adapter::Adapter(transcription::StagedProgram& program, transcription::PrimalDual& point,
                 Progress& progress)
    : program_(program), point_(point), progress_(progress),
      spare_count_(spare_variables_needed(program)), rows_(program.row_count()),
      gradient_(program.variable_count() + spare_count_), no_multipliers_(program.row_count()) {}

bool Adapter::get_nlp_info(Index& variables, Index& rows, Index& jacobian_entries,
                           Index& hessian_entries, IndexStyleEnum& style) {
  variables = program_.variable_count() + spare_count_;
  rows = program_.row_count();
  jacobian_entries = 0;
  hessian_entries = 0;
  for (const Part* part : program_.parts()) {
    jacobian_entries += part->count * static_cast<Index>(part->block->jacobian.size());
    hessian_entries += part->count * static_cast<Index>(part->block->hessian.size());
  }
  style = C_STYLE;
  return true;
}

bool Adapter::get_bounds_info(Index, double* lower, double* upper, Index, double* row_lower,
                              double* row_upper) {
  write_bounds(program_.variable_series(), lower, upper);
  write_bounds({{program_.variable_count(), spare_count_, -1, 1}}, lower, upper);
  write_bounds(program_.row_series(), row_lower, row_upper);
  return true;
}

bool Adapter::get_scaling_parameters(double& cost_scaling, bool& scales_variables, Index,
                                     double* variable_scaling, bool& scales_rows, Index,
                                     double* row_scaling) {
  cost_scaling = cost_factor();
  scales_variables = true;
  scales_rows = true;
  write_scaling(program_.variable_series(), variable_scaling);
  std::fill_n(variable_scaling + program_.variable_count(), spare_count_, 1);
  write_scaling(program_.row_series(), row_scaling);
  return true;
}

bool Adapter::get_starting_point(Index, bool wants_variables, double* x, bool wants_bounds,
                                 double* of_lower, double* of_upper, Index, bool wants_multipliers,
                                 double* multipliers) {
  const Index variables = program_.variable_count();
  if (wants_variables) {
    std::copy(point_.variables.begin(), point_.variables.end(), x);
    std::fill_n(x + variables, spare_count_, 0);
  }
  if (wants_bounds) {
    std::fill_n(of_lower + variables, spare_count_, 0);
    std::fill_n(of_upper + variables, spare_count_, 0);
  }
  for (Index i = 0; wants_bounds && i < variables; ++i) {
    of_lower[i] = std::max(0.0, -point_.bound_multipliers[i]);
    of_upper[i] = std::max(0.0, point_.bound_multipliers[i]);
  }
  if (wants_multipliers) {
    std::copy(point_.multipliers.begin(), point_.multipliers.end(), multipliers);
  }
  return true;
}

void Adapter::evaluate(const double* x, bool new_x) {
  if (new_x || !evaluated_) {
    cost_ = program_.evaluate(x, no_multipliers_.data(), 1, rows_.data(), gradient_.data());
    evaluated_ = true;
  }
}

bool Adapter::eval_f(Index, const double* x, bool new_x, double& cost) {
  evaluate(x, new_x);
  return copy_finite(&cost_, 1, &cost);
}

bool Adapter::eval_grad_f(Index, const double* x, bool new_x, double* gradient) {
  evaluate(x, new_x);
  return copy_finite(gradient_.data(), gradient_.size(), gradient);
}

bool Adapter::eval_g(Index, const double* x, bool new_x, Index, double* rows) {
  evaluate(x, new_x);
  return copy_finite(rows_.data(), rows_.size(), rows);
}

bool Adapter::write_derivatives(bool hessian, double* values) const {
  bool finite = true;
  for (const Part* part : program_.parts()) {
    const std::size_t first = hessian ? part->block->jacobian.size() : 0;
    const std::size_t count = (hessian ? part->block->hessian : part->block->jacobian).size();
    for (int k = 0; k < part->count; ++k, values += count) {
      finite = copy_finite(part->derivatives[k] + first, count, values) && finite;
    }
  }
  return finite;
}

bool Adapter::eval_jac_g(Index, const double* x, bool new_x, Index, Index, Index* rows,
                         Index* columns, double* values) {
  if (values != nullptr) {
    evaluated_ = evaluated_ && !new_x;
    program_.differentiate(x, no_multipliers_.data(), 0);
    return write_derivatives(false, values);
  }
  for (const Part* part : program_.parts()) {
    for (int k = 0; k < part->count; ++k) {
      for (const Place& place : part->block->jacobian) {
        *rows++ = part->row(place.row, k);
        *columns++ = part->variable(place.column, k);
      }
    }
  }
  return true;
}

// Neighbouring intervals name some of the same entries, which Ipopt adds up.
bool Adapter::eval_h(Index, const double* x, bool new_x, double cost_weight, Index,
                     const double* multipliers, bool, Index, Index* rows, Index* columns,
                     double* values) {
  if (values != nullptr) {
    evaluated_ = evaluated_ && !new_x;
    program_.differentiate(x, multipliers, cost_weight);
    return write_derivatives(true, values);
  }
  for (const Part* part : program_.parts()) {
    for (int k = 0; k < part->count; ++k) {
      for (const Place& place : part->block->hessian) {
        const int first = part->variable(place.row, k);
        const int second = part->variable(place.column, k);
        *rows++ = std::max(first, second);
        *columns++ = std::min(first, second);
      }
    }
  }
  return true;
}

bool Adapter::intermediate_callback(Ipopt::AlgorithmMode, Index iteration, double,
                                    double infeasibility, double, double, double, double, double,
                                    double, Index, const Ipopt::IpoptData*,
                                    Ipopt::IpoptCalculatedQuantities*) {
  if (iteration > 0) {
    progress_.record(cost_, infeasibility);
  }
  return !progress_.exhausted();
}

void Adapter::finalize_solution(Ipopt::SolverReturn, Index, const double* x, const double* of_lower,
                                const double* of_upper, Index, const double*,
                                const double* multipliers, double cost, const Ipopt::IpoptData*,
                                Ipopt::IpoptCalculatedQuantities*) {
  if (x == nullptr) {
    return;
  }
  std::copy_n(x, program_.variable_count(), point_.variables.begin());
  // A multiplier of a bound that Ipopt was not given is round-off, which its distance would
  // magnify.
  for (const Series& series : program_.row_series()) {
    const Series given = without_far_bounds(series);
    for (int i = series.first; i < series.first + series.count; ++i) {
      const bool bounded = std::isfinite(multipliers[i] > 0 ? given.upper : given.lower);
      point_.multipliers[i] = bounded ? multipliers[i] : 0;
    }
  }
  // Ipopt also gives a multiplier for a fixed variable. That belongs to its fixed value, and would
  // be mistaken for one of a bound that it is far from.
  for (const Series& series : program_.variable_series()) {
    for (int i = series.first; i < series.first + series.count; ++i) {
      point_.bound_multipliers[i] = series.fixed() ? 0 : of_upper[i] - of_lower[i];
    }
  }
  cost_ = cost;
}

} // namespace ocbench::ipopt
