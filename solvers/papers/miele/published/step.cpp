#include "papers/miele/published/step.hpp"

namespace ocbench::miele {

using restoration::augmented_cost;

Step::Step(restoration::Run& run)
    : run_(run), variation_(run.shooting.layout()), trial_(run.nominal), end_(run.nominal) {}

void Step::find_variations(const restoration::Nominal& nominal,
                           restoration::ParticularSolutions& solutions, double cost_weight,
                           double restoration_rate) {
  nominal_ = &nominal;
  cost_weight_ = cost_weight;
  restoration_rate_ = restoration_rate;
  solutions.restore(nominal.residuals, variation_);
  variation_.scale(restoration_rate);
  variation_.add(cost_weight, solutions.descent());
  optimality_error_ = run_.norms.squared(variation_.change);
  start_ = {augmented_cost(nominal, variation_.multipliers, cost_weight),
            run_.constraint_error(nominal)};
}

Functionals Step::at(double step) {
  run_.move(*nominal_, step, variation_.change, trial_);
  return {augmented_cost(trial_, variation_.multipliers, cost_weight_),
          run_.constraint_error(trial_)};
}

} // namespace ocbench::miele
