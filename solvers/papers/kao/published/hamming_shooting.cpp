#include "papers/kao/published/hamming_shooting.hpp"

#include "numerics/dense.hpp"
#include "papers/restoration/published/sweeps.hpp"

namespace ocbench::kao {
namespace {

class HammingSweeps final : public restoration::Sweeps {
public:
  explicit HammingSweeps(restoration::Shooting& shooting)
      : Sweeps(shooting), states_(layout_.states), columns_(layout_.node_inputs()),
        jacobians_(layout_.steps + 1, (states_ + 1) * columns_),
        backward_(states_ + layout_.parameters, layout_.steps),
        forward_(states_ + 1, layout_.steps) {}

  /// Step 3 of section 3.10.
  void linearise(const restoration::Nominal& nominal) override {
    for (int node = 0; node <= layout_.steps; ++node) {
      shooting_.node_jacobian(nominal, node, jacobians_[node]);
    }
    shooting_.terminal_jacobian(nominal, terminal_jacobian_.data());
  }

  /// (37), with the integral of (39) beside it, from the end of the interval to its start.
  void backward(int terminal_row, const restoration::Norms& norms,
                restoration::Variation& solution) override {
    start_backward(terminal_row, solution);
    Matrix& values = backward_.values();
    std::copy_n(terminal_jacobian_[terminal_row], values.columns(), values[0]);
    backward_.integrate([&](int from_end, const double* costate, double* out) {
      const double* jacobian = jacobians_[layout_.steps - from_end];
      for (int j = 0; j < values.columns(); ++j) {
        const int column = j < states_ ? j : j + layout_.controls;
        out[j] = terminal_row == 0 ? jacobian[states_ * columns_ + column] : 0;
        for (int i = 0; i < states_; ++i) {
          out[j] += costate[i] * jacobian[i * columns_ + column];
        }
      }
    });
    for (int node = 0; node <= layout_.steps; ++node) {
      std::copy_n(values[layout_.steps - node], states_,
                  solution.multipliers.data() + layout_.defect_at(node));
      sample_gradient(terminal_row, node, jacobians_[node], norms, solution); // (38)
    }
    std::copy_n(values[layout_.steps] + states_, layout_.parameters,
                solution.change.data() + layout_.parameters_at());
    to_steepest_descent(norms, solution.change);
  }

  /// Integrated states have no defects.
  void forward(Vector& change, const double* /*defects*/) override {
    const Matrix& variations = integrate_variations(change);
    for (int node = 0; node <= layout_.steps; ++node) {
      std::copy_n(variations[node], states_, change.data() + layout_.state_at(node));
    }
  }

  double cost_slope(const Vector& change) override {
    return integrate_variations(change)[layout_.steps][states_] + terminal_response(0, change);
  }

private:
  /// (34)-(35), with the variation of z last.
  const Matrix& integrate_variations(const Vector& change) {
    forward_.integrate([&](int node, const double* variation, double* out) {
      for (int i = 0; i <= states_; ++i) {
        const double* by = jacobians_[node] + i * columns_;
        out[i] = dot(by, variation, states_) +
                 dot(by + states_, change.data() + layout_.control_at(node), layout_.controls) +
                 dot(by + states_ + layout_.controls, change.data() + layout_.parameters_at(),
                     layout_.parameters);
      }
    });
    return forward_.values();
  }

  int states_;
  int columns_;
  Matrix jacobians_; ///< Model::stage_jacobian at each node, one a row
  Hamming backward_;
  Hamming forward_;
};

} // namespace

void HammingShooting::integrate(restoration::Nominal& nominal) {
  const int states = layout().states;
  Matrix& values = hamming_.values();
  std::copy_n(nominal.values.data() + layout().state_at(0), states, values[0]);
  hamming_.integrate([&](int node, const double* at, double* rates) {
    Point point = point_at_node(nominal, node);
    point.states = at;
    model().stage(point, rates);
  });
  for (int node = 1; node <= layout().steps; ++node) {
    std::copy_n(values[node], states, nominal.values.data() + layout().state_at(node));
  }
  evaluate_end(nominal, values[layout().steps][states]);
}

std::unique_ptr<restoration::Sweeps> HammingShooting::make_sweeps() {
  return std::make_unique<HammingSweeps>(*this);
}

Table HammingShooting::table(const Problem& problem, restoration::Nominal nominal) {
  integrate(nominal);
  Table table{{"t"}};
  const auto add_names = [&](const auto& variables) {
    for (const Variable& variable : variables) {
      table.columns.push_back(variable.name);
    }
  };
  add_names(problem.states);
  table.columns.emplace_back("running_cost");
  add_names(problem.controls);
  add_names(problem.parameters);
  table.values = Matrix(layout().steps + 1, static_cast<int>(table.columns.size()));
  for (int node = 0; node <= layout().steps; ++node) {
    const Point point = point_at_node(nominal, node);
    double* next = table.values[node];
    *next++ = point.time;
    next = std::copy_n(hamming_.values()[node], layout().states + 1, next);
    next = std::copy_n(point.controls, layout().controls, next);
    std::copy_n(point.parameters, layout().parameters, next);
  }
  return table;
}

} // namespace ocbench::kao
