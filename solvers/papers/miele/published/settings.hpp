#pragma once

#include <vector>

#include <ocbench/options.hpp>

#include "papers/restoration/published/step_search.hpp"

namespace ocbench::miele {

/// The step-size schemes I to VII of section 6, and the sequential algorithm that came before them.
enum class Scheme {
  augmented = 1,   ///< I: search on J
  alternating,     ///< II: on P and J in turn
  by_error,        ///< III: on P or J, by the size of P
  by_ratio,        ///< IV: on P or J, by the size of P / Q
  fixed_penalty,   ///< V: on W = J + k P
  updated_penalty, ///< VI: on W, with a new k at each step
  preset,          ///< VII: no search
  sequential,
};

/// How Scheme VI chooses k.
enum class Relation {
  error,           ///< (68)
  error_over_cost, ///< (69)
  cost_over_error, ///< (70)
};

/// The options that have a meaning in a scheme.
std::vector<OptionSpec> options(Scheme scheme);

/// A scheme's constants. Those of other schemes keep the values here, and are not used.
struct Settings {
  Settings(Scheme scheme, const Options& options);

  Scheme scheme;
  double q_tolerance;            ///< epsilon 2; 0 leaves the test to the run
  double restoration_rate = 1;   ///< rho
  double error_limit = infinity; ///< P*
  bool limit_error = true;       ///< whether (59)-(60) bind a search on W
  bool error_first = true;       ///< Scheme II starts on P
  double error_switch = 0;       ///< P**
  double ratio_switch = 0;       ///< R*
  double penalty = 0;            ///< k
  Relation relation = Relation::error;
  double preset_step = 1; ///< alpha*
  double cost_slack = 0;  ///< epsilon 3
  double error_slack = 0; ///< epsilon 4
  restoration::SearchPrecision precision;
};

} // namespace ocbench::miele
