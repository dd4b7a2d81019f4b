#include "referee/replay.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include <fmt/format.h>

#include "expression/calculus.hpp"
#include "referee/phase_replay.hpp"
#include "referee/row_errors.hpp"

namespace ocbench::referee {
namespace {

/// A state or a cost below this part of its scale is integrated again, to its own size.
constexpr double far_below_scale = 1e-4;

Resolution first_resolution(const NormalForm& form, const Schedule& schedule, double tolerance) {
  const Problem& first = form.phases[0].problem;
  Resolution resolution{
      tolerance, schedule.boundaries.back() - schedule.boundaries.front(), {}, first.cost_scale};
  ErrorScales scales;
  for (const State& state : first.states) {
    resolution.units.push_back(state.scale);
    scales.states.push_back({state.scale, state.scale, state.scale, state.scale});
  }
  scales.controls.resize(first.controls.size());
  for (const NormalPhase& phase : form.phases) {
    scales.path.resize(phase.problem.path.size());
    resolution.scales.push_back(scales);
  }
  return resolution;
}

/// A relation at one time, whose divisor is known only when the replay has ended.
struct PointRelation {
  Miss miss;
  int sign = 0;
  double time = 0;
  std::string name;
  std::function<const DivisorLimits&(const ChainScales&)> limits;
};

/// Goes through the phases in turn, with the jumps, costs and relations at single times.
class Replayer {
public:
  Replayer(const NormalForm& form, const Schedule& schedule, const Resolution& resolution)
      : form_(form), schedule_(schedule), answer_(schedule.trajectory), resolution_(resolution) {}

  Replay run(Restarts* restarts) {
    start();
    for (int row = 0;; ++row) {
      arrive(row);
      if (row + 1 == answer_.rows()) {
        return finish();
      }
      if (restarts != nullptr) {
        restarts->apply(row, states_.data());
      }
      if (schedule_.jumps_after(row)) {
        jump(form_.phases[schedule_.phase_of(row + 1)].jump);
        continue;
      }
      const Interval interval = interval_after(answer_, row);
      if (const Ending ending = phases_.back().cross(interval, states_);
          ending != Ending::reached) {
        result_.worst = phases_.back().failure(interval);
        result_.note = phases_.back().explanation(ending, result_.worst);
        collect_paths();
        return std::move(result_);
      }
    }
  }

  /// Whether what `run` measured calls for a second replay, which then gets `resolution`.
  bool refine(const Replay& result, Resolution& resolution) const {
    bool needed = false;
    // A state far below its scale may still drive others through a large factor.
    for (std::size_t i = 0; i < states_.size(); ++i) {
      const VariableDivisors& divisors = result.scales.phases[0].states[i];
      double& unit = resolution.units[i];
      if (divisors.size > 0 && divisors.size < far_below_scale * unit &&
          (divisors.size > 1e-14 * unit || divisors.motion < far_below_scale * unit)) {
        unit = divisors.size;
        needed = true;
      }
    }
    for (int phase = 0; phase < form_.phase_count(); ++phase) {
      const auto& path = result.scales.phases[phase].path;
      for (int i = 0; i < static_cast<int>(path.size()); ++i) {
        needed = needed || path[i].least > 1 ||
                 path[i].most < std::max(1.0, phases_[phase].monitor().relation_size(i));
      }
    }
    const double cost_unit = result.scales.phases[0].cost_limits.most;
    if (cost_unit < far_below_scale * resolution.cost_unit) {
      resolution.cost_unit = cost_unit;
      needed = true;
    }
    resolution.scales = result.scales.phases;
    return needed;
  }

private:
  const Problem& problem() const { return form_.phases[phases_.size() - 1].problem; }

