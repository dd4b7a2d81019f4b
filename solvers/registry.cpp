#include "registry.hpp"

#include <fmt/format.h>

#include "direct/ipopt/family.hpp"
#include "direct/riccati/family.hpp"
#include "papers/bullock/family.hpp"
#include "papers/burachik/family.hpp"
#include "papers/edge_powers/family.hpp"
#include "papers/kao/family.hpp"
#include "papers/miele/family.hpp"
#include "text/suggest.hpp"

namespace ocbench {
namespace {

/// The registry: one line for each family.
constexpr Solvers (*families[])() = {
    ipopt::solvers,       //
    riccati::solvers,     //
    kao::solvers,         //
    miele::solvers,       //
    bullock::solvers,     //
    edge_powers::solvers, //
    burachik::solvers,
};

} // namespace

const Solvers& built_in_solvers() {
  static const Solvers all = [] {
    Solvers list;
    for (const auto family : families) {
      const Solvers members = family();
      list.insert(list.end(), members.begin(), members.end());
    }
    return list;
  }();
  return all;
}

const Solver& find_solver(const std::string& name, const Solvers& solvers) {
  std::vector<std::string> names;
  for (const auto& solver : solvers) {
    if (solver->info().name == name) {
      return *solver;
    }
    names.push_back(solver->info().name);
  }
  throw InputError(fmt::format("there is no solver '{}'{}", name, suggestion(name, names)));
}

} // namespace ocbench
