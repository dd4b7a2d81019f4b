#include "direct/transcription/interval_integrator.hpp"

#include <algorithm>
#include <cmath>

#include "model/switches.hpp"

namespace ocbench::transcription {
namespace {

constexpr int batch = 32;
constexpr int samples = PieceLayout::samples;
/// Keeps a brief event in the problem's own functions of time from slipping between the samples.
constexpr int pieces_with_time = 256;
/// Beyond this many explicit pieces in an interval, implicit steps are the cheaper.
constexpr int most_explicit_pieces = 512;
/// The classical Runge-Kutta method is stable until the step times a rate of decay is 2.78.
constexpr double stable_step = 2;
/// Bounds the work on an interval in which the states escape, or chatter about a switch.
constexpr int most_implicit_pieces = 400;
/// The share of the tolerance that an implicit step's error estimate may take, and its least value.
constexpr double implicit_share = 3e-3;
constexpr double best_accuracy = 1e-12;
/// An implicit piece is lengthened or shortened by at most this factor at a time.
constexpr double most_piece_change = 5;

/// The greatest value of the quartic through five equally spaced samples, or something below zero
/// if that clearly is.
double peak(const double (&values)[samples]) {
  const auto [least, most] = std::minmax_element(values, values + samples);
  if (*most + (*most - *least) < 0) {
    return *most;
  }
  const double slope = (8 * (values[3] - values[1]) - (values[4] - values[0])) / 12;
  const double cubic = (values[3] - values[1]) / 2 - slope;
  const double inner = (values[3] + values[1]) / 2 - values[2];
  const double quartic = ((values[4] + values[0]) / 2 - values[2] - 4 * inner) / 12;
  double greatest = *most;
  for (const double s : {-1.75, -1.5, -1.25, -0.67, -0.33, 0.33, 0.67, 1.25, 1.5, 1.75}) {
    greatest = std::max(
        greatest, values[2] + s * (slope + s * (inner - quartic + s * (cubic + s * quartic))));
  }
  return greatest;
}

} // namespace

IntervalIntegrator::IntervalIntegrator(const Segment& segment)
    : segment_(segment), layout_(segment), inputs_(batch + 1, layout_.inputs()),
      outputs_(batch + 1, layout_.outputs() + 2 * layout_.states) {
  const PreparationTimer timer;
  const std::vector<Expression> expressions = stage_expressions(segment.problem);
  const auto found = symbols_in(expressions);
  least_pieces_ = !found.empty() && found[0].kind == SymbolKind::time ? pieces_with_time : 1;
  always_implicit_ = !segment.algebraics.empty() || segment.has_jumping_rates;
  result_.values.resize(segment.columns() + 1);
}

void IntervalIntegrator::follow(const Arc& arc, bool quadratic, const Units::OfSegment& units,
                                double tolerance) {
  arc_ = &arc;
  quadratic_ = quadratic;
  units_ = &units;
  accuracy_ = std::max(implicit_share * tolerance, best_accuracy);
  if (!always_implicit_ && !explicit_steps_[quadratic]) {
    explicit_steps_[quadratic] = compile_explicit_steps(segment_, quadratic);
  }
  methods_.assign(arc.steps(), always_implicit_ ? Method::implicit_steps : Method::undecided);
  pieces_.resize(arc.steps());
  for (int k = 0; k < arc.steps(); ++k) {
    // A fast mode that the states do not show at a node would still grow under longer steps.
    const double stable = arc.length(k) * units.stiffness / (PieceLayout::steps * stable_step);
    pieces_[k] = 1 + static_cast<int>(std::max(arc.length(k) * least_pieces_,
                                               std::min<double>(stable, most_explicit_pieces)));
    if (stable >= most_explicit_pieces) {
      methods_[k] = Method::implicit_steps;
    }
  }
}

void IntervalIntegrator::write_input(int k, double from, double to, const double* states,
                                     double* input) const {
  const int n = layout_.states;
  const int m = layout_.controls;
  const double* start = arc_->values[k];
  const double* end = arc_->values[k + 1];
  std::copy_n(states, n, input);
  for (int i = n; i < n + m; ++i) {
    const double bend = quadratic_ ? arc_->bends[k][i] : 0;
    input[i] = (1 - from) * start[i] + from * end[i] + from * (1 - from) * bend;
    input[m + i] = (1 - to) * start[i] + to * end[i] + to * (1 - to) * bend;
    input[2 * m + i] = (to - from) * (to - from) * bend;
  }
  std::copy_n(start + n + m, layout_.parameters, input + layout_.first_parameter());
  input[layout_.time()] = arc_->mesh[k] + from * arc_->length(k);
  input[layout_.length()] = (to - from) * arc_->length(k);
}

// The two slopes in the middle of a step differ by half the step times the Jacobian times the
// difference of the first two, so their ratio measures the step against the fastest mode.
bool IntervalIntegrator::is_too_stiff(const double* output) const {
  const double* differences = output + layout_.outputs();
  double first = 0;
  double second = 0;
  for (int i = 0; i < layout_.states; ++i) {
    const double inverse = 1 / units_->states[i];
    first += std::abs(differences[i]) * inverse;
    second += std::abs(differences[layout_.states + i]) * inverse;
  }
  return !(second <= 0.25 * first + 1e-13);
}

void IntervalIntegrator::begin(int k, const double* states) {
  result_.cost = 0;
  result_.violation = 0;
  *std::copy_n(arc_->values[k + 1], segment_.columns(), result_.values.begin()) = arc_->mesh[k + 1];
  std::copy_n(states, layout_.states, result_.values.begin());
}

void IntervalIntegrator::absorb(const double* output) {
  const auto watch = [&](double sign, const auto& error_at) {
    double errors[samples];
    for (int j = 0; j < samples; ++j) {
      errors[j] = sign * error_at(output + layout_.sample(j));
    }
    // A polynomial would overshoot where the samples jump.
    result_.violation = std::max(
        result_.violation, segment_.has_jumping_rates ? std::ranges::max(errors) : peak(errors));
  };
  const int unknowns = layout_.states + layout_.algebraics;
  for (int i = 0; i < unknowns; ++i) {
    const int column =
        i < layout_.states ? i : layout_.states + segment_.algebraics[i - layout_.states].control;
    const Variable& variable = segment_.variable(column);
    const VariableDivisors& divisors = units_->variables[column];
    if (variable.lower > -infinity) {
      watch(-1 / divisors.lower, [&](const double* sample) { return sample[i] - variable.lower; });
    }
    if (variable.upper < infinity) {
      watch(1 / divisors.upper, [&](const double* sample) { return sample[i] - variable.upper; });
    }
    result_.values[column] = output[layout_.sample(samples - 1) + i];
  }
  for (int i = 0; i < layout_.relations; ++i) {
    const auto error_at = [&](const double* sample) {
      const double error = units_->path[i].error(sample + unknowns + 2 * i);
      result_.violation = std::isnan(error) ? infinity : result_.violation;
      return error;
    };
    watch(1, error_at);
    if (segment_.problem.path[i].comparison == Comparison::equal) {
      watch(-1, error_at);
    }
  }
  result_.cost += output[0];
}

bool IntervalIntegrator::cross_explicitly(int k, const double* states, bool stop_if_stiff) {
  begin(k, states);
  const double share = 1.0 / pieces_[k];
  for (int piece = 0; piece < pieces_[k]; ++piece) {
    write_input(k, piece * share, (piece + 1) * share, result_.values.data(), inputs_[batch]);
    explicit_steps_[quadratic_](inputs_[batch], outputs_[batch]);
    if (stop_if_stiff && is_too_stiff(outputs_[batch])) {
      return false;
    }
    absorb(outputs_[batch]);
  }
  return true;
}

void IntervalIntegrator::cross_implicitly(int k, const double* states) {
  if (!implicit_steps_) {
    implicit_steps_.emplace(segment_);
  }
  begin(k, states);
  const double longest = 1.0 / (1 + static_cast<int>(arc_->length(k) * least_pieces_));
  double share = longest;
  double done = 0;
  for (int count = 0; done < 1; ++count) {
    if (count == most_implicit_pieces) {
      std::fill_n(result_.values.begin(), layout_.states, std::nan(""));
      result_.violation = infinity;
      return;
    }
    const double next = done + share > 1 - 1e-9 ? 1 : done + share;
    write_input(k, done, next, result_.values.data(), inputs_[batch]);
    const double error =
        implicit_steps_->cross(inputs_[batch], outputs_[batch], units_->variables, accuracy_);
    const double change = 0.8 / std::sqrt(std::sqrt(error));
    share = std::min(longest,
                     (next - done) * std::clamp(change, 1 / most_piece_change, most_piece_change));
    if (error <= 1) {
      absorb(outputs_[batch]);
      done = next;
    }
  }
}

const IntervalIntegrator::Result& IntervalIntegrator::from_node(int k) {
  if (k % batch == 0 && !always_implicit_) {
    const int count = std::min(batch, arc_->steps() - k);
    for (int j = 0; j < count; ++j) {
      write_input(k + j, 0, 1, arc_->values[k + j], inputs_[j]);
    }
    explicit_steps_[quadratic_].evaluate_many(count, inputs_.data(), inputs_.columns(),
                                              outputs_.data(), outputs_.columns());
  }
  if (methods_[k] != Method::undecided || pieces_[k] > 1 || segment_.is_jump(arc_->length(k)) ||
      is_too_stiff(outputs_[k % batch])) {
    return from_states(k, arc_->values[k]);
  }
  methods_[k] = Method::explicit_steps;
  begin(k, arc_->values[k]);
  absorb(outputs_[k % batch]);
  return result_;
}

const IntervalIntegrator::Result& IntervalIntegrator::from_states(int k, const double* states) {
  // The states may be those of the last result, which a failed try would overwrite.
  start_.assign(states, states + layout_.states);
  if (segment_.is_jump(arc_->length(k))) {
    // What a jump's interval adds is tiny, but there may be a great many of them.
    begin(k, start_.data());
    for (int i = 0; i < layout_.states; ++i) {
      result_.values[i] += arc_->values[k + 1][i] - arc_->values[k][i];
    }
    result_.cost = arc_->interval_costs.empty() ? 0 : arc_->interval_costs[k];
    return result_;
  }
  while (methods_[k] != Method::implicit_steps) {
    if (cross_explicitly(k, start_.data(), methods_[k] == Method::undecided) &&
        (std::isfinite(max_norm(result_.values)) || !std::isfinite(max_norm(start_)))) {
      methods_[k] = Method::explicit_steps;
      return result_;
    }
    pieces_[k] *= 2;
    if (pieces_[k] > most_explicit_pieces || methods_[k] == Method::explicit_steps) {
      methods_[k] = Method::implicit_steps;
    }
  }
  cross_implicitly(k, start_.data());
  return result_;
}

} // namespace ocbench::transcription
