#include "optimality/costate_sweep.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "optimality/costate_equations.hpp"

namespace ocbench::optimality {
namespace {

using referee::Interval;

/// The whole range of the controls is searched at so many times of the horizon.
constexpr int searched_instants = 100;
/// Where the replay's steps were held down only by its longest, so many of them make one cubic.
constexpr double longest_replay_step = 1e-3;
int steps_joined(double tolerance) { return tolerance >= 1e-5 ? 5 : 2; }
/// A defect in a costate is charged for a change of its state by this part of the state's distance.
constexpr double defect_reach = 0.1;

void reverse_rows(Matrix& matrix) {
  for (int row = 0; row < matrix.rows() / 2; ++row) {
    std::swap_ranges(matrix[row], matrix[row] + matrix.columns(), matrix[matrix.rows() - 1 - row]);
  }
}

std::vector<Expression> rates_of(const Problem& problem) {
  std::vector<Expression> rates;
  for (const State& state : problem.states) {
    rates.push_back(state.rate);
  }
  return rates;
}

class Sweep {
public:
  Sweep(const Subject& subject, int phase, const Multipliers::Phase& multipliers,
        const SweepSettings& settings, Adjoints& adjoints, Promises& promises)
      : subject_(subject), phase_(phase), multipliers_(multipliers), settings_(settings),
        adjoints_(adjoints), promises_(promises), path_(subject.path(phase)),
        start_(path_.times.front()), length_(path_.times.back() - start_),
        hamiltonian_(subject, phase), states_(hamiltonian_.states),
        equations_(subject, phase, hamiltonian_),
        integrator_({equations_.problem, subject.parameters(), equations_.rates},
                    {std::clamp(1e-3 * subject.tolerance, 1e-11, 1e-7), equations_.floors,
                     subject.horizon()}),
        rates_(subject.problem(phase), subject.parameters(), states_,
               rates_of(subject.problem(phase))),
        minimiser_(subject, phase, hamiltonian_), unknowns_(equations_.rates.size()),
        ends_(2, equations_.problem.control_count()), inputs_(ends_), slopes_(2, states_),
        values_(hamiltonian_.width()), hint_(static_cast<int>(multipliers.fractions.size()) - 2),
        mass_row_(hint_ + 1), searched_until_(path_.times.back()) {
    extremal_.path = {.states = Matrix(0, states_),
                      .controls = Matrix(0, equations_.line),
                      .costates = Matrix(0, states_),
                      .parameters = subject.parameters()};
    extremal_.densities = Matrix(0, multipliers.densities.columns());
  }

  std::optional<Extremal> run(const std::function<void(int row)>& at_row) {
    const referee::Schedule& schedule = subject_.schedule();
    const std::vector<int>& nodes = subject_.examination.details.path_rows;
    const int first = phase_ == 0 ? 0 : schedule.first_rows[phase_];
    for (int row = schedule.first_rows[phase_ + 1] - 1; row >= first; --row) {
      if (length_ == 0 && row == schedule.first_rows[phase_]) {
        add_empty_phase(nodes[row]);
      }
      at_row(row);
      for (int node = nodes[row]; row > first && node > nodes[row - 1];) {
        const int earlier = cubic_start(node, nodes[row - 1]);
        if (path_.times[earlier] < path_.times[node] && !cross(earlier, node)) {
          return {};
        }
        node = earlier;
      }
    }
    for (int i = 0; i < std::ssize(adjoints_.parameters); ++i) {
      adjoints_.parameters[i] += unknowns_[equations_.parameters + i];
    }
    adjoints_.boundaries[phase_] += unknowns_[equations_.boundaries];
    adjoints_.boundaries[phase_ + 1] += unknowns_[equations_.boundaries + 1];
    promises_.slack += unknowns_[equations_.slack];
    promises_.exact = promises_.exact && minimiser_.exact() && equations_.gives_bound;

    Trajectory& path = extremal_.path;
    std::reverse(path.times.begin(), path.times.end());
    for (Matrix* matrix : {&path.states, &path.controls, &path.costates, &extremal_.densities}) {
      reverse_rows(*matrix);
    }
    return std::move(extremal_);
  }

private:
  int cubic_start(int node, int earliest) const {
    const double longest = 0.99 * longest_replay_step * subject_.horizon();
    int start = node - 1;
    while (start > earliest && node - start < steps_joined(subject_.tolerance) &&
           path_.times[start] - path_.times[start - 1] >= longest &&
           (path_.times[start + 1] - path_.times[start] >= longest)) {
      --start;
    }
    return start;
  }

