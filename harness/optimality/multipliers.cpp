#include "optimality/multipliers.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::optimality {
namespace {

double admissible(double multiplier, const Constraint& constraint) {
  return std::isfinite(multiplier) && (constraint.equality || multiplier > 0) ? multiplier : 0;
}

/// The times of the densities' rows, or none if they cannot be used.
Vector density_times(const NormalForm& form, const Proposal& proposal) {
  const Matrix& values = proposal.densities.values;
  Vector times;
  if (values.columns() == std::ssize(proposal.densities.columns) && values.columns() > 0) {
    for (int row = 0; row < values.rows(); ++row) {
      times.push_back(values[row][0]);
    }
  } else {
    times = proposal.trajectory.times;
  }
  const bool usable =
      times.size() > 1 && std::is_sorted(times.begin(), times.end()) &&
      std::all_of(times.begin(), times.end(), [](double time) { return std::isfinite(time); }) &&
      proposal.trajectory.parameters.size() == form.phases[0].problem.parameters.size();
  return usable ? times : Vector();
}

/// A solver gives the point mass of a constraint on the states as a spike in its density. This
/// moves what stands above both neighbouring times into the masses. Where a control may jump a
/// spike is to be expected, so such a time says nothing of the density beside it.
void extract_masses(Multipliers::Phase& phase, int column, double length) {
  const Vector& fractions = phase.fractions;
  const int last = phase.densities.rows() - 1;
  Vector density(last + 1);
  for (int row = 0; row <= last; ++row) {
    density[row] = phase.densities[row][column];
  }
  const auto regular = [&](std::ptrdiff_t row) {
    const bool inside = row > 0 && row < last;
    const bool may_jump =
        !inside || fractions[row] == fractions[row - 1] || fractions[row] == fractions[row + 1];
    return may_jump ? 0 : density[row];
  };
  for (int row = 0; row <= last; ++row) {
    const auto [first, end] = std::equal_range(fractions.begin(), fractions.end(), fractions[row]);
    const double before = regular(first - fractions.begin() - 1);
    const double after = regular(end - fractions.begin());
    const double spike = std::max(0.0, density[row] - std::max({before, after, 0.0}));
    phase.densities[row][column] -= spike;
    phase.masses[row][column] =
        spike * length * (fractions[std::min(row + 1, last)] - fractions[std::max(row - 1, 0)]) / 2;
  }
}

void read_phase(const NormalForm& form, int index, const Proposal& proposal, const Vector& times,
                Multipliers::Phase& phase) {
  const auto constraints = stage_constraints(form.phases[index].problem);
  const auto count = static_cast<int>(constraints.size());
  const Vector boundaries =
      times.empty() ? Vector() : phase_boundaries(form, proposal.trajectory.parameters);
  if (times.empty() || !(boundaries[index] < boundaries[index + 1])) {
    phase.fractions = {0, 1};
    phase.masses = phase.densities = Matrix(2, count);
    return;
  }
  const double start = boundaries[index];
  const double end = boundaries[index + 1];
  const auto first = static_cast<int>(std::upper_bound(times.begin() + 1, times.end() - 1, start) -
                                      times.begin() - 1);
  const auto last = static_cast<int>(
      std::lower_bound(times.begin() + first + 1, times.end() - 1, end) - times.begin());
  for (int row = first; row <= last; ++row) {
    phase.fractions.push_back(std::clamp((times[row] - start) / (end - start), 0.0, 1.0));
  }
  phase.fractions.front() = 0;
  phase.fractions.back() = 1;

  phase.masses = phase.densities = Matrix(last - first + 1, count);
  const Table& table = proposal.densities;
  for (int j = 0; j < count && table.values.rows() == std::ssize(times); ++j) {
    const auto column =
        std::find(table.columns.begin(), table.columns.end(), constraints[j].column) -
        table.columns.begin();
    for (int row = first; row <= last && column < table.values.columns(); ++row) {
      phase.densities[row - first][j] =
          admissible(table.values[row][column], constraints[j].constraint);
    }
  }
  for (int j = 0; j < count; ++j) {
    if (!depends_on(constraints[j].constraint.residual, SymbolKind::control)) {
      extract_masses(phase, j, end - start);
    }
  }
  const Matrix& costates = proposal.trajectory.costates;
  if (costates.rows() == std::ssize(times) && costates.columns() == form.own_states) {
    phase.costates = Matrix(last - first + 1, form.own_states);
    std::copy_n(costates[first], phase.costates.size(), phase.costates.begin());
  }
}

} // namespace

