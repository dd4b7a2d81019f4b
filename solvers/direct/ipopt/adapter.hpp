#pragma once

#include <IpTNLP.hpp>

#include "direct/transcription/direct_method.hpp"

namespace ocbench::ipopt {

/// Shows a staged program to Ipopt, with exact sparse derivatives and the program's scales.
class Adapter final : public Ipopt::TNLP {
public:
  using Index = Ipopt::Index;

  /// `point` is where Ipopt starts, and receives where it ends.
  Adapter(transcription::StagedProgram& program, transcription::PrimalDual& point,
          Progress& progress);

  /// What Ipopt multiplies the cost by. Each interval's share of the cost is then near 1, and
  /// Ipopt's tolerances mean the same on every mesh.
  double cost_factor() const { return program_.steps() / program_.scales().cost; }
  double cost() const { return cost_; }

  bool get_nlp_info(Index& variables, Index& rows, Index& jacobian_entries, Index& hessian_entries,
                    IndexStyleEnum& style) override;
  bool get_bounds_info(Index, double* lower, double* upper, Index, double* row_lower,
                       double* row_upper) override;
  bool get_scaling_parameters(double& cost_scaling, bool& scales_variables, Index,
                              double* variable_scaling, bool& scales_rows, Index,
                              double* row_scaling) override;
  bool get_starting_point(Index, bool wants_variables, double* x, bool wants_bounds,
                          double* of_lower, double* of_upper, Index, bool wants_multipliers,
                          double* multipliers) override;
  bool eval_f(Index, const double* x, bool new_x, double& cost) override;
  bool eval_grad_f(Index, const double* x, bool new_x, double* gradient) override;
  bool eval_g(Index, const double* x, bool new_x, Index, double* rows) override;
  bool eval_jac_g(Index, const double* x, bool new_x, Index, Index, Index* rows, Index* columns,
                  double* values) override;
  bool eval_h(Index, const double* x, bool new_x, double cost_weight, Index,
              const double* multipliers, bool, Index, Index* rows, Index* columns,
              double* values) override;
  bool intermediate_callback(Ipopt::AlgorithmMode, Index iteration, double, double infeasibility,
                             double, double, double, double, double, double, Index,
                             const Ipopt::IpoptData*, Ipopt::IpoptCalculatedQuantities*) override;
  void finalize_solution(Ipopt::SolverReturn, Index, const double* x, const double* of_lower,
                         const double* of_upper, Index, const double*, const double* multipliers,
                         double cost, const Ipopt::IpoptData*,
                         Ipopt::IpoptCalculatedQuantities*) override;

private:
  void evaluate(const double* x, bool new_x);
  bool write_derivatives(bool hessian, double* values) const;

  transcription::StagedProgram& program_;
  transcription::PrimalDual& point_;
  Progress& progress_;
  /// Variables after the program's own, which nothing depends on.
  int spare_count_;
  bool evaluated_ = false;
  double cost_ = 0;
  Vector rows_;
  Vector gradient_;
  Vector no_multipliers_;
};

} // namespace ocbench::ipopt
