#include "papers/bullock/extensions/nodal_controls.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/dense.hpp"
#include "numerics/replay_check.hpp"

namespace ocbench::bullock {

NodalControls::NodalControls(Plant& of, const Path& path)
    : Unknowns(of, path, path.steps, true), n_(of.states()), m_(of.controls()),
      sweep_(of, path.steps), start_(of, m_), sizes_(m_), weights_(m_),
      changes_(path.steps + 1, n_ + m_), z_(n_ + 2 * m_) {
  plant.simulate(nominal);
  const Vector guessed = column_sizes(plant.problem().states, path.states);
  const Vector reached = column_sizes(plant.problem().states, nominal.states);
  const auto near = [](double size, double guess) { return size < 1e3 * guess; };
  if (!nominal.finite() || !std::equal(reached.begin(), reached.end(), guessed.begin(), near)) {
    start_under_feedback(path, guessed);
  }
}

void NodalControls::start_under_feedback(const Path& guess, const Vector& state_sizes) {
  Path best = nominal;
  nominal = guess;
  nominal.cost = 0;
  std::fill(nominal.residuals.begin(), nominal.residuals.end(), 0);
  Vector weights(n_);
  for (const double tightness : {1.0, 1e2, 1e4, 1e6}) {
    for (int i = 0; i < n_; ++i) {
      weights[i] = tightness / (state_sizes[i] * state_sizes[i]);
    }
    expansion.track(nominal, weights);
    if (sweep_back(EndPenalty(plant, nominal, expansion.end()), 1)) {
      try_step(0);
      if (trial.finite() && (!best.finite() || trial.cost < best.cost)) {
        best = trial;
        started_under_feedback_ = true;
      }
    }
  }
  nominal = best;
}

bool NodalControls::sweep_back(const EndPenalty& penalty, double weight) {
  for (int j = 0; j < m_; ++j) {
    // A quarter, since an angle that has wound up is no less sensitive for being large.
    sizes_[j] = plant.control(j).scale;
    for (int node = 0; node <= nominal.steps; ++node) {
      sizes_[j] = std::max(sizes_[j], 0.25 * std::abs(nominal.controls[node][j]));
    }
    weights_[j] = weight / (nominal.horizon() * sizes_[j] * sizes_[j]);
  }
  const bool arrived = sweep_.run(nominal, expansion, penalty, weights_);
  start_failed_ = arrived && !start_.solve(nominal.states[0], sweep_.curvature(),
                                           sweep_.slope().data(), weight);
  return arrived && !start_failed_;
}

std::optional<Prediction> NodalControls::sweep(const EndPenalty& penalty, double weight) {
  if (!sweep_back(penalty, weight)) {
    return {};
  }
  std::copy(start_.change().begin(), start_.change().end(), z_.begin());
  predict(0, 1);
  return Prediction{sweep_.decrease() + start_.decrease(), relative_length(),
                    start_.longest_fraction(nominal.states[0]), changes_[nominal.steps]};
}

void NodalControls::predict(int from, double offsets) {
  feedback_from_ = from;
  std::fill_n(changes_.data(), from * changes_.columns(), 0);
  std::copy_n(z_.data(), n_ + m_, changes_[from]);
  for (int step = from; step < nominal.steps; ++step) {
    sweep_.propagate(expansion, step, offsets, z_.data());
    std::copy_n(z_.data(), n_ + m_, changes_[step + 1]);
  }
}

double NodalControls::relative_length() const {
  double most = feedback_from_ == 0 ? start_.relative_length(nominal.states[0]) : 0;
  for (int node = 0; node <= nominal.steps; ++node) {
    for (int j = 0; j < m_; ++j) {
      most = std::max(most, std::abs(changes_[node][n_ + j]) / sizes_[j]);
    }
  }
  return most;
}

// The predicted control, plus feedback on whatever was not predicted (6.14). Before a constrained
// end the feedback is cut off, as in the report.
void NodalControls::try_step(double fraction) {
  const int feedback_to = plant.constraints() > 0 ? last_tenth(nominal.steps) : nominal.steps;
  const auto predicted_control = [&](int node) {
    std::copy_n(nominal.controls[node], m_, trial.controls[node]);
    add_scaled(trial.controls[node], fraction, changes_[node] + n_, m_);
  };
  start_.apply(nominal.states[0], feedback_from_ == 0 ? fraction : 0, trial.states[0]);
  predicted_control(0);
  trial.cost = 0;
  for (int step = 0; step < nominal.steps; ++step) {
    predicted_control(step + 1);
    if (step >= feedback_from_ && step < feedback_to) {
      assign(z_.data(), view(changes_[step], n_ + m_), -fraction);
      for (int i = 0; i < n_; ++i) {
        z_[i] += trial.states[step][i] - nominal.states[step][i];
      }
      for (int j = 0; j < m_; ++j) {
        z_[n_ + j] += trial.controls[step][j] - nominal.controls[step][j];
      }
      add_product(trial.controls[step + 1], sweep_.gain(step), view(z_.data(), n_ + m_));
    }
    plant.advance(trial, step);
  }
  plant.close(trial);
}

// The variation starts at the pivot that fails, and follows the feedback law from there. Under the
// largest W that fails, it has nearly the most negative curvature that there is.
bool NodalControls::find_negative_curvature(const EndPenalty& penalty) {
  const double size = plant.cost_size(nominal.cost);
  double weight = 1e6;
  while (sweep_back(penalty, weight * size)) {
    weight /= 4;
    if (weight < 1e-9) {
      return false;
    }
  }
  std::fill(z_.begin(), z_.end(), 0);
  const Matrix pivot = start_failed_ ? sweep_.curvature() : sweep_.failed_pivot();
  if (pivot.empty() || !std::isfinite(max_norm(pivot))) {
    return false;
  }
  if (start_failed_) {
    start_.follow_least_curvature(pivot);
    std::copy(start_.change().begin(), start_.change().end(), z_.begin());
    predict(0, 0);
  } else {
    std::copy_n(symmetric_spectrum(pivot).vectors[0], m_, z_.data() + n_ + m_);
    sweep_.carry(expansion, sweep_.failed_step(), z_.data());
    predict(sweep_.failed_step() + 1, 0);
  }
  return true;
}

Unknowns::Escape NodalControls::escape(EndPenalty& penalty, bool convex, double worthwhile,
                                       Solution& /*solution*/) {
  if (convex || !find_negative_curvature(penalty)) {
    return Escape::none;
  }
  const double aim = penalty.merit(nominal) - worthwhile;
  const double unit = 1 / relative_length();
  for (const double length : {1.0, -1.0, 0.25, -0.25, 0.05, -0.05}) {
    try_step(length * unit);
    if (trial.finite() && penalty.merit(trial) < aim) {
      return Escape::found;
    }
  }
  return Escape::none;
}

} // namespace ocbench::bullock
