#include <ocbench/model.hpp>

#include <algorithm>

#include "expression/function.hpp"
#include "model/features.hpp"
#include "model/standard_form.hpp"

namespace ocbench {
namespace {

/// The arrays are a few numbers long, for which a loop is quicker than a call of memcpy.
double* append(double* to, const double* from, int count) {
  for (int i = 0; i < count; ++i) {
    asm(""); // keeps the compiler from turning the loop back into that call
    to[i] = from[i];
  }
  return to + count;
}

/// The rows of the stage or of the end, and their derivatives, each compiled when first used. Every
/// function reads the time, the variables, and then one weight for each row.
class Block {
public:
  Block(std::vector<Expression> rows, std::vector<Symbol> variables, int states, int controls)
      : rows_(std::move(rows)), variables_(std::move(variables)), states_(states),
        controls_(controls), inputs_(1 + variables_.size() + rows_.size()) {}

  void values(const Point& point, double* values) {
    if (!values_) {
      values_ = compile(rows_);
    }
    values_(pack(point), values);
  }

  void jacobian(const Point& point, double* values, double* jacobian) {
    if (!jacobian_) {
      prepare_jacobian();
    }
    jacobian_(pack(point), outputs_.data());
    append(values, outputs_.data(), row_count());
    std::copy(outputs_.begin() + row_count(), outputs_.end(), jacobian);
  }

  void gradient(const Point& point, const double* weights, double* gradient) {
    if (!gradient_) {
      const PreparationTimer timer;
      gradient_ = compile(ocbench::gradient(weighted_sum(), variables_));
    }
    gradient_(pack(point, weights), gradient);
  }

  void hessian(const Point& point, const double* weights, double* hessian) {
    if (!hessian_) {
      prepare_hessian();
    }
    hessian_(pack(point, weights), hessian);
  }

private:
  int row_count() const { return static_cast<int>(rows_.size()); }
  int column_count() const { return static_cast<int>(variables_.size()); }

  const double* pack(const Point& point, const double* weights = nullptr) {
    inputs_[0] = point.time;
    double* next = append(inputs_.data() + 1, point.states, states_);
    next = append(next, point.controls, controls_);
    next = append(next, point.parameters, column_count() - states_ - controls_);
    append(next, weights, weights != nullptr ? row_count() : 0);
    return inputs_.data();
  }

  Function compile(const std::vector<Expression>& outputs) const {
    std::vector<Symbol> inputs{{SymbolKind::time, 0}};
    for (const auto& more : {variables_, symbols(SymbolKind::auxiliary, row_count())}) {
      inputs.insert(inputs.end(), more.begin(), more.end());
    }
    return {inputs, outputs};
  }

  Expression weighted_sum() const {
    Expression sum;
    for (int row = 0; row < row_count(); ++row) {
      sum = sum + to_expression({SymbolKind::auxiliary, row}) * rows_[row];
    }
    return sum;
  }

  void prepare_jacobian() {
    const PreparationTimer timer;
    std::vector<Expression> outputs = rows_;
    outputs.resize(rows_.size() * (1 + variables_.size()));
    for (const SparseEntry& entry : ocbench::jacobian(rows_, variables_)) {
      outputs[row_count() + entry.row * column_count() + entry.column] = entry.value;
    }
    jacobian_ = compile(outputs);
    outputs_.resize(outputs.size());
  }

  void prepare_hessian() {
    const PreparationTimer timer;
    std::vector<Expression> outputs(variables_.size() * variables_.size());
    for (const SparseEntry& entry : ocbench::hessian(weighted_sum(), variables_)) {
      outputs[entry.row * column_count() + entry.column] = entry.value;
      outputs[entry.column * column_count() + entry.row] = entry.value;
    }
    hessian_ = compile(outputs);
  }

  std::vector<Expression> rows_;
  std::vector<Symbol> variables_;
  int states_;
  int controls_;
  Vector inputs_;
  Vector outputs_;
  Function values_;
  Function jacobian_;
  Function gradient_;
  Function hessian_;
};

} // namespace

struct Model::Functions {
  std::vector<Constraint> path_constraints;
  std::vector<Constraint> terminal_constraints;
  Block stage;
  Block terminal;
};

Model::Model(const Problem& problem)
    : states_(problem.state_count()), controls_(problem.control_count()),
      parameters_(problem.parameter_count()) {
  const Features has = wider_features_of(problem);
  const std::string beyond = missing_features(has, {.tables = true, .conditions = true});
  if (!beyond.empty()) {
    throw InputError("a Model cannot state " + beyond);
  }
  auto path = ocbench::path_constraints(problem);
  auto terminal = ocbench::terminal_constraints(problem);
  path_constraints_ = static_cast<int>(path.size());
  terminal_constraints_ = static_cast<int>(terminal.size());

  std::vector<Expression> stage_rows;
  for (const State& state : problem.states) {
    stage_rows.push_back(state.rate);
  }
  stage_rows.push_back(cost_sign(problem) * problem.running_cost);
  for (const Constraint& constraint : path) {
    stage_rows.push_back(constraint.residual);
  }
  std::vector<Expression> terminal_rows{cost_sign(problem) * problem.terminal_cost};
  for (const Constraint& constraint : terminal) {
    terminal_rows.push_back(constraint.residual);
  }
  auto terminal_variables = stage_variables(problem);
  std::erase_if(terminal_variables, [](Symbol each) { return each.kind == SymbolKind::control; });

  functions_ = std::make_unique<Functions>(
      Functions{std::move(path), std::move(terminal),
                Block(std::move(stage_rows), stage_variables(problem), states_, controls_),
                Block(std::move(terminal_rows), std::move(terminal_variables), states_, 0)});
}

Model::Model(Model&&) noexcept = default;
Model& Model::operator=(Model&&) noexcept = default;
Model::~Model() = default;

bool Model::is_path_equality(int constraint) const {
  return functions_->path_constraints[constraint].equality;
}

bool Model::is_terminal_equality(int constraint) const {
  return functions_->terminal_constraints[constraint].equality;
}

void Model::stage(const Point& point, double* values) { functions_->stage.values(point, values); }

void Model::stage_jacobian(const Point& point, double* values, double* jacobian) {
  functions_->stage.jacobian(point, values, jacobian);
}

void Model::stage_gradient(const Point& point, const double* weights, double* gradient) {
  functions_->stage.gradient(point, weights, gradient);
}

void Model::stage_hessian(const Point& point, const double* weights, double* hessian) {
  functions_->stage.hessian(point, weights, hessian);
}

void Model::terminal(const Point& point, double* values) {
  functions_->terminal.values(point, values);
}

void Model::terminal_jacobian(const Point& point, double* values, double* jacobian) {
  functions_->terminal.jacobian(point, values, jacobian);
}

void Model::terminal_hessian(const Point& point, const double* weights, double* hessian) {
  functions_->terminal.hessian(point, weights, hessian);
}

} // namespace ocbench