std::vector<StageConstraint> stage_constraints(const Problem& phase) {
  std::vector<StageConstraint> all;
  const auto add_bounds = [&](const Variable& variable, Symbol symbol) {
    if (variable.lower > -infinity) {
      all.push_back(
          {{variable.lower - to_expression(symbol)}, "lower_" + variable.name, -1, symbol});
    }
    if (variable.upper < infinity) {
      all.push_back(
          {{to_expression(symbol) - variable.upper}, "upper_" + variable.name, -1, symbol});
    }
  };
  for (int i = 0; i < phase.state_count(); ++i) {
    add_bounds(phase.states[i], {SymbolKind::state, i});
  }
  for (const Problem::Algebraic& algebraic : phase.algebraics) {
    add_bounds(phase.controls[algebraic.control], {SymbolKind::control, algebraic.control});
  }
  for (int i = 0; i < static_cast<int>(phase.path.size()); ++i) {
    all.push_back({to_constraint(phase.path[i]), "path_" + std::to_string(i), i});
  }
  return all;
}

std::vector<Constraint> initial_constraints(const NormalForm& form) {
  std::vector<Constraint> all;
  for (const Relation& relation : form.phases[0].problem.initial_constraints) {
    all.push_back(to_constraint(relation));
  }
  return all;
}

std::vector<Constraint> inner_constraints(const PointTerms& terms) {
  std::vector<Constraint> all;
  all.reserve(terms.relations.size());
  for (const KeyedRelation& keyed : terms.relations) {
    all.push_back(to_constraint(keyed.relation));
  }
  return all;
}

std::vector<int> true_controls(const Problem& phase) {
  std::vector<int> controls;
  for (int i = 0; i < phase.control_count(); ++i) {
    if (std::none_of(phase.algebraics.begin(), phase.algebraics.end(),
                     [&](const Problem::Algebraic& each) { return each.control == i; })) {
      controls.push_back(i);
    }
  }
  return controls;
}

Multipliers read_multipliers(const NormalForm& form, const Proposal& proposal) {
  std::size_t next = 0;
  const auto take = [&](const std::vector<Constraint>& constraints) {
    Vector taken;
    for (const Constraint& constraint : constraints) {
      const Vector& given = proposal.point_multipliers;
      taken.push_back(next < given.size() ? admissible(given[next++], constraint) : 0);
    }
    return taken;
  };
  const Vector times = density_times(form, proposal);
  Multipliers multipliers;
  for (int index = 0; index < form.phase_count(); ++index) {
    Multipliers::Phase& phase = multipliers.phases.emplace_back();
    read_phase(form, index, proposal, times, phase);
    phase.terminal = take(terminal_constraints(form.phases[index].problem));
  }
  multipliers.initial = take(initial_constraints(form));
  for (const InnerTime& inner : form.inner_times) {
    multipliers.inner.push_back(take(inner_constraints(inner.terms[0])));
  }
  return multipliers;
}

bool needs_multipliers(const NormalForm& form) {
  const auto is_constrained = [](const NormalPhase& phase) {
    return !stage_constraints(phase.problem).empty() ||
           !terminal_constraints(phase.problem).empty() ||
           !phase.problem.initial_constraints.empty();
  };
  return std::any_of(form.phases.begin(), form.phases.end(), is_constrained) ||
         std::any_of(form.inner_times.begin(), form.inner_times.end(),
                     [](const InnerTime& inner) { return !inner.terms[0].relations.empty(); });
}

} // namespace ocbench::optimality
