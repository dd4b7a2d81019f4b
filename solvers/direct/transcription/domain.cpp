#include "direct/transcription/domain.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "expression/graph.hpp"
#include "model/switches.hpp"

namespace ocbench::transcription {
namespace {

constexpr int domain_samples = 9;
/// The share of its scale by which an interior-point method starts inside a bound.
constexpr double inside_share = 1e-2;
/// The moves that are tried, in a variable's scale and then in its own units, the likeliest first.
constexpr double moves[] = {0.5, -0.5, 2, -2, 0.1, -0.1, 10, -10, 0.01, -0.01, 100, -100, 1e3, 1e4};

double inside(const Variable& variable, double value, double scale) {
  const double room = inside_share * std::min(scale, variable.upper - variable.lower);
  return std::clamp(value, variable.lower + room, variable.upper - room);
}

/// Counts what is not finite along a start.
class DomainCheck {
public:
  DomainCheck(const SegmentedProblem& problem, Scaler& scaler, const Scales& scales)
      : problem_(problem), models_(scaler.models()), scales_(scales) {}

  /// Every subexpression counts, so that mending one of two faults in a sum shows as progress.
  void look_into_expressions() {
    for (const Segment& segment : problem_.segments) {
      const Graph graph(stage_expressions(segment.problem));
      std::vector<Expression> parts;
      for (const Graph::Vertex& vertex : graph.vertices) {
        parts.push_back(vertex.expression);
      }
      parts_.emplace_back(point_inputs(segment), parts);
    }
  }

  /// The faults in the model and its slopes, and those in its subexpressions.
  std::pair<int, int> faults(const Extremal& start) {
    std::pair<int, int> count;
    for (std::size_t s = 0; s < models_.size(); ++s) {
      const Segment& segment = problem_.segments[s];
      const Arc& arc = start.arcs[s];
      SegmentModel& model = models_[s];
      for (int sample = 0; sample < domain_samples; ++sample) {
        load(s, arc, (arc.steps() - 1) * sample / (domain_samples - 1), 0.5);
        model.stage.evaluate(point_.data());
        count.first += faults_in(model.stage, model.first_measured, segment.columns());
        if (!parts_.empty()) {
          values_.resize(parts_[s].output_count());
          parts_[s](point_.data(), values_.data());
          count.second += static_cast<int>(
              std::ranges::count_if(values_, [](double value) { return !std::isfinite(value); }));
        }
      }
      load(s, arc, arc.steps() - 1, 1);
      model.end.evaluate(point_.data());
      count.first += faults_in(model.end, model.first_link, segment.columns());
    }
    return count;
  }

private:
  void load(std::size_t s, const Arc& arc, int k, double along) {
    point_.clear();
    for (int column = 0; column < arc.values.columns(); ++column) {
      point_.push_back(inside(problem_.segments[s].variable(column), arc.chord(k, along, column),
                              scales_.segments[s].variables[column]));
    }
    point_.push_back(arc.mesh[k] + along * arc.length(k));
  }

  static int faults_in(const Linearisation& rows, int count, int columns) {
    int faults = 0;
    for (int row = 0; row < count; ++row) {
      faults += std::isfinite(rows.value(row)) ? 0 : 1;
      for (int column = 0; column < columns; ++column) {
        faults += std::isfinite(rows.slopes(row)[column]) ? 0 : 1;
      }
    }
    return faults;
  }

  const SegmentedProblem& problem_;
  std::vector<SegmentModel>& models_;
  const Scales& scales_;
  std::vector<Function> parts_;
  Vector point_;
  Vector values_;
};

std::vector<int> unguessed_quantities(const SegmentedProblem& problem) {
  std::vector<int> found;
  const int states = problem.shared().state_count();
  const int first_parameter = problem.first_parameter();
  // Controls come first, since a state's default guess at least has its end values right.
  for (int i = 0; i < first_parameter + problem.shared().parameter_count(); ++i) {
    const int quantity = (i + states) % (first_parameter + problem.shared().parameter_count());
    const auto has_guess = [&](const NormalPhase& phase) {
      const Problem& own = phase.problem;
      return (quantity < states            ? own.states[quantity].guess
              : quantity < first_parameter ? own.controls[quantity - states].guess
                                           : own.parameters[quantity - first_parameter].guess)
          .has_value();
    };
    if (std::ranges::none_of(problem.form->phases, has_guess)) {
      found.push_back(quantity);
    }
  }
  return found;
}

Extremal shifted(const SegmentedProblem& problem, Extremal start, int quantity, double shift) {
  for (std::size_t s = 0; s < start.arcs.size(); ++s) {
    const Segment& segment = problem.segments[s];
    const auto found = std::ranges::find(segment.quantities, quantity);
    for (int k = 0; found != segment.quantities.end() && k <= start.arcs[s].steps(); ++k) {
      const int column = static_cast<int>(found - segment.quantities.begin());
      double& value = start.arcs[s].values[k][column];
      value =
          std::clamp(value + shift, segment.variable(column).lower, segment.variable(column).upper);
    }
  }
  return start;
}

} // namespace

bool is_inside_domain(const SegmentedProblem& problem, Scaler& scaler, const Scales& scales,
                      const Extremal& start) {
  return DomainCheck(problem, scaler, scales).faults(start).first == 0;
}

bool move_into_domain(const SegmentedProblem& problem, Scaler& scaler, const Scales& scales,
                      Extremal& start) {
  DomainCheck check(problem, scaler, scales);
  check.look_into_expressions();
  auto [faults, hidden] = check.faults(start);
  for (bool improved = true; improved && faults > 0;) {
    improved = false;
    for (const int quantity : unguessed_quantities(problem)) {
      const Extremal unmoved = start;
      for (const double unit : {scales.quantities[quantity], 1.0}) {
        for (const double move : moves) {
          Extremal moved = shifted(problem, unmoved, quantity, move * unit);
          const auto found = check.faults(moved);
          if (faults > 0 && found.first + found.second < faults + hidden) {
            std::tie(faults, hidden) = found;
            start = std::move(moved);
            improved = true;
          }
        }
      }
    }
  }
  return faults == 0;
}

} // namespace ocbench::transcription
