#pragma once

#include <memory>

#include <ocbench/matrix.hpp>
#include <ocbench/problem.hpp>

namespace ocbench {

/// Where a model is evaluated.
struct Point {
  double time = 0;
  const double* states = nullptr;
  const double* controls = nullptr; ///< not read by the terminal functions
  const double* parameters = nullptr;
};

/// A problem's functions with their exact first and second derivatives, as dense arrays stored row
/// by row. Each function is compiled at its first call; after that, evaluation allocates nothing.
/// A model belongs to one thread.
///
/// Costs are in the minimised sense. Every constraint is a residual that must be zero (an equality)
/// or at most zero. Bounds are not among the constraints.
///
/// |          | Rows                                             | Columns                      |
/// | stage    | the rates, the running cost, the path constraints | states, controls, parameters |
/// | terminal | the terminal cost, the `final` values, the rest   | states, parameters           |
///
/// Time is a variable of neither: a solver that wants the derivative with respect to a free final
/// time leaves `free_final_time` out of what it takes, and gets the problem on [0, 1].
class Model {
public:
  /// Throws InputError for the features outside `Features::all()`, but for tables and conditions.
  explicit Model(const Problem& problem);
  Model(Model&&) noexcept;
  Model& operator=(Model&&) noexcept;
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;
  ~Model();

  int states() const { return states_; }
  int controls() const { return controls_; }
  int parameters() const { return parameters_; }
  int path_constraints() const { return path_constraints_; }
  int terminal_constraints() const { return terminal_constraints_; }
  bool is_path_equality(int constraint) const;
  bool is_terminal_equality(int constraint) const;

  int stage_rows() const { return states_ + 1 + path_constraints_; }
  int stage_columns() const { return states_ + controls_ + parameters_; }
  void stage(const Point& point, double* values);
  void stage_jacobian(const Point& point, double* values, double* jacobian);
  /// The gradient of the rows' weighted sum. With weights (costate, 1) it is that of H.
  void stage_gradient(const Point& point, const double* weights, double* gradient);
  /// The whole symmetric Hessian of the rows' weighted sum.
  void stage_hessian(const Point& point, const double* weights, double* hessian);

  int terminal_rows() const { return 1 + terminal_constraints_; }
  int terminal_columns() const { return states_ + parameters_; }
  void terminal(const Point& point, double* values);
  void terminal_jacobian(const Point& point, double* values, double* jacobian);
  void terminal_hessian(const Point& point, const double* weights, double* hessian);

private:
  struct Functions;
  int states_;
  int controls_;
  int parameters_;
  int path_constraints_ = 0;
  int terminal_constraints_ = 0;
  std::unique_ptr<Functions> functions_;
};

} // namespace ocbench
