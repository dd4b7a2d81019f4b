#pragma once

#include <functional>

#include <ocbench/model.hpp>
#include <ocbench/solver.hpp>

/// The cost of a problem on [0, 1] as a function of its unknowns: the controls at the nodes of an
/// equal mesh, then the parameters. The states follow by the classical Runge-Kutta rule.
class Shooting {
public:
  using Vector = ocbench::Vector;

  /// The problem has fixed initial states, and no constraints but bounds on the unknowns.
  Shooting(const ocbench::Problem& problem, int steps);

  /// The unknowns of an earlier solution on any mesh, or else of the problem's guesses.
  Vector start(const ocbench::Solution* earlier) const;
  /// from + length * direction, moved inside the bounds.
  Vector step(Vector from, double length, const Vector& direction) const;
  /// The inner product of functions, in which nothing depends on the mesh.
  double dot(const Vector& a, const Vector& b) const;

  double cost(const Vector& unknowns);
  /// The exact gradient in that inner product, at the unknowns that `cost` last had.
  Vector gradient();
  /// Writes all of a solution but its status.
  void answer(const Vector& unknowns, ocbench::Solution& solution);

private:
  ocbench::Point stage_point(int step, int stage);
  void pull_back(int step, Vector& gradient);

  const ocbench::Problem& problem_;
  ocbench::Model model_;
  int steps_;
  double length_; ///< of a step
  Vector lower_;
  Vector upper_;
  Vector weights_;
  ocbench::Trajectory trajectory_;
  ocbench::Matrix stage_states_;
  Vector stage_controls_;
};

/// A method on one mesh. It improves the unknowns, and ends the solution with a status.
using MeshMethod = std::function<void(Shooting&, ocbench::Vector&, ocbench::Solution&)>;

/// Runs a method on the mesh that is asked for, or on finer and finer ones until two agree.
ocbench::Solution solve_on_meshes(const ocbench::Problem& problem, const ocbench::Request& request,
                                  const MeshMethod& method);
