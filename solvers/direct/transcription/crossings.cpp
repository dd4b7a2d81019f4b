#include "direct/transcription/crossings.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/standard_form.hpp"
#include "numerics/dense.hpp"

namespace ocbench::transcription {
namespace {

using Expressions = std::vector<Expression>;

/// Newton's method copes with smoother switches than kinks.
constexpr JumpOrder roughest_harmless = 2;
constexpr int bisections = 60;
/// The share of the horizon over which a difference stands for a derivative.
constexpr double difference_step = 1e-7;
/// Bounds the search in an answer that chatters.
constexpr std::size_t most_crossings = 1000;
/// A regime below this share of its phase is only the noise of an answer that ends on a switch.
constexpr double shortest_regime = 1e-6;
/// The relative change in a value that counts as a jump. The pieces of a fitted model, such as an
/// atmosphere, seldom meet more closely.
constexpr double least_jump = 1e-5;

bool same(const Vector& first, const Vector& second) {
  return std::ranges::equal(
      first, second, [](double a, double b) { return a == b || std::isnan(a) || std::isnan(b); });
}

Expressions with_modes(const Expressions& expressions, const Expressions& modes) {
  return substitute(expressions, [&](Symbol symbol) {
    return symbol.kind == SymbolKind::auxiliary ? std::optional(modes[symbol.index]) : std::nullopt;
  });
}

} // namespace

CrossingFinder::CrossingFinder(const Problem& phase)
    : phase_(phase), held_(hold_switches(stage_expressions(phase), 0, roughest_harmless - 1)) {
  for (const StateSwitch& own : held_.switches) {
    const Expressions closed = with_modes({own.mode, own.argument}, modes_);
    modes_.push_back(closed[0]);
    arguments_.push_back(closed[1]);
    const bool on_controls = depends_on(closed[1], SymbolKind::control);
    has_switches_ = has_switches_ || !on_controls;
    on_parameters_ = on_parameters_ || (!on_controls && !depends_on(closed[1], SymbolKind::state));
  }
  if (!has_switches_) {
    return;
  }
  std::vector<Symbol> inputs = stage_variables(phase);
  inputs.push_back({SymbolKind::time, 0});
  Expressions outputs;
  for (std::size_t i = 0; i < modes_.size(); ++i) {
    outputs.push_back(depends_on(arguments_[i], SymbolKind::control) ? std::nan("") : modes_[i]);
  }
  outputs.insert(outputs.end(), arguments_.begin(), arguments_.end());
  switches_ = Function(inputs, outputs);
  const auto held = symbols(SymbolKind::auxiliary, static_cast<int>(modes_.size()));
  inputs.insert(inputs.end(), held.begin(), held.end());
  Expressions chosen;
  for (std::size_t i = 0; i < modes_.size(); ++i) {
    chosen.push_back(depends_on(arguments_[i], SymbolKind::control) ? modes_[i]
                                                                    : to_expression(held[i]));
  }
  model_ = Function(inputs, with_modes(held_.expressions, chosen));
  point_.resize(inputs.size());
  outputs_.resize(outputs.size());
}

void CrossingFinder::move_to(const Trajectory& answer, int row, double along) {
  auto next = point_.begin();
  for (const Matrix* values : {&answer.states, &answer.controls}) {
    for (int i = 0; i < values->columns(); ++i) {
      *next++ = std::lerp((*values)[row][i], (*values)[row + 1][i], along);
    }
    next += values == &answer.states ? phase_.state_count() - values->columns() : 0;
  }
  *std::ranges::copy(answer.parameters, next).out =
      std::lerp(answer.times[row], answer.times[row + 1], along);
}

Vector CrossingFinder::modes_here() {
  switches_(point_.data(), outputs_.data());
  return {outputs_.begin(), outputs_.begin() + std::ssize(modes_)};
}

bool CrossingFinder::jumps_here(const Vector& before, const Vector& after) {
  Matrix values(2, model_.output_count());
  for (const int side : {0, 1}) {
    std::ranges::copy(side == 0 ? before : after, point_.end() - std::ssize(modes_));
    model_(point_.data(), values[side]);
  }
  for (int i = 0; i < values.columns(); ++i) {
    if (std::abs(values[1][i] - values[0][i]) >
        least_jump * std::max(std::abs(values[0][i]), std::abs(values[1][i]))) {
      return true;
    }
  }
  return false;
}

std::vector<Regime> CrossingFinder::regimes(const Trajectory& answer, double start, double end) {
  const Vector& times = answer.times;
  const int first = static_cast<int>(std::ranges::upper_bound(times, start) - times.begin()) - 1;
  if (!has_switches_ || first < 0 || first + 1 >= answer.rows() || !(start < end)) {
    return {{Vector(modes_.size(), std::nan("")), end}};
  }
  move_to(answer, first, 0);
  std::vector<Regime> found{{modes_here()}};
  for (int row = first; row + 1 < answer.rows() && times[row] < end; ++row) {
    const auto has_changed = [&](double along) {
      move_to(answer, row, along);
      return !same(modes_here(), found.back().modes);
    };
    for (double before = 0; found.size() < most_crossings && has_changed(1);) {
      double after = 1;
      for (int count = 0; count < bisections; ++count) {
        const double middle = (before + after) / 2;
        (has_changed(middle) ? after : before) = middle;
      }
      move_to(answer, row, before = after);
      const Vector modes = modes_here();
      Regime& ended = found.back();
      ended.end = std::lerp(times[row], times[row + 1], after);
      for (ended.crossed = 0; same({modes[ended.crossed]}, {ended.modes[ended.crossed]});) {
        ++ended.crossed;
      }
      ended.level = outputs_[modes_.size() + ended.crossed];
      ended.jumps = jumps_here(ended.modes, modes);
      found.push_back({modes});
    }
  }
  found.back().end = end;
  return without_short_regimes(found, start);
}

/// How fast a switch's argument moves at a row, with the given modes.
double CrossingFinder::speed_at(const Trajectory& answer, int row, int crossed,
                                const Vector& modes) {
  move_to(answer, row, 0);
  std::ranges::copy(modes, point_.end() - std::ssize(modes_));
  Vector rates(model_.output_count());
  model_(point_.data(), rates.data());
  modes_here();
  const double before = outputs_[modes_.size() + crossed];
  const double step = difference_step * (answer.times.back() - answer.times.front());
  add_scaled(point_.data(), step, rates.data(), phase_.state_count());
  *(point_.end() - std::ssize(modes_) - 1) += step;
  modes_here();
  return (outputs_[modes_.size() + crossed] - before) / step;
}

int CrossingFinder::safe_side(const Trajectory& answer, int row, const Regime& before,
                              const Regime& after) {
  const auto speed = [&](int at, const Regime& regime) {
    return speed_at(answer, at, before.crossed, regime.modes);
  };
  const double onward = speed(row, before);
  if (speed(row, after) * onward <= 0) {
    return -1;
  }
  return speed(row + 1, before) * onward <= 0 ? 1 : 0;
}

Problem CrossingFinder::held_in(const Regime& regime) const {
  Expressions modes = modes_;
  for (std::size_t i = 0; i < modes.size(); ++i) {
    modes[i] = std::isnan(regime.modes[i]) ? modes[i] : regime.modes[i];
  }
  const Expressions smooth = with_modes(held_.expressions, modes);
  auto next = smooth.begin();
  Problem problem = phase_;
  for (State& state : problem.states) {
    state.rate = *next++;
  }
  problem.running_cost = *next++;
  const auto take = [&](Relation& relation) {
    relation.left = *next++;
    relation.right = *next++;
  };
  std::ranges::for_each(problem.path, take);
  std::ranges::for_each(problem.algebraics, take, &Problem::Algebraic::equation);
  return problem;
}

void CrossingFinder::keep_ends_off_switches(const Trajectory& answer, const Regime& last,
                                            double share, Problem& held) {
  const int row =
      static_cast<int>(std::ranges::lower_bound(answer.times, last.end) - answer.times.begin());
  for (int i = 0; i < answer.states.columns() && has_switches_ && row > 0; ++i) {
    std::optional<double>& final = held.states[i].final;
    if (!final) {
      continue;
    }
    double range = 0;
    for (int k = 0; k < answer.rows(); ++k) {
      range = std::max(range, std::abs(answer.states[k][i] - *final));
    }
    const auto is_inside = [&](double value) {
      move_to(answer, std::min(row, answer.rows() - 1) - 1, 1);
      point_[i] = value;
      return same(modes_here(), last.modes);
    };
    const double room = share * range;
    if (const bool below = is_inside(*final - room); below != is_inside(*final + room)) {
      *final += below ? -room : room;
    }
  }
}

Relation CrossingFinder::crossing(const Regime& regime) const {
  return {arguments_[regime.crossed], Comparison::equal, regime.level};
}

std::vector<Regime> without_short_regimes(const std::vector<Regime>& all, double start) {
  const double shortest = shortest_regime * (all.back().end - start);
  std::vector<Regime> kept;
  for (const Regime& regime : all) {
    const bool is_short = regime.end - std::exchange(start, regime.end) < shortest;
    if (!kept.empty() && is_short) {
      kept.back().jumps = kept.back().jumps || regime.jumps;
    } else if (!kept.empty() && same(kept.back().modes, regime.modes)) {
      kept.back() = regime;
    } else if (!is_short) {
      kept.push_back(regime);
    }
  }
  kept.back() = {kept.back().modes, all.back().end};
  return kept;
}

bool same_modes(const std::vector<Regime>& first, const std::vector<Regime>& second) {
  return std::ranges::equal(first, second, same, &Regime::modes, &Regime::modes);
}

} // namespace ocbench::transcription
