#pragma once

#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <ocbench/error.hpp>
#include <ocbench/expression.hpp>

namespace ocbench {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A control or a parameter, and what a state has in common with them.
struct Variable {
  std::string name;
  double lower = -infinity;
  double upper = infinity;
  /// A starting estimate. A parameter's is a number; the others may use time and parameters.
  std::optional<Expression> guess;
  /// The size below which the variable's errors count absolutely and not relatively.
  double scale = 1;

  bool bounded() const { return lower > -infinity || upper < infinity; }
};

struct State : Variable {
  Expression rate;               ///< the derivative in real time
  std::optional<double> initial; ///< the solver chooses it when absent
  std::optional<double> final;   ///< short for a terminal equality
};

enum class Comparison { equal, at_most, at_least };

struct Relation {
  Expression left;
  Comparison comparison = Comparison::equal;
  Expression right;
};

struct Definition {
  std::string name;
  Expression value;
};

enum class Sense { minimize, maximize };

/// One optimal control problem, as docs/problem-format.md describes it.
struct Problem {
  std::string name;
  std::string title;
  std::string source;

  double initial_time = 0;
  Expression final_time = 1; ///< a number or one parameter
  std::vector<State> states;
  std::vector<Variable> controls;
  std::vector<Variable> parameters;

  Expression running_cost;
  Expression terminal_cost;
  Sense sense = Sense::minimize;
  double cost_scale = 1;

  std::vector<Relation> terminal;
  std::vector<Relation> path;

  /// Named subexpressions in order of use. They are already part of the expressions above, and are
  /// kept for printing.
  std::vector<Definition> definitions;
  /// What the author wrote, by key ("states.x.rate", "constraints.path[0]"), for messages.
  std::map<std::string, std::string> texts;

  /// Each adds a variable and returns it for use in expressions.
  Expression add_state(const std::string& state_name, std::optional<double> initial = {},
                       std::optional<double> final = {});
  Expression add_control(const std::string& control_name, double lower = -infinity,
                         double upper = infinity);
  Expression add_parameter(const std::string& parameter_name, double guess = 0,
                           double lower = -infinity, double upper = infinity);

  int state_count() const { return static_cast<int>(states.size()); }
  int control_count() const { return static_cast<int>(controls.size()); }
  int parameter_count() const { return static_cast<int>(parameters.size()); }
};

/// The things that a problem may have and that a solver may or may not be able to take.
struct Features {
  bool control_bounds = false;
  bool state_bounds = false;
  bool parameter_bounds = false;
  bool terminal_equalities = false; ///< `final` values count
  bool terminal_inequalities = false;
  bool path_equalities = false;
  bool path_inequalities = false;
  bool parameters = false;
  bool free_final_time = false;
  bool free_initial_states = false;

  static Features all() { return {true, true, true, true, true, true, true, true, true, true}; }
};

/// What a problem's own expressions say about it.
struct Structure : Features {
  /// The rates and the running cost are affine in the controls.
  bool linear_in_control = false;
  /// A fixed horizon, affine rates and constraints, and costs of degree two at most.
  bool linear_quadratic = false;
};

Structure structure_of(const Problem& problem);

/// Throws InputError if the problem makes no sense: crossed bounds, a control in a terminal
/// expression, and the like. Problems read from files have passed it.
void check_problem(const Problem& problem);

/// A catalogue name or the path of a problem file. Throws InputError.
Problem load_problem(const std::string& name_or_path);

/// Reads a problem from the text of a file. `origin` is the path that messages give, and its stem
/// is the default name. Throws InputError.
Problem parse_problem(const std::string& text, const std::string& origin = "problem.toml");

} // namespace ocbench
