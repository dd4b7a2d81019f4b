#include "papers/bullock/published/backward_pass.hpp"

#include <cmath>

namespace ocbench::bullock {

ControlLaw::ControlLaw(const Plant& plant, int steps)
    : open_loop_from(plant.constraints() > 0 ? last_tenth(steps) : steps),
      offsets(steps + 1, plant.controls()), gains(steps + 1, plant.controls() * plant.states()),
      at_open_loop(plant.states()), at_start(plant.states()) {}

BackwardPass::BackwardPass(Plant& plant, Case which)
    : plant_(plant), end_(plant), gram_(plant.constraints(), plant.constraints()),
      inverse_(plant.constraints(), plant.states()), accessory_(plant), relation_(plant.states()),
      sweep_(make_sweep(which, plant.states())),
      general_sweep_(which == Case::fixed_end ? make_sweep(Case::general, plant.states())
                                              : nullptr),
      costate_integrator_(plant.states()), sweep_integrator_(sweep_->size()),
      general_integrator_(general_sweep_ ? general_sweep_->size() : 0),
      values_((general_sweep_ ? general_sweep_ : sweep_)->size()) {}

void BackwardPass::expand_end(Path& path) {
  end_.expand(path);
  const View jacobian = end_.constraint_jacobian();
  set_product(gram_.data(), jacobian, jacobian.transposed());
  assign(inverse_.data(), jacobian);
  independent_ = gram_.rows() <= plant_.states() && cholesky_factorise(gram_.data(), gram_.rows());
  if (independent_) {
    cholesky_solve(gram_.data(), gram_.rows(), inverse_.data(), inverse_.columns());
  }
}

bool BackwardPass::integrate_costates(Path& nominal) {
  const int n = plant_.states();
  expand_end(nominal);
  std::copy_n(nominal.costates[nominal.steps], n, values_.data());
  const auto rates = [&](int node, bool, const double* costate, double* out) {
    accessory_.hamiltonian.first_order(point_at(nominal, node), costate);
    assign(out, accessory_.hamiltonian.hx(), -1);
  };
  const auto store = [&](int node, const double* costate) {
    std::copy_n(costate, n, nominal.costates[node]);
    return std::isfinite(max_norm(costate, n));
  };
  return end_.finite() &&
         costate_integrator_.integrate(nominal.steps, 0, nominal.horizon() / nominal.steps,
                                       values_.data(), rates, store);
}

void BackwardPass::fit_multipliers(const double* costate, Vector& multipliers) const {
  set_product(multipliers.data(), view(inverse_), view(costate, plant_.states()));
  add_product(multipliers.data(), view(inverse_), end_.cost_gradient(), -1);
}

std::optional<int> BackwardPass::sweep(const Path& nominal, double weight, ControlLaw& law) {
  law.weight = weight;
  const std::optional<int> stop = run(*sweep_, nominal, law);
  // R is unbounded wherever P is singular, which is no conjugate point. Case II only saves work
  // (VI.B), so Case III then gives the same law.
  return stop && escaped_ && general_sweep_ ? run(*general_sweep_, nominal, law) : stop;
}

std::optional<int> BackwardPass::run(Sweep& sweep, const Path& nominal, ControlLaw& law) {
  const double spacing = nominal.horizon() / nominal.steps;
  // det M vanishes at the final time, to so high an order that integration error sets its sign
  // over the first few steps.
  const int signed_from = (nominal.steps + law.open_loop_from) / 2;
  int expanded = -1;
  int reached = nominal.steps;
  int first_sign = 0;
  bool legendre = true;
  const auto rates = [&](int node, bool, const double* values, double* out) {
    if (node != expanded) {
      legendre = accessory_.expand(nominal, node, law.weight) && legendre;
      expanded = node;
    }
    sweep.rates(accessory_, values, out);
  };
  const auto visit = [&](int node, const double* values) {
    reached = node;
    escaped_ = !std::isfinite(max_norm(values, sweep.size())) ||
               sweep.escapes(accessory_, values, spacing);
    if (!legendre || escaped_ || node > signed_from) {
      return legendre && !escaped_;
    }
    const int sign = sweep.relate(values, relation_);
    first_sign = first_sign == 0 ? sign : first_sign;
    if (sign != 0 && node <= law.open_loop_from) {
      store_law(node, law);
    }
    return sign == 0 ? node > law.open_loop_from : sign == first_sign;
  };
  sweep.start({end_.hessian(), end_.constraint_jacobian(), view(inverse_).transposed(),
               view(nominal.residuals)},
              values_.data());
  Adams& adams = &sweep == sweep_.get() ? sweep_integrator_ : general_integrator_;
  if (adams.integrate(nominal.steps, law.open_loop_from, spacing, values_.data(), rates, visit) &&
      adams.integrate(law.open_loop_from, 0, spacing, values_.data(), rates, visit)) {
    return {};
  }
  return reached;
}

// (6.16) and (6.17).
void BackwardPass::store_law(int node, ControlLaw& law) {
  assign(law.gains[node], view(accessory_.by_state));
  add_product(law.gains[node], view(accessory_.by_costate), view(relation_.p));
  assign(law.offsets[node], view(accessory_.drift));
  add_product(law.offsets[node], view(accessory_.by_costate), view(relation_.b));
  if (!law.riccati.empty()) {
    assign(law.riccati[node], view(relation_.p));
  }
  if (node == law.open_loop_from) {
    law.at_open_loop = relation_;
  }
  if (node == 0) {
    law.at_start = relation_;
  }
}

} // namespace ocbench::bullock
