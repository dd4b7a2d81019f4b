#include "runner/search.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>

#include <fmt/format.h>

#include "core/supervision.hpp"
#include "model/standard_form.hpp"
#include "optimality/convexity.hpp"
#include "platform/system.hpp"
#include "runner/cpu_time.hpp"
#include "runner/descriptor.hpp"
#include "runner/optimality_check.hpp"
#include "runner/search_starts.hpp"
#include "runner/search_threads.hpp"

namespace ocbench {
namespace {

/// Costs that are within so many tolerances of each other count as one optimum.
constexpr double same_optimum = 10;
/// A further start gets so many times the first solve's iterations, and at least so many. More
/// would rescue a few poor starts, and spend most of the time on hopeless ones.
constexpr std::int64_t iteration_factor = 3;
constexpr std::int64_t least_iterations = 600;
/// Where the gain comes from chattering, there is always a still better trajectory.
constexpr int most_improvements = 8;
/// The starts of a round are drawn around the best answer of the rounds before. A larger round can
/// use more processors, and holds more answers in memory.
constexpr int largest_round = 128;

/// The direct solvers read a warm start in the problem's own terms. The others may get a
/// reformulated problem, into which only guesses are carried.
bool takes_warm_start(const SolverInfo& solver) {
  return solver.family == "riccati" || solver.family == "ipopt";
}

/// An answer that the referee accepts.
struct Candidate {
  Attempt attempt;
  referee::Examination examination;
  int number = 0;
  double cost = 0;   ///< minimised
  double margin = 0; ///< the tolerance, in the cost's units

  bool converged() const { return attempt.solution.converged(); }
  bool is(Optimality optimality) const {
    return attempt.check && attempt.check->optimality == optimality;
  }
};

class Search {
public:
  Search(const Problem& problem, const SearchedSolver& solver, const SolveSettings& settings,
         const TrialPolicy& policy)
      : problem_(problem), solver_(solver), settings_(settings), policy_(policy),
        supervisor_(current_supervisor()) {}

  Attempt run() {
    const double cpu_start = own_cpu_seconds() + children_cpu_seconds();
    Attempt first = attempt(problem_, 0, nullptr);
    if (first.solution.status == Status::unsupported) {
      return first;
    }
    most_iterations_ = std::max(least_iterations, iteration_factor * first.iterations.value_or(0));
    if (auto candidate = judged(first, 0)) {
      optima_.push_back(std::move(*candidate));
      activity_.best_cost = optima_[0].cost;
    }
    if (!optimality::why_not_convex(form_)) {
      follow_all();
    }
    const int round = std::min(largest_round, (settings_.search + 1) / 2);
    for (int done = 0; done < settings_.search && !is_proved() && !should_stop(); done += round) {
      try_starts(done + 1, std::min(round, settings_.search - done));
    }
    follow_all();
    Attempt best = conclusion(std::move(first));
    best.seconds = steady_seconds() - start_;
    best.cpu_seconds = own_cpu_seconds() + children_cpu_seconds() - cpu_start;
    best.prepare_cpu_seconds = 0;
    best.prepare_seconds.reset();
    best.claimed_seconds.reset();
    return best;
  }

private:
  Attempt attempt(const Problem& problem, int number, const Solution* warm_start) {
    SearchCall call{number, settings_, most_iterations_, warm_start};
    if (number > 0) {
      call.settings.time_limit = std::max(1e-3, settings_.time_limit - (steady_seconds() - start_));
    }
    Attempt made = solver_.attempt(problem, call);
    iterations_ += made.iterations.value_or(0);
    evaluations_ += made.evaluations.value_or(0);
    return made;
  }

  std::optional<Candidate> solve_from(const Trajectory& start, bool stay_near, int number) {
    const Solution warm{.trajectory = start};
    return judged(stay_near && takes_warm_start(solver_.info)
                      ? attempt(problem_, number, &warm)
                      : attempt(with_guesses(problem_, start), number, nullptr),
                  number);
  }