  /// A phase of no length would cost its least H for each unit of time that it were given.
  void add_empty_phase(int node) {
    std::fill(values_.begin(), values_.end(), 0);
    std::copy_n(path_.states[node], states_, values_.begin());
    std::copy(adjoints_.costates.begin(), adjoints_.costates.end(), values_.begin() + states_);
    const Problem& problem = subject_.problem(phase_);
    Vector controls(problem.controls.size());
    for (int i = 0; i < problem.control_count(); ++i) {
      controls[i] =
          std::clamp(path_.controls[node][i], problem.controls[i].lower, problem.controls[i].upper);
    }
    const HamiltonianMinimiser::Instant instant{
        {start_, start_, controls.data(), controls.data()}, 0, values_.data()};
    double least = referee::evaluate_at(problem, subject_.parameters(), instant.interval, values_,
                                        {hamiltonian_.value})[0];
    least -= minimiser_.nearby_excess(instant);
    least -= minimiser_.further_excess(instant);
    adjoints_.boundaries[phase_] -= least;
    adjoints_.boundaries[phase_ + 1] += least;
  }

  /// Fills the inputs, but for the densities, at both ends of the cubic between two nodes.
  void set_ends(int earlier, int later) {
    const Interval interval{path_.times[earlier], path_.times[later], path_.controls[earlier],
                            path_.controls[later]};
    const int nodes[] = {earlier, later};
    const Vector& stops = subject_.schedule().stops[phase_];
    // Only the time up to the nearest fixed stop stretches when a boundary moves.
    const double first_stop = *std::upper_bound(stops.begin(), stops.end() - 1, start_);
    const auto before_end = std::lower_bound(stops.begin(), stops.end(), path_.times.back());
    const double last_stop = before_end == stops.begin() ? start_ : *(before_end - 1);
    const double rates[] = {interval.end <= first_stop ? -1 / (first_stop - start_) : 0,
                            interval.start >= last_stop ? 1 / (path_.times.back() - last_stop) : 0};
    for (const int side : {0, 1}) {
      const double* states = path_.states[nodes[side]];
      const double time = path_.times[nodes[side]];
      double* inputs = ends_[side];
      rates_(interval, side * interval.length(), states, slopes_[side]);
      std::copy_n(path_.controls[nodes[side]], equations_.line, inputs);
      std::copy_n(path_.controls[nodes[side]], equations_.line, inputs + equations_.inputs);
      for (int i = 0; i < states_; ++i) {
        const double rise = path_.states[later][i] - path_.states[earlier][i];
        inputs[equations_.line + i] = states[i];
        inputs[equations_.bulge + i] =
            (1 - 2 * side) * (interval.length() * slopes_[side][i] - rise);
      }
      inputs[equations_.fraction] = side;
      double* stretches = inputs + equations_.stretches;
      stretches[0] = rates[0] * (time - first_stop);
      stretches[1] = rates[0];
      stretches[2] = rates[1] * (time - last_stop);
      stretches[3] = rates[1];
    }
  }

  double hint_time(int row) const { return start_ + length_ * multipliers_.fractions[row]; }

