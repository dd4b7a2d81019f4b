#include "direct/transcription/switching.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "direct/transcription/answer.hpp"
#include "direct/transcription/attempts.hpp"
#include "direct/transcription/confirmation.hpp"
#include "direct/transcription/crossings.hpp"
#include "direct/transcription/segmentation.hpp"
#include "direct/transcription/starts.hpp"
#include "direct/transcription/time_order.hpp"

namespace ocbench::transcription {
namespace {

/// The iterations for the rough answer, which allow for a few starts.
constexpr int first_mesh_iterations = 1000;
/// The iterations for a solve that ignores the switches. It is the quicker way where it works.
constexpr int plain_iterations = 400;
/// Each order of crossings gets so many iterations, and so many orders are tried.
constexpr int unfolded_iterations = 900;
constexpr int most_unfoldings = 6;
/// More regimes than this are chatter, which phases do not cure.
constexpr std::size_t most_regimes = 200;
/// An error in the states moves a crossing, which a jump turns into a further error. The phases are
/// solved to this share of the tolerance to leave room for that.
constexpr double unfolded_share = 0.1;
/// Where a replay shows that this was not enough, as at a slow crossing, the share falls by this
/// factor.
constexpr double tightening = 3e-3;
constexpr double tightest_tolerance = 1e-13;
/// A control's jump moves off its crossing by this multiple of the phases' tolerance, in horizons.
constexpr double shift_share = 0.5;
/// The share of the tolerance by which a final value keeps off a switch.
constexpr double end_room_share = 0.05;
constexpr int guess_steps = 200;

using Regimes = std::vector<std::vector<Regime>>; ///< for each phase

/// A normal form in which each regime is a phase.
struct Unfolded {
  std::shared_ptr<NormalForm> form;
  Vector parameters;             ///< the problem's, and then the times of the crossings
  std::vector<bool> is_crossing; ///< for each of its phases' terminal multipliers
};

void add_regimes(const NormalPhase& phase, const CrossingFinder& finder,
                 const std::vector<Regime>& regimes, Unfolded& unfolded) {
  std::vector<NormalPhase>& phases = unfolded.form->phases;
  for (const Regime& regime : regimes) {
    NormalPhase part = phase;
    Problem& problem = part.problem;
    problem = finder.held_in(regime);
    if (&regime != &regimes.front()) {
      part.jump.clear();
      problem.initial_time = 0;
      problem.free_initial_time = phases.back().problem.final_time;
      problem.initial_constraints.clear();
      for (State& state : problem.states) {
        state.initial.reset();
        state.initial_expression.reset();
      }
    }
    const bool ends_at_crossing = &regime != &regimes.back();
    if (ends_at_crossing) {
      problem.final_time = Expression::parameter(static_cast<int>(unfolded.parameters.size()));
      unfolded.parameters.push_back(regime.end);
      problem.terminal_cost = 0;
      problem.terminal = {finder.crossing(regime)};
      for (State& state : problem.states) {
        state.final.reset();
      }
    }
    unfolded.is_crossing.insert(unfolded.is_crossing.end(), terminal_constraints(problem).size(),
                                ends_at_crossing);
    phases.push_back(std::move(part));
  }
}

class SwitchSolver {
public:
  SwitchSolver(const std::shared_ptr<const NormalForm>& form, const Request& request,
               const ProgramSolver& solve)
      : form_(form), request_(request), solve_(solve) {
    for (const NormalPhase& phase : form->phases) {
      finders_.emplace_back(phase.problem);
    }
  }