  std::optional<Candidate> judged(Attempt attempt, int number) const {
    referee::Examination examination =
        referee::examine(problem_, form_, attempt.solution.trajectory, settings_.tolerance);
    if (examination.judgement.verdict != Verdict::feasible || !examination.judgement.cost) {
      return {};
    }
    const double cost = *examination.judgement.cost;
    const double margin = settings_.tolerance * examination.details.scales.phases[0].cost(cost);
    return Candidate{std::move(attempt), std::move(examination), number, cost_sign(problem_) * cost,
                     margin};
  }

  void try_starts(int first, int count) {
    const Sketch centre = optima_.empty()
                              ? guessed_sketch(problem_, form_)
                              : sketch_of(problem_, form_, optima_[0].examination.replay);
    std::vector<std::optional<Candidate>> found(count);
    in_parallel(count, [&](int index) {
      const SearchStart start =
          search_start(problem_, form_, centre, !optima_.empty(), first + index);
      found[index] = solve_from(start.trajectory, start.simulated, first + index);
      const std::lock_guard lock(mutex_);
      if (current_supervisor().interrupted()) {
        return;
      }
      ++activity_.starts_ended;
      if (const auto& candidate = found[index]) {
        ++feasible_starts_;
        activity_.best_cost = std::min(activity_.best_cost.value_or(infinity), candidate->cost);
      }
    });
    for (std::optional<Candidate>& candidate : found) {
      if (candidate) {
        optima_.push_back(std::move(*candidate));
      }
    }
    keep_distinct();
  }

  /// Sorts the optima, best first, and keeps of each the best answer that converged, if any did.
  void keep_distinct() {
    std::ranges::stable_sort(optima_, {}, &Candidate::cost);
    std::vector<Candidate> distinct;
    for (Candidate& candidate : optima_) {
      if (distinct.empty() ||
          candidate.cost > distinct.back().cost + same_optimum * candidate.margin) {
        distinct.push_back(std::move(candidate));
      } else if (Candidate& kept = distinct.back(); candidate.converged() && !kept.converged()) {
        kept = std::move(candidate);
      }
    }
    optima_ = std::move(distinct);
    if (!optima_.empty()) {
      activity_.best_cost = optima_[0].cost;
    }
  }

  void follow_all() {
    in_parallel(static_cast<int>(optima_.size()), [&](int index) { follow(optima_[index]); });
    keep_distinct();
  }

  /// Solves again from the better trajectory for as long as the check of optimality finds one.
  void follow(Candidate& candidate) {
    for (int count = 0; count < most_improvements && !candidate.attempt.check; ++count) {
      const OptimalityFindings check = check_optimality(problem_, candidate.attempt.solution,
                                                        candidate.examination, settings_.tolerance);
      if (!current_supervisor().interrupted()) {
        candidate.attempt.check = check;
      }
      if (check.better.empty()) {
        break;
      }
      Attempt unsolved;
      unsolved.solution.trajectory = check.better;
      unsolved.solution.steps = interval_count(check.better);
      unsolved.solution.end(Status::stalled, "the check of optimality found this trajectory, and "
                                             "the solver did not converge from it");
      std::optional<Candidate> next = judged(std::move(unsolved), candidate.number);
      if (!next) {
        break;
      }
      auto solved = solve_from(next->examination.replay, true, candidate.number);
      if (solved && solved->cost <= next->cost + same_optimum * next->margin) {
        next = std::move(solved);
      }
      if (next->cost > candidate.cost - candidate.margin) {
        break;
      }
      candidate = std::move(*next);
    }
  }

  void in_parallel(int count, const std::function<void(int)>& task) {
    run_on_threads(count, solver_.threads, task, [&] { return should_stop(); });
  }

  bool is_proved() const { return !optima_.empty() && optima_[0].is(Optimality::global); }

