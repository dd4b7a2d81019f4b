#include "direct/transcription/scaling.hpp"

#include <algorithm>
#include <cmath>

#include "direct/transcription/scaling_samples.hpp"

namespace ocbench::transcription {
namespace {

/// A state that moves little about a large value, such as a radius, is scaled by its movement, but
/// by no less than this share of its size.
constexpr double least_movement = 0.03;
/// A bound is taken for a way of writing "none" if it is beyond the first number, or beyond the
/// second multiple of what its variable needs to move the states.
constexpr double largest_bound = 1e6;
constexpr double far_beyond_need = 300;
/// A state's movement is followed through so many other states.
constexpr int movement_passes = 3;
/// No state is scaled by less than this share of its size, which rounding would disturb.
constexpr double least_of_size = 1e-6;
/// The share of its scale by which a guess of zero is moved off.
constexpr double nudge_share = 0.1;
/// A control's bounds are believed up to this multiple of its guess.
constexpr double believed_bound = 10;
/// No scale is below this share of what it was before, or of a state's estimated reach.
constexpr double least_of_earlier = 1e-3;
/// The cost's scale stays within this multiple of the cost, or of its earlier scale. Near a pole
/// the curvature would make it so large that no solve could resolve the cost.
constexpr double most_cost_growth = 100;
constexpr double least_of_reach = 0.01;

struct Extent {
  double least = infinity;
  double most = -infinity;