  Solution run(const Vector& parameters, const Trajectory* warm) {
    const auto solve_plainly = [&] {
      return solve_in_best_order(form_, request_, solve_, parameters, warm);
    };
    if (request_.steps || std::ranges::none_of(finders_, &CrossingFinder::has_switches)) {
      return solve_plainly();
    }
    const SegmentedProblem chain = segmented(form_, parameters, MovingBreakpoints::missed);
    // A rough solve sees no slope in a parameter that only moves a switch, and could send it
    // anywhere.
    if (std::ranges::any_of(finders_, &CrossingFinder::switches_on_parameters)) {
      Solution guess;
      write_answer(chain, guessed_start(chain, uniform_meshes(chain, guess_steps)), guess);
      guess.trajectory = warm != nullptr ? *warm : guess.trajectory;
      if (auto solution = solve_unfolded(std::move(guess), warm == nullptr)) {
        return std::move(*solution);
      }
    }
    Solution rough;
    {
      const Progress::Allowance allowance(request_.progress, first_mesh_iterations);
      rough = solve_segments(chain, request_, solve_, warm, Depth::first_mesh);
    }
    if (rough.converged() && !first_jump(regimes_of(rough))) {
      const Progress::Allowance allowance(request_.progress, plain_iterations);
      rough = solve_in_best_order(form_, request_, solve_, rough.trajectory.parameters,
                                  &rough.trajectory);
      if (rough.converged() && !first_jump(regimes_of(rough))) {
        return rough;
      }
    }
    if (auto solution = solve_unfolded(rough, false)) {
      return std::move(*solution);
    }
    if (request_.progress.stops(rough)) {
      return rough;
    }
    Solution solution = solve_plainly();
    advise_phases(solution);
    return solution;
  }

private:
  Regimes regimes_of(const Solution& solution) {
    Regimes regimes;
    if (is_usable(solution.trajectory)) {
      const Vector boundaries = phase_boundaries(*form_, solution.trajectory.parameters);
      for (std::size_t i = 0; i < finders_.size(); ++i) {
        regimes.push_back(
            finders_[i].regimes(solution.trajectory, boundaries[i], boundaries[i + 1]));
      }
    }
    return regimes;
  }

  static std::optional<double> first_jump(const Regimes& regimes) {
    for (const std::vector<Regime>& own : regimes) {
      if (const auto found = std::ranges::find(own, true, &Regime::jumps); found != own.end()) {
        return found->end;
      }
    }
    return {};
  }

  // A control that jumps with its own constraint would break it if the crossing moved at all.
  bool can_unfold(const Regimes& regimes) const {
    std::size_t count = 0;
    for (std::size_t i = 0; i < regimes.size(); ++i) {
      count += regimes[i].size();
      for (const Constraint& constraint : path_constraints(form_->phases[i].problem)) {
        if (depends_on(constraint.residual, SymbolKind::control) &&
            !hold_switches({constraint.residual}, 0, 0).switches.empty()) {
          return false;
        }
      }
    }
    return count > 0 && count <= most_regimes;
  }

  Unfolded unfold(const Regimes& regimes, const Trajectory& answer) {
    Unfolded unfolded{std::make_shared<NormalForm>(*form_), answer.parameters};
    NormalForm& form = *unfolded.form;
    form.phases.clear();
    for (std::size_t i = 0; i < regimes.size(); ++i) {
      add_regimes(form_->phases[i], finders_[i], regimes[i], unfolded);
      finders_[i].keep_ends_off_switches(answer, regimes[i].back(),
                                         end_room_share * request_.tolerance,
                                         form.phases.back().problem);
    }
    for (InnerTime& inner : form.inner_times) {
      const InnerTime own = std::exchange(inner, {inner.time});
      for (std::size_t i = 0; i < regimes.size(); ++i) {
        inner.terms.insert(inner.terms.end(), regimes[i].size(), own.in_phase(static_cast<int>(i)));
      }
    }
    for (NormalPhase& phase : form.phases) {
      std::vector<Variable>& variables = phase.problem.parameters;
      variables.resize(unfolded.parameters.size(), {"the time of a crossing"});
      for (std::size_t i = 0; i < variables.size(); ++i) {
        variables[i].guess = unfolded.parameters[i];
      }
    }
    return unfolded;
  }

  void fold(const Unfolded& unfolded, Solution& solution) const {
    Vector own;
    for (std::size_t i = 0; i < solution.terminal_multipliers.size(); ++i) {
      if (i >= unfolded.is_crossing.size() || !unfolded.is_crossing[i]) {
        own.push_back(solution.terminal_multipliers[i]);
      }
    }
    solution.terminal_multipliers = own;
    solution.details["crossings"] =
        std::int64_t{unfolded.form->phase_count() - form_->phase_count()};
  }