  /// Also shows the supervisor how far the search is.
  bool should_stop() {
    if (supervisor_.observe) {
      std::unique_lock lock(mutex_);
      const Activity now = activity_;
      lock.unlock();
      supervisor_.observe(now);
    }
    if (!stopped_ &&
        (supervisor_.interrupted() || steady_seconds() - start_ >= settings_.time_limit)) {
      stopped_ = true;
      policy_.begin_judging(); // The last answers still have to be judged.
    }
    return stopped_;
  }

  Attempt conclusion(Attempt first) {
    Vector costs;
    for (const Candidate& optimum : optima_) {
      // An answer at which a solver merely gave up is no optimum.
      if (costs.empty() || optimum.converged() || optimum.is(Optimality::local)) {
        costs.push_back(cost_sign(problem_) * optimum.cost);
      }
    }
    const bool counts_iterations = first.iterations.has_value();
    const bool counts_evaluations = first.evaluations.has_value();
    // Why the first solve failed, as on an unbounded cost, may say more than a later failure does.
    if (!optima_.empty() && optima_[0].number > 0 && !optima_[0].converged() &&
        !first.solution.converged()) {
      optima_[0].attempt.solution.message +=
          "; from the problem's guesses: " + first.solution.message;
    }
    Attempt best = std::move(optima_.empty() ? first : optima_[0].attempt);
    best.optima_found = std::move(costs);
    best.iterations = counts_iterations ? std::optional(iterations_.load()) : std::nullopt;
    best.evaluations = counts_evaluations ? std::optional(evaluations_.load()) : std::nullopt;
    Values& details = best.solution.details;
    details["search_starts"] = std::int64_t{activity_.starts_ended};
    details["search_feasible"] = feasible_starts_;
    details["search_best_start"] = std::int64_t{optima_.empty() ? 0 : optima_[0].number};
    if (activity_.starts_ended < settings_.search || stopped_) {
      std::string& message = best.solution.message;
      message += fmt::format("{}the search ended after {} of {} starts, {}",
                             message.empty() ? "" : "; ", activity_.starts_ended, settings_.search,
                             is_proved()                 ? "since this optimum is global"
                             : supervisor_.interrupted() ? "when it was interrupted"
                                                         : "at the time limit");
    }
    return best;
  }

  const Problem& problem_;
  const SearchedSolver& solver_;
  const SolveSettings& settings_;
  const TrialPolicy& policy_;
  const Supervisor& supervisor_;
  const double start_ = steady_seconds();
  const NormalForm form_ = normal_form(problem_);
  std::optional<std::int64_t> most_iterations_;
  std::vector<Candidate> optima_;
  bool stopped_ = false;
  std::atomic<std::int64_t> iterations_ = 0;
  std::atomic<std::int64_t> evaluations_ = 0;

  std::mutex mutex_; ///< guards the next two while threads run
  Activity activity_{.stage = Activity::Stage::searching, .starts = settings_.search};
  std::int64_t feasible_starts_ = 0;
};

} // namespace

SearchedSolver searched_in_process(const Solver& solver, const Options& options) {
  const auto attempt = [&solver, &options](const Problem& problem, const SearchCall& call) {
    Options limited = options;
    // A limit that the user has set holds for every start.
    if (const std::int64_t own = options.integer("max_iterations");
        call.most_iterations && own == solver.info().max_iterations) {
      limited.values["max_iterations"] = std::min(own, *call.most_iterations);
    }
    return attempt_in_process(problem, solver, limited, call.settings, call.warm_start);
  };
  return {solver.info(), attempt, platform::usable_processors()};
}

void check_can_search(const SolverInfo& solver, const SolveSettings& settings) {
  if (settings.search > 0 && solver.family == "burachik") {
    throw InputError(
        fmt::format("--search: {} reads no guess, and its problems are convex, so that "
                    "every optimum is global; leave out --search",
                    solver.name));
  }
}

Attempt search(const Problem& problem, const SearchedSolver& solver, const SolveSettings& settings,
               const TrialPolicy& policy) {
  check_can_search(solver.info, settings);
  return Search(problem, solver, settings, policy).run();
}

} // namespace ocbench
