#include <algorithm>

#include "burachik/anderson.hpp"
#include "burachik/reductions.hpp"
#include "numerics/dense.hpp"

namespace ocbench::burachik {
namespace {

OCBENCH_ALSO_AVX2 double inner_product(const double* a, const double* b, int size) {
  return sum_over(size, [=](long k) { return a[k] * b[k]; });
}

} // namespace

Anderson::Anderson(int size, int memory)
    : size_(size), memory_(memory), last_image_(memory > 0 ? size : 0),
      last_residual_(last_image_.size()), image_changes_(memory, size),
      residual_changes_(memory, size), gram_(memory, memory), overlaps_(memory),
      factor_(gram_.size()), mixture_(memory) {}

void Anderson::reset() {
  stored_ = 0;
  newest_ = -1;
  started_ = extrapolated_ = false;
}

OCBENCH_ALSO_AVX2 void Anderson::advance(double* point, const double* residual) {
  if (memory_ == 0) {
    add_scaled(point, 1, residual, size_);
    return;
  }
  const double squared_residual = inner_product(residual, residual, size_);
  if (extrapolated_ && !(squared_residual <= last_squared_residual_)) {
    std::copy(last_image_.begin(), last_image_.end(), point);
    reset();
    return;
  }
  last_squared_residual_ = squared_residual;
  if (started_) {
    remember(point, residual);
  }
  started_ = true;
  add_scaled(point, 1, residual, size_);
  std::copy_n(point, size_, last_image_.begin());
  std::copy_n(residual, size_, last_residual_.begin());
  extrapolated_ = stored_ > 0 && solve_for_mixture(squared_residual);
  for (int j = 0; extrapolated_ && j < stored_; ++j) {
    add_scaled(point, -mixture_[j], image_changes_[j], size_);
  }
}

OCBENCH_ALSO_AVX2 void Anderson::remember(const double* point, const double* residual) {
  newest_ = (newest_ + 1) % memory_;
  stored_ = std::min(stored_ + 1, memory_);
  double* image_change = image_changes_[newest_];
  double* residual_change = residual_changes_[newest_];
  for (int k = 0; k < size_; ++k) {
    image_change[k] = point[k] + residual[k] - last_image_[k];
    residual_change[k] = residual[k] - last_residual_[k];
  }
  // An old change's product with the newest is the change in its product with the residual.
  for (int j = 0; j < stored_; ++j) {
    const double overlap = inner_product(residual_changes_[j], residual, size_);
    gram_[j][newest_] = gram_[newest_][j] = overlap - overlaps_[j];
    overlaps_[j] = overlap;
  }
  gram_[newest_][newest_] = inner_product(residual_change, residual_change, size_);
}

/// The normal equations for the mixture of past changes that best cancels the residual. They are
/// regularised, since the changes vanish where the iteration drifts at a steady speed.
bool Anderson::solve_for_mixture(double squared_residual) {
  for (int i = 0; i < stored_; ++i) {
    std::copy_n(gram_[i], stored_, &factor_[i * stored_]);
    factor_[i * stored_ + i] += 1e-9 * (gram_[i][i] + squared_residual);
    mixture_[i] = overlaps_[i];
  }
  if (!cholesky_factorise(factor_.data(), stored_)) {
    return false;
  }
  cholesky_solve(factor_.data(), stored_, mixture_.data());
  return true;
}

} // namespace ocbench::burachik
