// The paper prints no numbers, so these measure its identities. Each derivative is a central
// difference of the functionals along the step that the solver takes, and not the solver's formula.
#include "reproduction/experiments.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <fmt/format.h>

#include "core/option_parsing.hpp"
#include "papers/miele/published/step.hpp"
#include "records/reference.hpp"
#include "registry.hpp"
#include "reproduction/miele/step_rules.hpp"

namespace ocbench {
namespace {

using restoration::Nominal;

constexpr double difference_step = 1e-5;

/// One iteration under the paper's settings, from functions that meet neither the differential
/// equations nor the final conditions.
class Iteration {
public:
  explicit Iteration(const Claim& claim)
      : problem_(reference_problem(claim.problem)),
        settings_(paper_settings(claim.solver, claim.problem).value()),
        options_(resolve_options(find_solver(claim.solver), settings_.options, true)),
        request_{options_, progress_, settings_.tolerance,
                 static_cast<int>(number_at(claim, "steps", settings_.steps))},
        shooting_(problem_, request_.steps.value()),
        run_(problem_, request_, shooting_, restoration::States::iterated),
        layout_(run_.shooting.layout()), step_(run_), rho_(number_at(claim, "rho", 1)) {
    const double initial_error = number_at(claim, "initial_error", 0);
    for (int node = 0; node <= layout_.steps; ++node) {
      for (int i = 0; i < layout_.states; ++i) {
        run_.nominal.values[layout_.state_at(node) + i] +=
            initial_error + 0.1 * std::sin((i + 1) * run_.shooting.times()[node]);
      }
    }
    run_.shooting.evaluate(run_.nominal);
    if (!run_.linearise()) {
      throw std::runtime_error(run_.solution.message);
    }
    step_.find_variations(run_.nominal, run_.solutions, 1, rho_);
  }

  double measure(const Claim& claim) {
    const std::string& quantity = claim.quantity;
    const double error = step_.start().error;
    const double optimality = step_.optimality_error();
    if (quantity == "variation of I over eq. 18") {
      return slope([](const Nominal& varied) { return varied.cost; }) /
             run_.solutions.cost_slope(step_.variation().change);
    }
    if (quantity == "largest error in eq. 23") {
      return linearised_constraint_error();
    }
    if (quantity == "variation of J over alpha Q") {
      return penalty_slope(0) / optimality;
    }
    if (quantity == "variation of J over alpha Q, with u held") {
      return slope_with_controls_held() / optimality;
    }
    if (quantity == "Q of eq. 13 over Q of eq. 50") {
      return optimum_conditions().error / optimality;
    }
    if (quantity == "variation of P over beta P") {
      return slope([&](const Nominal& varied) { return run_.constraint_error(varied); }) /
             (rho_ * error);
    }
    if (quantity == "(variation of W + alpha Q) over beta P") {
      return (penalty_slope(number_at(claim, "k")) + optimality) / (rho_ * error);
    }
    if (quantity == "slope of W over (Q + 2 k rho P)") {
      const double penalty = number_at(claim, "k");
      return penalty_slope(penalty) / (optimality + 2 * penalty * rho_ * error);
    }
    const double size = number_at(claim, "alpha");
    const auto varied = step_.at(size);
    if (quantity == "change of W") {
      return varied.augmented - step_.start().augmented +
             number_at(claim, "k") * (varied.error - error);
    }
    if (quantity == "P over its start") {
      return varied.error / error;
    }
    return measure_varied_functions(claim, size);
  }

private:
  double measure_varied_functions(const Claim& claim, double size) {
    step_.keep();
    const Vector& varied = step_.end().values;
    if (claim.quantity == "share of the initial error left") {
      return (varied[layout_.state_at(0)] - problem_.states[0].initial.value()) /
             number_at(claim, "initial_error");
    }
    if (claim.quantity == "change of pi over alpha C") {
      const int at = layout_.parameters_at();
      return (varied[at] - run_.nominal.values[at]) /
             (size * -optimum_conditions().by_parameters.at(0));
    }
    throw std::invalid_argument(fmt::format("no experiment measures '{}'", claim.quantity));
  }

  template <typename Functional>
  double slope(Functional&& functional) {
    double difference = 0;
    for (const double side : {1, -1}) {
      step_.at(side * difference_step);
      step_.keep();
      difference += side * functional(step_.end());
    }
    return difference / (2 * difference_step);
  }

  double augmented(const Nominal& varied) const {
    return restoration::augmented_cost(varied, step_.variation().multipliers);
  }