  /// Crosses a cubic backward, in pieces over which the densities are linear.
  bool cross(int earlier, int later) {
    set_ends(earlier, later);
    const double from = path_.times[earlier];
    const double span = path_.times[later] - from;
    const double rounding = 1e-13 * (length_ + std::abs(start_));
    for (double end = path_.times[later]; end > from;) {
      while (hint_ > 0 && hint_time(hint_) >= end - rounding) {
        --hint_;
      }
      const double begin = hint_time(hint_) > from + rounding ? hint_time(hint_) : from;
      for (const auto& [side, time] : {std::pair{0, begin}, std::pair{1, end}}) {
        for (int i = 0; i < ends_.columns(); ++i) {
          inputs_[side][i] = ends_[0][i] + (time - from) / span * (ends_[1][i] - ends_[0][i]);
        }
        const double part = std::clamp(
            (time - hint_time(hint_)) / (hint_time(hint_ + 1) - hint_time(hint_)), 0.0, 1.0);
        for (int j = 0; j < multipliers_.densities.columns(); ++j) {
          inputs_[side][equations_.densities + j] =
              std::lerp(multipliers_.densities[hint_][j], multipliers_.densities[hint_ + 1][j],
                        std::isnan(part) ? 0 : part);
        }
      }
      piece_ = {begin, end, inputs_[0], inputs_[1]};
      add_masses(piece_.length(), end - rounding);
      if (!cross_piece()) {
        return false;
      }
      const bool jumped = add_masses(0, begin - rounding);
      // The proposed costates are not to be had on one side of a jump.
      if (settings_.restarts && !jumped && hint_ > 0 &&
          std::abs(hint_time(hint_) - begin) <= rounding) {
        restart();
      }
      end = begin;
    }
    return true;
  }

  bool cross_piece() {
    std::copy(adjoints_.costates.begin(), adjoints_.costates.end(), unknowns_.begin());
    keep(piece_.length(), unknowns_);
    last_excess_ = settings_.seeks_minimum ? excess_at(piece_.length(), unknowns_) : 0;
    const auto ending = integrator_.cross({-piece_.end, -piece_.start, inputs_[1], inputs_[0]},
                                          unknowns_, [this] { add_excess(); });
    keep(0, unknowns_);
    std::copy_n(unknowns_.begin(), states_, adjoints_.costates.begin());
    // A slope may be infinite at a fixed start, as that of a square root is at zero.
    const bool at_start =
        phase_ == 0 && piece_.end - integrator_.offset() - start_ <= 1e-9 * length_;
    return (ending == referee::Ending::reached || at_start) && std::isfinite(promises_.excess);
  }

  /// Adds, at one end of the piece, the masses from this time on that have not been added yet.
  /// Returns whether they made the costates jump by more than the tolerance.
  bool add_masses(double offset, double from_time) {
    double jump = 0;
    for (; mass_row_ >= 0 && hint_time(mass_row_) >= from_time; --mass_row_) {
      const double* masses = multipliers_.masses[mass_row_];
      const int count = multipliers_.masses.columns();
      if (std::none_of(masses, masses + count, [](double mass) { return mass != 0; })) {
        continue;
      }
      if (!mass_slopes_) {
        std::vector<Symbol> variables = equations_.variables;
        variables.push_back({SymbolKind::time, 0});
        std::vector<Expression> outputs = gradient(hamiltonian_.constraint_term, variables);
        outputs.push_back(hamiltonian_.constraint_term);
        mass_slopes_.emplace(subject_.problem(phase_), subject_.parameters(), hamiltonian_.width(),
                             outputs, Backend::interpreter);
      }
      load(offset, unknowns_);
      std::copy_n(masses, count, values_.begin() + 2 * states_);
      Vector slopes(equations_.variables.size() + 2);
      (*mass_slopes_)(piece_, offset, values_.data(), slopes.data());
      for (int i = 0; i < equations_.slack; ++i) {
        (i < states_ ? adjoints_.costates[i] : unknowns_[i]) += slopes[i];
        jump += std::abs(slopes[i]) * subject_.distance(equations_.variables[i]);
      }
      for (const int end : {0, 1}) {
        unknowns_[equations_.boundaries + end] +=
            slopes[equations_.slack] * piece_.control(equations_.stretches + 2 * end, offset);
      }
      promises_.slack -= slopes.back();
      extremal_.masses.emplace_back(piece_.time(offset), Vector(masses, masses + count));
    }
    return jump > subject_.tolerance * subject_.cost_unit();
  }

  void restart() {
    for (int i = 0; i < multipliers_.costates.columns(); ++i) {
      const double proposed = multipliers_.costates[hint_][i];
      promises_.defects += defect_reach * subject_.distance({SymbolKind::state, i}) *
                           std::abs(std::exchange(adjoints_.costates[i], proposed) - proposed);
    }
  }

