#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <ocbench/problem.hpp>

#include "expression/node.hpp"

namespace ocbench {

struct FeatureName {
  bool Features::*flag;
  std::string_view trait; ///< in records and lists
  std::string_view words; ///< in a sentence
};

inline constexpr FeatureName feature_names[] = {
    {&Features::control_bounds, "control-bounds", "control bounds"},
    {&Features::state_bounds, "state-bounds", "state bounds"},
    {&Features::terminal_equalities, "terminal-equalities", "terminal equalities"},
    {&Features::terminal_inequalities, "terminal-inequalities", "terminal inequalities"},
    {&Features::path_equalities, "path-equalities", "path equalities"},
    {&Features::path_inequalities, "path-inequalities", "path inequalities"},
    {&Features::parameters, "parameters", "parameters"},
    {&Features::parameter_bounds, "parameter-bounds", "parameter bounds"},
    {&Features::free_final_time, "free-final-time", "a free final time"},
    {&Features::free_initial_states, "free-initial-states", "free initial states"},
    {&Features::free_initial_time, "free-initial-time", "a free initial time"},
    {&Features::initial_constraints, "initial-constraints", "initial constraints"},
    {&Features::coupled_ends, "coupled-ends", "coupled ends"},
    {&Features::inner_times, "inner-times", "terms at inner times"},
    {&Features::integrals, "integrals", "integral()"},
    {&Features::tables, "tables", "tables"},
    {&Features::conditions, "conditions", "values that jump (if, sign, floor, stepped tables)"},
    {&Features::measurements, "measurements", "measurements"},
    {&Features::algebraics, "algebraics", "algebraic variables"},
    {&Features::phases, "phases", "phases"},
};

/// For the built-in solvers that take any problem. It grows with the format, so it is not
/// installed.
Features every_feature();

/// The features that a problem has and a solver does not take, in words, or "".
std::string missing_features(const Features& has, const Features& takes);

/// Only the features that `Features::all()` leaves out. It costs no pass over the expressions.
Features wider_features_of(const Problem& problem);

/// Sets the features that some `Content` bits stand for.
void add_features_of(unsigned contents, Features& features);

/// Whether a `Model` can state the problem: it is plain, but for tables and conditions.
bool fits_model(const Features& features);

/// The `Content` bits of all the problem's expressions.
unsigned contents_of(const Problem& problem, bool with_guesses);

/// The tables that the problem uses, each once, in the order of their first use.
std::vector<const Interpolant*> tables_of(const Problem& problem);

/// For each control, whether it is an algebraic variable.
std::vector<bool> algebraic_flags(const Problem& problem);

} // namespace ocbench
