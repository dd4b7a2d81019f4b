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
  /// In place of `initial`, a value that uses parameters.
  std::optional<Expression> initial_expression;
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
  /// A variable that the equations determine at every time. It is listed among the controls, and
  /// has a column of a trajectory's `controls`, but is not free to be chosen.
  struct Algebraic {
    int control = 0; ///< its position in `controls`
    Relation equation;
  };

  /// The readings of one quantity. The cost gains weight * (model - value)^2 for each.
  struct Measurement {
    std::string name; ///< of the state or the definition that `model` is
    Expression model;
    double weight = 1;
    std::vector<double> times; ///< in any order
    std::vector<double> values;
  };

  /// What a phase replaces of a state, a control or an algebraic variable.
  struct Change {
    std::optional<double> lower;
    std::optional<double> upper;
    std::optional<Expression> guess;
    std::optional<Expression> rate;   ///< of a state
    std::optional<double> final;      ///< of a state: it holds too, at the phase's end
    std::optional<double> scale;      ///< of a control or an algebraic variable
    std::optional<Relation> equation; ///< of an algebraic variable
  };

  /// A stretch of the horizon. It changes only what it names, for itself alone. Each map goes by
  /// the position in the problem's list of the same name.
  struct Phase {
    std::string name;
    std::optional<Expression> until; ///< a number or one parameter; the last phase has none
    std::map<int, Expression> jump;  ///< states' new values at its start, from those just before
    std::map<int, Expression> replaceables;
    std::map<int, Change> states;
    std::map<int, Change> controls;
    std::optional<Expression> running_cost;
    Expression terminal_cost;       ///< counts too, at its end
    std::vector<Relation> terminal; ///< hold too, at its end
    std::vector<Relation> path;     ///< hold too
  };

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

  /// In place of `initial_time`, one parameter.
  std::optional<Expression> free_initial_time;
  std::vector<Relation> initial_constraints;
  std::vector<Algebraic> algebraics;
  std::vector<Measurement> measurements;
  std::vector<Phase> phases; ///< in order of time; empty for a problem of one phase
  /// The constants and definitions that phases replace, with their values in the other phases.
  std::vector<Definition> replaceables;

  /// Each adds a variable and returns it for use in expressions.
  Expression add_state(const std::string& state_name, std::optional<double> initial = {},
                       std::optional<double> final = {});
  Expression add_control(const std::string& control_name, double lower = -infinity,
                         double upper = infinity);
  Expression add_parameter(const std::string& parameter_name, double guess = 0,
                           double lower = -infinity, double upper = infinity);
  /// Its equation is then set in `algebraics.back()`.
  Expression add_algebraic(const std::string& algebraic_name, double guess = 0,
                           double lower = -infinity, double upper = infinity);
  /// Returns an expression that stands for `value`, except in the phases that replace it.
  Expression add_replaceable(const std::string& definition_name, const Expression& value);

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

  // A solver opts into each of these by name: `all` leaves them out.
  bool free_initial_time = false;
  bool initial_constraints = false; ///< initial values that use parameters count
  bool coupled_ends = false;        ///< `initial(e)`
  bool inner_times = false;         ///< `at(time, e)`
  bool integrals = false;           ///< `integral(e)`
  bool tables = false;
  /// Values that jump: `if`, `sign`, `floor`, `ceil`, `mod`, and tables with `previous`.
  bool conditions = false;
  bool measurements = false;
  bool algebraics = false;
  bool phases = false;

  /// The first ten, which are those of a smooth problem of one phase.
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