  double penalty_slope(double penalty) {
    return slope([&](const Nominal& varied) {
      return augmented(varied) + penalty * run_.constraint_error(varied);
    });
  }

  double slope_with_controls_held() {
    return slope([&](Nominal varied) {
      std::copy_n(run_.nominal.values.begin(), layout_.parameters_at(), varied.values.begin());
      run_.shooting.evaluate(varied);
      return augmented(varied);
    });
  }

  /// Each residual must fall at the rate rho, relative to the largest of them.
  double linearised_constraint_error() {
    Vector errors = run_.nominal.residuals;
    for (std::size_t i = 0; i < errors.size(); ++i) {
      errors[i] = slope([&](const Nominal& varied) { return varied.residuals[i]; }) +
                  rho_ * run_.nominal.residuals[i];
    }
    return max_norm(errors) / max_norm(run_.nominal.residuals);
  }

  struct OptimumConditions {
    double error = 0;     ///< Q
    Vector by_parameters; ///< the right side of (9-3), which is -C by (32-4)
  };

  /// (13) as it is printed, by the midpoint rule, from the model and the step's multipliers.
  OptimumConditions optimum_conditions() {
    const int states = layout_.states;
    const double* values = run_.nominal.values.data();
    const double* multipliers = step_.variation().multipliers.data();
    const auto middle = [](const double* first, int size) {
      Vector mean(first, first + size);
      for (int i = 0; i < size; ++i) {
        mean[i] = 0.5 * (first[i] + first[size + i]);
      }
      return mean;
    };
    Model model(problem_);
    const double length = 1.0 / layout_.steps;
    double error = 0;
    Vector gradient(model.stage_columns());
    Vector end_errors(model.terminal_columns()); // of (10), then of (9-3)
    for (int step = 0; step < layout_.steps; ++step) {
      const double* costates = multipliers + layout_.defect_at(step);
      Vector weights = middle(costates, states);
      weights.push_back(1);
      model.stage_gradient({(step + 0.5) * length,
                            middle(values + layout_.state_at(step), states).data(),
                            middle(values + layout_.control_at(step), layout_.controls).data(),
                            values + layout_.parameters_at()},
                           weights.data(), gradient.data());
      for (int i = 0; i < states; ++i) {
        gradient[i] += (costates[states + i] - costates[i]) / length;
      }
      const int running = states + layout_.controls;
      error += length * dot(gradient.data(), gradient.data(), running);
      add_scaled(end_errors.data() + states, length, gradient.data() + running, layout_.parameters);
    }
    Matrix terminal(model.terminal_rows(), model.terminal_columns());
    run_.shooting.terminal_jacobian(run_.nominal, terminal.data());
    for (int row = 0; row < terminal.rows(); ++row) {
      add_scaled(end_errors.data(), row == 0 ? 1 : multipliers[layout_.terminal_at() + row - 1],
                 terminal[row], terminal.columns());
    }
    add_scaled(end_errors.data(), -1, multipliers + layout_.defect_at(layout_.steps), states);
    return {error + dot(end_errors.data(), end_errors.data(), terminal.columns()),
            Vector(end_errors.begin() + states, end_errors.end())};
  }

  Problem problem_;
  SolveSettings settings_;
  Options options_;
  Progress progress_;
  Request request_;
  restoration::Shooting shooting_;
  restoration::Run run_;
  restoration::Layout layout_;
  miele::Step step_;
  double rho_;
};

class MieleExperiments final : public Experiments {
public:
  double measure(const Claim& claim) override {
    if (claim.quantity == "final costate") {
      const Matrix& costates = paper_run(claim).solution.trajectory.costates;
      return costates.empty() ? std::nan("") : costates[costates.rows() - 1][0];
    }
    if (claim.quantity == "cost error") {
      return paper_run(claim).record.judgement.cost_error.value();
    }
    if (claim.quantity == "largest departure of a step size from the scheme") {
      std::vector<std::string> options;
      for (const auto& [key, value] : claim.at) {
        if (key != "scheme") {
          options.push_back(fmt::format("{}={}", key, to_text(value)));
        }
      }
      return departure_from_scheme(claim.solver, static_cast<int>(number_at(claim, "scheme")),
                                   options);
    }
    return Iteration(claim).measure(claim);
  }
};

} // namespace

std::unique_ptr<Experiments> miele_experiments() { return std::make_unique<MieleExperiments>(); }

} // namespace ocbench