  /// Gives the regimes the ends that an answer of their unfolded form has. Its controls' jumps move
  /// a little to the safe side of their crossings, where there is only one.
  void settle(Regimes& regimes, Trajectory& answer, double shift) {
    const Vector boundaries = phase_boundaries(*form_, answer.parameters);
    auto crossing = answer.parameters.begin() + form_->phases[0].problem.parameter_count();
    for (std::size_t i = 0; i < regimes.size(); ++i) {
      std::vector<Regime>& own = regimes[i];
      own.back().end = boundaries[i + 1];
      std::for_each(own.begin(), own.end() - 1, [&](Regime& regime) { regime.end = *crossing++; });
    }
    answer.parameters.resize(form_->phases[0].problem.parameters.size());
    Vector& times = answer.times;
    for (std::size_t i = 0; i < regimes.size(); ++i) {
      std::vector<Regime>& own = regimes[i];
      own = boundaries[i] < boundaries[i + 1] ? without_short_regimes(own, boundaries[i])
                                              : std::vector{own.back()};
      for (std::size_t j = 0; j + 1 < own.size() && shift > 0; ++j) {
        const int row =
            static_cast<int>(std::ranges::lower_bound(times, own[j].end) - times.begin());
        if (row > 0 && row + 2 < answer.rows()) {
          const double moved =
              times[row] + shift * finders_[i].safe_side(answer, row, own[j], own[j + 1]);
          times[row] = times[row + 1] = std::clamp(moved, times[row - 1], times[row + 2]);
        }
      }
    }
  }

  /// Only the times and the states of a `guessed` answer are used, to find the first regimes.
  std::optional<Solution> solve_unfolded(Solution solution, bool guessed) {
    Regimes regimes = regimes_of(solution);
    double share = unfolded_share;
    for (int count = 0; count < most_unfoldings && can_unfold(regimes); ++count) {
      Trajectory start = std::move(solution.trajectory);
      const Unfolded unfolded = unfold(regimes, start);
      start.parameters = unfolded.parameters;
      const Progress::Allowance allowance(request_.progress, unfolded_iterations);
      solution = solve_in_best_order(
          unfolded.form, {request_.options, request_.progress, share * request_.tolerance}, solve_,
          start.parameters, guessed && count == 0 ? nullptr : &start);
      if (!is_usable(solution.trajectory)) {
        break;
      }
      fold(unfolded, solution);
      const Vector& times = solution.trajectory.times;
      const double shift =
          shift_share * share * request_.tolerance * (times.back() - times.front());
      settle(regimes, solution.trajectory, solution.converged() ? shift : 0);
      const Regimes assumed = std::exchange(regimes, regimes_of(solution));
      if (!std::ranges::equal(assumed, regimes, same_modes)) {
        continue;
      }
      if (solution.converged() && replay_confirms(form_, solution, request_.tolerance)) {
        return solution;
      }
      share *= tightening;
      if (!solution.converged() || share * request_.tolerance < tightest_tolerance) {
        break;
      }
    }
    return {};
  }

  /// An answer across a jump may keep the constraints, but nothing vouches for its cost. Nor does
  /// a failure to meet them there show that they cannot be met.
  void advise_phases(Solution& solution) {
    const auto jump = first_jump(regimes_of(solution));
    if (solution.converged() && jump) {
      solution.end(Status::stalled, "the answer may not be optimal");
    }
    if (solution.status == Status::infeasible && jump) {
      solution.status = Status::stalled;
    }
    if (!solution.converged()) {
      solution.message += fmt::format(
          "; the model switches on a state or a parameter{}. Give each side of the switch a phase, "
          "with a free end and the switch's condition as a constraint there",
          jump ? fmt::format(", first near t = {:.4g}", *jump) : "");
    }
  }

  const std::shared_ptr<const NormalForm>& form_;
  const Request& request_;
  const ProgramSolver& solve_;
  std::vector<CrossingFinder> finders_;
};

} // namespace

Solution solve_across_switches(const std::shared_ptr<const NormalForm>& form,
                               const Request& request, const ProgramSolver& solve,
                               const Vector& parameters, const Trajectory* warm) {
  return SwitchSolver(form, request, solve).run(parameters, warm);
}

} // namespace ocbench::transcription