  void add(double value) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  double size() const { return finite_magnitude(std::max(most, -least)); }
  double range() const { return finite_magnitude(most - least); }
};

std::vector<Extent> extents_of(const SegmentedProblem& problem, const Extremal& extremal) {
  std::vector<Extent> extents(problem.quantity_count);
  for (std::size_t s = 0; s < problem.segments.size(); ++s) {
    const Segment& segment = problem.segments[s];
    const Matrix& values = extremal.arcs[s].values;
    for (int column = segment.instant ? segment.width() : 0; column < values.columns(); ++column) {
      Extent& extent = extents[segment.quantities[column]];
      for (int k = 0; k < values.rows(); ++k) {
        extent.add(values[k][column]);
      }
      if (column < segment.states()) {
        const State& state = segment.problem.states[column];
        extent.add(state.initial.value_or(extent.least));
        extent.add(state.final.value_or(extent.least));
      }
    }
  }
  return extents;
}

double bound_size(const Variable& variable) { return std::max(variable.upper, -variable.lower); }

} // namespace

Scaler::Scaler(const SegmentedProblem& problem)
    : problem_(problem), states_(problem.shared().state_count()), models_(models_of(problem)),
      quantities_(problem.quantity_count, Variable{"", infinity, -infinity}),
      is_control_(problem.quantity_count) {
  for (const Segment& segment : problem.segments) {
    for (int column = segment.instant ? segment.width() : 0; column < segment.columns(); ++column) {
      const Variable& own = segment.variable(column);
      Variable& quantity = quantities_[segment.quantities[column]];
      quantity.lower = std::min(quantity.lower, own.lower);
      quantity.upper = std::max(quantity.upper, own.upper);
      quantity.scale = own.scale == 1 ? quantity.scale : own.scale;
      is_control_[segment.quantities[column]] = column >= states_ && column < segment.width();
    }
    curvature_.resize(std::max<std::size_t>(curvature_.size(), segment.columns()));
  }
  for (const NormalPhase& phase : problem.form->phases) {
    for (int i = 0; i < states_; ++i) {
      quantities_[i].guess =
          quantities_[i].guess ? quantities_[i].guess : phase.problem.states[i].guess;
    }
  }
  point_.resize(curvature_.size() + 1);
}

// A guess of zero hides every product in which it is a factor, so zeros are moved off by a share of
// their `nudges`.
const double* Scaler::sample(const Segment& segment, const Arc& arc, int node,
                             const Vector& nudges) {
  for (int j = 0; j < segment.columns(); ++j) {
    point_[j] = arc.values[node][j];
    if (point_[j] == 0) {
      const Variable& variable = segment.variable(j);
      const double nudge = nudge_share * nudges[segment.quantities[j]];
      point_[j] =
          variable.upper > 0 ? std::min(nudge, variable.upper) : std::max(-nudge, variable.lower);
    }
  }
  point_[segment.columns()] = arc.mesh[node];
  return point_.data();
}

// Neighbours that move with a state, as in a heated rod, give back what it loses to them.
double Scaler::Sensitivity::speed(int state, int driver) const {
  double fastest = 1;
  double decay = slopes[state][state];
  for (int j = 0; j < slopes.rows(); ++j) {
    const double product = j == state ? 0 : slopes[state][j] * slopes[j][state];
    if (product > 0) {
      fastest = std::max(fastest, std::sqrt(product));
      decay -= j == driver ? 0 : std::sqrt(product);
    }
  }
  return std::max(fastest, decay);
}

double Scaler::Sensitivity::reach(int state, const Vector& scales) const {
  double drive = rates[state];
  int driver = state;
  for (int j = 0; j < slopes.columns(); ++j) {
    if (j != state && slopes[state][j] * scales[j] > drive) {
      drive = slopes[state][j] * scales[j];
      driver = j;
    }
  }
  return drive / speed(state, driver);
}

double Scaler::Sensitivity::need(int quantity, const Vector& scales) const {
  double least = infinity;
  for (int i = 0; i < slopes.rows(); ++i) {
    if (i != quantity && scales[i] > 0 && slopes[i][quantity] > 0) {
      const double pace = quantity < slopes.rows() ? speed(i, quantity) : 1;
      least = std::min(least, std::max(pace * scales[i], rates[i]) / slopes[i][quantity]);
    }
  }
  return least;
}

Scaler::Sensitivity Scaler::sensitivity(const Extremal& guess, const Vector& scales) {
  Sensitivity result{Vector(states_), Matrix(states_, problem_.quantity_count)};
  for (std::size_t s = 0; s < models_.size(); ++s) {
    const Segment& segment = problem_.segments[s];
    const Arc& arc = guess.arcs[s];
    SegmentModel& model = models_[s];
    const auto add = [&](int state, double value, const double* slopes, double weight,
                         int skipped) {
      result.rates[state] += finite_magnitude(value) * weight / guess_samples;
      for (int j = 0; j < segment.columns(); ++j) {
        result.slopes[state][segment.quantities[j]] +=
            j == skipped ? 0 : finite_magnitude(slopes[j]) * weight / guess_samples;
      }
    };
    for (int k = 0; k < guess_samples; ++k) {
      model.stage.evaluate(sample(segment, arc, sampled_node(arc, k), scales));
      for (int i = 0; i < states_; ++i) {
        const int row = SegmentModel::first_rate + i;
        add(i, model.stage.value(row), model.stage.slopes(row), segment.span(), -1);
      }
    }
    if (s + 1 < models_.size()) {
      // A jump moves a state as a rate does.
      model.end.evaluate(sample(segment, arc, arc.steps(), scales));
      int row = model.first_link;
      for (const Segment::Link& link : problem_.segments[s + 1].links) {
        if (const int i = link.target.index; link.target.kind == SymbolKind::state) {
          add(i, model.end.value(row) - point_[i], model.end.slopes(row), guess_samples, i);
        }
        ++row;
      }
    }
  }
  return result;
}

Vector Scaler::stated_scales(const Extremal& guess) {
  const std::vector<Extent> extents = extents_of(problem_, guess);
  Vector scales;
  std::vector<int> only_bounded;
  for (int j = 0; j < problem_.quantity_count; ++j) {
    const Variable& variable = quantities_[j];
    double size = extents[j].size();
    const double bound = bound_size(variable);
    if (j < states_ && extents[j].range() > 0) {
      size = std::min(size, std::max(extents[j].range() / least_movement, least_of_size * size));
    } else if (is_control_[j] && size > 0 && bound < largest_bound * std::max(size, 1.0)) {
      size = std::min(bound, believed_bound * size);
    } else if (j >= states_ && size == 0 && bound < largest_bound && variable.scale == 1) {
      only_bounded.push_back(j);
    }
    scales.push_back(variable.scale == 1 ? size : std::max(size, variable.scale));
  }
  if (!only_bounded.empty()) {
    const Sensitivity found = sensitivity(guess, scales);
    for (const int j : only_bounded) {
      scales[j] = std::min(bound_size(quantities_[j]), far_beyond_need * found.need(j, scales));
    }
  }
  return scales;
}

// A state's size depends on where its origin lies, and how far it moves does not.
void Scaler::discount_offsets(const Extremal& guess, const Sensitivity& found,
                              Vector& sizes) const {
  const std::vector<Extent> extents = extents_of(problem_, guess);
  Vector movements = sizes;
  for (int i = 0; i < states_; ++i) {
    movements[i] = extents[i].size() > 0 ? extents[i].range() : sizes[i];
  }
  for (int pass = 0; pass < movement_passes; ++pass) {
    for (int i = 0; i < states_; ++i) {
      movements[i] = std::max(movements[i], std::min(found.reach(i, movements), extents[i].size()));
    }
  }
  for (int i = 0; i < states_; ++i) {
    const double size = extents[i].size();
    if (size > 0 && movements[i] > 0 && quantities_[i].scale == 1) {
      sizes[i] = std::clamp(movements[i] / least_movement, least_of_size * size, size);
    }
  }
}

void Scaler::fill_unknown(const Extremal& guess, Vector& scales) {
  const int count = problem_.quantity_count;
  while (std::count(scales.begin(), scales.end(), 0.0) > 0) {
    const Sensitivity found = sensitivity(guess, scales);
    bool progress = false;
    const auto settle = [&](int j, double estimate) {
      if (scales[j] == 0 && estimate > 0 && estimate < infinity) {
        const double bound = bound_size(quantities_[j]);
        scales[j] = bound > 0 ? std::min(estimate, bound) : estimate;
        progress = true;
      }
    };
    for (int i = 0; i < states_; ++i) {
      settle(i, std::min(found.reach(i, scales), found.need(i, scales)));
    }
    for (int j = 0; j < count && !progress; ++j) {
      settle(j, found.need(j, scales));
    }
    for (int j = count - 1; j >= 0 && !progress; --j) {
      settle(j, 1);
    }
  }
}

Scales Scaler::from_guess(const Extremal& guess) {
  Vector sizes = stated_scales(guess);
  fill_unknown(guess, sizes);
  const Sensitivity found = sensitivity(guess, sizes);
  discount_offsets(guess, found, sizes);
  const std::vector<Extent> extents = extents_of(problem_, guess);
  Vector scales = sizes;
  for (int i = 0; i < states_; ++i) {
    const Variable& state = quantities_[i];
    const double reach = std::min(found.reach(i, sizes), state.upper - state.lower);
    const double movement = std::max(extents[i].range(), reach);
    // A start that is tiny only to avoid a singularity says nothing of the size.
    scales[i] = std::max(std::clamp(movement, least_movement * sizes[i], sizes[i]),
                         state.guess ? 0 : least_of_reach * reach);
  }
  reach_terminal_constraints(guess, scales);
  return with_rows(guess, scales);
}

Scales Scaler::from_solution(const Extremal& solution, const Scales& earlier) {
  Vector scales;
  for (const Extent& extent : extents_of(problem_, solution)) {
    const int j = static_cast<int>(scales.size());
    const double least = std::min(least_movement * extent.size(), earlier.quantities[j]);
    const double own =
        j < states_ ? std::clamp(extent.range(), least, extent.size()) : extent.size();
    scales.push_back(std::max(own, least_of_earlier * earlier.quantities[j]));
  }
  Scales found = with_rows(solution, scales);
  found.cost =
      std::min(found.cost, most_cost_growth * std::max(earlier.cost, std::abs(solution.cost)));
  return found;
}

Scales Scaler::widened(const Extremal& iterate, const Scales& earlier) {
  Vector scales = from_guess(iterate).quantities;
  for (std::size_t j = 0; j < scales.size(); ++j) {
    scales[j] = std::max(scales[j], earlier.quantities[j]);
  }
  return with_rows(iterate, scales);
}

} // namespace ocbench::transcription