  void load(double offset, const Vector& unknowns) {
    const double part = offset / piece_.length();
    const auto input = [&](int i) {
      return inputs_[0][i] + part * (inputs_[1][i] - inputs_[0][i]);
    };
    const double along = input(equations_.fraction);
    for (int i = 0; i < states_; ++i) {
      values_[i] = input(equations_.line + i) + along * (1 - along) * input(equations_.bulge + i);
      values_[states_ + i] = unknowns[i];
    }
    for (int j = 0; j < extremal_.densities.columns(); ++j) {
      values_[2 * states_ + j] = input(equations_.densities + j);
    }
  }

  void keep(double offset, const Vector& unknowns) {
    load(offset, unknowns);
    extremal_.path.times.push_back(piece_.time(offset));
    extremal_.path.states.append_row(values_.data());
    extremal_.path.costates.append_row(values_.data() + states_);
    extremal_.path.controls.append_row(inputs_[offset > 0 ? 1 : 0]);
    extremal_.densities.append_row(values_.data() + 2 * states_);
  }

  double excess_at(double offset, const Vector& unknowns) {
    load(offset, unknowns);
    return minimiser_.nearby_excess({piece_, offset, values_.data()});
  }

  /// Simpson's rule over the step that the integrator has just taken.
  void add_excess() {
    if (!settings_.seeks_minimum) {
      return;
    }
    const double step = integrator_.step_length();
    const double later = piece_.length() - integrator_.offset();
    const double earlier = std::max(0.0, later - step);
    const double middle = excess_at(later - step / 2, integrator_.unknowns_at(0.5));
    search_whole_range(later - step / 2, middle);
    const double end = excess_at(earlier, integrator_.unknowns_at(1));
    const double ends = (std::exchange(last_excess_, end) + end) / 2;
    promises_.excess += step * (ends + 2 * middle) / 3;
    promises_.excess_error += step * std::abs(ends - middle) / 3;
  }

  void search_whole_range(double offset, double nearby) {
    const double share = subject_.horizon() / searched_instants;
    const double time = piece_.time(offset);
    if (time > searched_until_ - std::min(share, searched_until_ - start_) / 2 ||
        searched_until_ <= start_) {
      return;
    }
    const double from = std::max(start_, std::min(time, searched_until_ - share));
    const double further = minimiser_.further_excess({piece_, offset, values_.data()});
    const double length = searched_until_ - from;
    promises_.excess += further * length;
    promises_.needles.push_back({from, searched_until_, (nearby + further) * length,
                                 minimiser_.best(), minimiser_.ran_off()});
    searched_until_ = from;
  }

  const Subject& subject_;
  int phase_;
  const Multipliers::Phase& multipliers_;
  SweepSettings settings_;
  Adjoints& adjoints_;
  Promises& promises_;
  const Trajectory& path_;
  double start_;
  double length_;
  Hamiltonian hamiltonian_;
  int states_;
  CostateEquations equations_;
  referee::Integrator integrator_;
  referee::Evaluator rates_;
  HamiltonianMinimiser minimiser_;
  Vector unknowns_;
  Matrix ends_;   ///< the inputs at both ends of a cubic
  Matrix inputs_; ///< and of the piece of it that is being crossed
  Matrix slopes_;
  Interval piece_;
  Vector values_; ///< of the Hamiltonian's symbols
  int hint_;      ///< the multipliers' row at or before the piece
  int mass_row_;  ///< the last whose masses have not been added
  std::optional<referee::Evaluator> mass_slopes_;
  double last_excess_ = 0;
  double searched_until_;
  Extremal extremal_;
};

} // namespace

std::optional<Extremal> sweep_phase(const Subject& subject, int phase,
                                    const Multipliers::Phase& multipliers,
                                    const SweepSettings& settings, Adjoints& adjoints,
                                    Promises& promises,
                                    const std::function<void(int row)>& at_row) {
  return Sweep(subject, phase, multipliers, settings, adjoints, promises).run(at_row);
}

} // namespace ocbench::optimality
