#include "papers/bullock/published/accessory.hpp"

#include "numerics/dense.hpp"

namespace ocbench::bullock {

Accessory::Accessory(Plant& plant)
    : hamiltonian(plant), factor(plant.controls(), plant.controls()), drift(plant.controls()),
      by_state(plant.controls(), plant.states()), by_costate(by_state),
      f(plant.states(), plant.states()), q(f), s(f), c(plant.states()), d(c) {}

bool Accessory::expand(const Path& nominal, int node, double weight) {
  const int n = f.rows();
  const int m = factor.rows();
  const Hamiltonian& h = hamiltonian;
  hamiltonian.second_order(point_at(nominal, node), nominal.costates[node]);
  assign(factor.data(), h.huu());
  for (int j = 0; j < m; ++j) {
    factor[j][j] += weight;
  }
  if (!cholesky_factorise(factor.data(), m)) {
    return false;
  }
  assign(drift.data(), h.hu(), -1);
  assign(by_state.data(), h.hxu().transposed(), -1);
  assign(by_costate.data(), h.fu().transposed(), -1);
  cholesky_solve(factor.data(), m, drift.data());
  cholesky_solve(factor.data(), m, by_state.data(), n);
  cholesky_solve(factor.data(), m, by_costate.data(), n);

  assign(f.data(), h.fx());
  add_product(f.data(), h.fu(), view(by_state));
  set_product(q.data(), h.fu(), view(by_costate), -1);
  assign(s.data(), h.hxx());
  add_product(s.data(), h.hxu(), view(by_state));
  set_product(c.data(), h.fu(), view(drift));
  set_product(d.data(), h.hxu(), view(drift), -1);
  return true;
}

} // namespace ocbench::bullock