  void start() {
    const Problem& first = form_.phases[0].problem;
    states_.resize(first.states.size());
    std::copy_n(answer_.states[0], form_.own_states, states_.begin());
    for (int i = 0; i < first.state_count(); ++i) {
      states_[i] = first.states[i].initial.value_or(states_[i]);
    }
    // The values that use parameters come first, as the added states may need them all.
    for (const int end : {form_.own_states, first.state_count()}) {
      std::vector<Expression> values(end);
      bool any = false;
      for (int i = 0; i < end; ++i) {
        values[i] = first.states[i].initial_expression.value_or(Expression::state(i));
        any = any || first.states[i].initial_expression;
      }
      if (any && end == form_.own_states) {
        const Vector known = evaluate(values, [&](Symbol symbol) {
          return (symbol.kind == SymbolKind::state ? states_ : answer_.parameters)[symbol.index];
        });
        std::copy(known.begin(), known.end(), states_.begin());
      } else if (any) {
        states_ = evaluate_at(first, answer_.parameters, interval_at(answer_, 0), states_, values);
      }
    }
  }

  void arrive(int row) {
    const int phase = schedule_.phase_of(row);
    if (phase == std::ssize(phases_)) {
      const double work = phases_.empty() ? 0 : phases_.back().work();
      phases_.emplace_back(form_.phases[phase].problem, answer_.parameters, resolution_,
                           resolution_.scales[phase], work);
      measured_.reset();
    }
    result_.path_rows.push_back(phases_.back().path().rows());
    here_ = phases_.back().arrive(interval_at(answer_, row), states_);
    if (is_alone(row) && row >= schedule_.first_rows[0]) {
      phases_.back().check(here_, states_);
    }
    if (row == 0) {
      add_terms(
          form_.initial_cost, "initial", problem().initial_constraints,
          [](const ChainScales& scales) -> const auto& { return scales.initial; });
    }
    add_readings(row);
    for (; next_inner_ < form_.inner_times.size() && schedule_.inner_rows[next_inner_] == row;
         ++next_inner_) {
      add_inner_terms(form_.inner_times[next_inner_].in_phase(phase));
    }
    if (schedule_.ends_phase(row)) {
      cost_ += phases_.back().cost();
      add_terms(
          problem().terminal_cost, "terminal",
          problem().terminal, [phase](const ChainScales& scales) -> const auto& {
            return scales.phases[phase].terminal;
          });
    }
  }

  /// Whether no interval of any length in the row's phase has an end at it.
  bool is_alone(int row) const {
    const Vector& times = answer_.times;
    return (row == 0 || times[row - 1] == times[row]) &&
           (row + 1 == answer_.rows() || times[row + 1] == times[row]);
  }

  Vector values_here(const std::vector<Expression>& expressions) const {
    return evaluate_at(problem(), answer_.parameters, here_, states_, expressions);
  }

  void jump(const std::vector<Expression>& values) {
    if (!values.empty()) {
      states_ = values_here(values);
    }
  }

  void add_readings(int row) {
    for (; next_reading_ < form_.readings.size() && schedule_.reading_rows[next_reading_] == row;
         ++next_reading_) {
      const std::vector<Expression>& quantities = form_.phases[phases_.size() - 1].measured;
      if (!measured_) {
        measured_.emplace(problem(), answer_.parameters, problem().state_count(), quantities);
      }
      Vector values(quantities.size());
      (*measured_)(here_, 0, states_.data(), values.data());
      const Reading& reading = form_.readings[next_reading_];
      cost_ += reading.weight * std::pow(values[reading.quantity] - reading.value, 2);
    }
  }

  /// Adds the cost, and a PointRelation without its name and limits for each relation.
  PointRelation* add_point(const Expression& cost, const std::vector<Relation>& relations) {
    std::vector<Expression> outputs{cost};
    for (const Relation& relation : relations) {
      const Sides sides = sides_of(relation);
      outputs.insert(outputs.end(), {sides.reached, sides.wanted});
    }
    const Vector values = is_zero(cost) && relations.empty() ? Vector{0} : values_here(outputs);
    cost_ += values[0];
    for (std::size_t i = 0; i < relations.size(); ++i) {
      points_.push_back(
          {{values[2 * i + 1], values[2 * i + 2]}, sides_of(relations[i]).sign, here_.start});
    }
    return points_.data() + (points_.size() - relations.size());
  }

