#pragma once

#include <map>
#include <string>
#include <vector>

#include "model/normal_form.hpp"

namespace ocbench {

/// A problem's terminal costs and relations, each moved to the one time that it then involves. This
/// is the step of `normal_form` that removes `initial()`, `at()` and `integral()`.
struct LocalTerms {
  struct Point {
    Expression cost;
    std::vector<KeyedRelation> relations;
    std::map<int, Expression> stores; ///< the values that added states take here
  };

  struct AddedState {
    State state;
    std::string key; ///< of the first term that needs it
  };

  Point initial;
  std::map<double, Point> inner;
  std::vector<Point> ends; ///< one for each phase
  Expression running_cost; ///< to be added in every phase
  std::vector<AddedState> added;
};

/// `ends` has the terms as the phases' ends state them, with what the phase replaces put in.
/// `boundaries` has the initial time and the phases' ends. Throws ProblemError.
LocalTerms local_terms(const Problem& problem, const std::vector<LocalTerms::Point>& ends,
                       const std::vector<Expression>& boundaries);

} // namespace ocbench
