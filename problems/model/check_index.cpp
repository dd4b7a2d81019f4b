// The equations have index 1 if their Jacobian by the algebraic variables can be inverted. Its
// pattern is checked first, since that can name the variable or the equation at fault.
#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "expression/calculus.hpp"
#include "model/check.hpp"
#include "model/guess.hpp"
#include "model/standard_form.hpp"

namespace ocbench {
namespace {

constexpr std::string_view higher_index =
    "The index is higher than 1, which is not supported: differentiate the equation with respect "
    "to time until an algebraic variable appears in it";

/// The Jacobian counts as singular only if it is so at this many scattered points.
constexpr int rank_samples = 6;
/// A pivot this small, after scaling, is rounding error.
constexpr double least_pivot = 1e-13;

/// Pairs each equation with a variable of its own, by augmenting paths.
class Matching {
public:
  explicit Matching(std::vector<std::vector<int>> variables_in)
      : variables_in_(std::move(variables_in)), equation_of_(variables_in_.size(), -1) {}

  bool pair(int equation) {
    seen_.assign(equation_of_.size(), false);
    return augment(equation);
  }

private:
  bool augment(int equation) {
    for (const int variable : variables_in_[equation]) {
      if (!seen_[variable]) {
        seen_[variable] = true;
        if (equation_of_[variable] < 0 || augment(equation_of_[variable])) {
          equation_of_[variable] = equation;
          return true;
        }
      }
    }
    return false;
  }

  std::vector<std::vector<int>> variables_in_;
  std::vector<int> equation_of_;
  std::vector<bool> seen_;
};

/// Divides each row, and then each column, by its largest entry. False if one has no finite size.
bool equilibrate(Matrix& matrix) {
  const int size = matrix.rows();
  for (const bool by_rows : {true, false}) {
    for (int i = 0; i < size; ++i) {
      const auto entry = [&](int j) -> double& { return by_rows ? matrix[i][j] : matrix[j][i]; };
      double largest = 0;
      for (int j = 0; j < size; ++j) {
        largest = std::isfinite(entry(j)) ? std::max(largest, std::abs(entry(j))) : infinity;
      }
      if (largest == 0 || largest == infinity) {
        return false;
      }
      for (int j = 0; j < size; ++j) {
        entry(j) /= largest;
      }
    }
  }
  return true;
}

/// The first column that Gaussian elimination finds to depend on those before it.
std::optional<int> dependent_column(Matrix matrix) {
  const int size = matrix.rows();
  for (int k = 0; k < size; ++k) {
    int pivot = k;
    for (int i = k; i < size; ++i) {
      pivot = std::abs(matrix[i][k]) > std::abs(matrix[pivot][k]) ? i : pivot;
    }
    if (std::abs(matrix[pivot][k]) < least_pivot) {
      return k;
    }
    if (pivot != k) {
      std::swap_ranges(matrix[k], matrix[k] + size, matrix[pivot]);
    }
    for (int i = k + 1; i < size; ++i) {
      const double factor = matrix[i][k] / matrix[k][k];
      for (int j = k; factor != 0 && j < size; ++j) {
        matrix[i][j] -= factor * matrix[k][j];
      }
    }
  }
  return std::nullopt;
}

/// A variable that the equations leave open wherever their Jacobian can be judged.
std::optional<int> undetermined_variable(const Problem& phase,
                                         const std::vector<SparseEntry>& slopes) {
  const auto size = static_cast<int>(phase.algebraics.size());
  std::vector<Expression> entries;
  entries.reserve(slopes.size());
  for (const SparseEntry& slope : slopes) {
    entries.push_back(slope.value);
  }
  const Vector parameters = guessed_parameters(phase);
  const Trajectory guess = guessed_trajectory(
      phase, {(initial_time_at(phase, parameters) + final_time_at(phase, parameters)) / 2});
  std::optional<int> open;
  for (int sample = 1; sample <= rank_samples; ++sample) {
    const Vector values = evaluate(entries, [&](Symbol symbol) {
      const double centre = value_of(symbol, guess, 0);
      const double wobble =
          std::sin(12.9 * sample + 4.1 * symbol.index + 1.7 * static_cast<int>(symbol.kind));
      return centre + wobble * std::pow(0.3, sample - 1) * std::max(1.0, std::abs(centre));
    });
    Matrix matrix(size, size);
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      matrix[slopes[i].row][slopes[i].column] = values[i];
    }
    if (equilibrate(matrix)) {
      open = dependent_column(matrix);
      if (!open) {
        break;
      }
    }
  }
  return open;
}

} // namespace

void check_index(const Problem& phase) {
  if (phase.algebraics.empty()) {
    return;
  }
  const auto name = [&](int i) { return phase.controls[phase.algebraics[i].control].name; };
  const auto key = [&](int i) { return "algebraics." + name(i) + ".equation"; };
  std::vector<Expression> residuals;
  std::vector<Symbol> unknowns;
  for (const auto& [control, equation] : phase.algebraics) {
    if (equation.comparison != Comparison::equal) {
      throw ProblemError(key(static_cast<int>(unknowns.size())),
                         "must be an equality; an inequality belongs in constraints.path");
    }
    residuals.push_back(equation.left - equation.right);
    unknowns.push_back({SymbolKind::control, control});
  }
  const std::vector<SparseEntry> slopes = jacobian(residuals, unknowns);
  std::vector<std::vector<int>> variables_in(residuals.size());
  for (const SparseEntry& slope : slopes) {
    variables_in[slope.row].push_back(slope.column);
  }
  Matching matching(variables_in);
  for (int i = 0; i < static_cast<int>(residuals.size()); ++i) {
    if (!matching.pair(i)) {
      throw ProblemError(key(i),
                         fmt::format("the equations do not determine the algebraic variables: this "
                                     "one {}. {}",
                                     variables_in[i].empty()
                                         ? "depends on none of them"
                                         : "has only those that the equations above it determine",
                                     higher_index));
    }
  }
  if (const auto open = undetermined_variable(phase, slopes)) {
    throw ProblemError(
        key(*open), fmt::format("the equations do not determine {}: their Jacobian by the "
                                "algebraic variables is singular. Either one repeats the others, "
                                "or the index is higher than 1, which is not supported",
                                name(*open)));
  }
}

} // namespace ocbench
