#pragma once

#include <ocbench/model.hpp>
#include <ocbench/solver.hpp>

#include "papers/edge_powers/directions.hpp"

namespace ocbench::edge_powers {

struct DescentSettings {
  Method method = Method::broyden;
  Representation representation = Representation::dyadic;
  int cycle = 6; ///< q
  bool accurate_search = false;
  /// The fraction of the search's step that is taken.
  double relaxation = 1;
};

/// The loop of Figs. 1 to 3 on `*request.steps` equal intervals. `model` is the problem's.
Solution descend(const Problem& problem, Model& model, const DescentSettings& settings,
                 const Request& request);

} // namespace ocbench::edge_powers