  template <class Limits>
  void add_terms(const Expression& cost, const std::string& kind,
                 const std::vector<Relation>& relations, const Limits& limits) {
    PointRelation* added = add_point(cost, relations);
    const std::string& phase = form_.phases[phases_.size() - 1].name;
    for (int i = 0; i < static_cast<int>(relations.size()); ++i) {
      added[i].name =
          relation_name(problem(), kind, i) + (phase.empty() ? "" : " in phase " + phase);
      added[i].limits = [=](const ChainScales& scales) -> const auto& { return limits(scales)[i]; };
    }
  }

  void add_inner_terms(const PointTerms& terms) {
    std::vector<Relation> relations;
    for (const KeyedRelation& keyed : terms.relations) {
      relations.push_back(keyed.relation);
    }
    PointRelation* added = add_point(terms.cost, relations);
    for (std::size_t i = 0; i < relations.size(); ++i) {
      added[i].name = "constraint " + terms.relations[i].text;
      added[i].limits = [ i, k = next_inner_ ](const ChainScales& scales) -> const auto& {
        return scales.inner[k][i];
      };
    }
    jump(terms.jump);
  }

  void collect_paths() {
    for (PhaseReplay& phase : phases_) {
      result_.paths.push_back(std::move(phase.path()));
    }
  }

  Replay finish() {
    collect_paths();
    result_.scales = ErrorScaler(form_)(result_.paths, resolution_.tolerance);
    Violation& worst = result_.worst;
    check_rows(form_, schedule_, result_);
    for (int phase = 0; phase < form_.phase_count(); ++phase) {
      in_phase(form_.phases[phase], worst,
               [&] { phases_[phase].monitor().report(result_.scales.phases[phase], worst); });
    }
    for (const PointRelation& point : points_) {
      const double gap = scaled_gap(point.miss, point.limits(result_.scales));
      worst.offer(point.sign == 0 ? std::abs(gap) : point.sign * gap, point.time, point.miss,
                  [&] { return point.name; });
    }
    if (!std::isfinite(cost_)) {
      worst = {infinity, "terminal cost", answer_.times.back()};
    } else {
      result_.cost = cost_;
    }
    result_.note = worst.error == infinity ? fmt::format("the {} is not finite", worst.constraint)
                                           : beyond_tables(form_, result_);
    return std::move(result_);
  }

  const NormalForm& form_;
  const Schedule& schedule_;
  const Trajectory& answer_;
  Resolution resolution_;
  std::deque<PhaseReplay> phases_; ///< those that have begun
  Vector states_;
  Interval here_; ///< the latest row
  double cost_ = 0;
  std::vector<PointRelation> points_;
  std::size_t next_inner_ = 0;
  std::size_t next_reading_ = 0;
  std::optional<Evaluator> measured_;
  Replay result_;
};

} // namespace

Replay replay(const NormalForm& form, const Schedule& schedule, double tolerance,
              Restarts* restarts) {
  const Resolution coarse = first_resolution(form, schedule, tolerance);
  Replayer first(form, schedule, coarse);
  Replay result = first.run(restarts);
  Resolution fine = coarse;
  if (!result.cost || !first.refine(result, fine)) {
    return result;
  }
  result = Replayer(form, schedule, fine).run(restarts);
  if (!result.cost) {
    // What is only round-off cannot be integrated to its own size.
    fine.units = coarse.units;
    fine.cost_unit = coarse.cost_unit;
    result = Replayer(form, schedule, fine).run(restarts);
  }
  return result;
}

} // namespace ocbench::referee
