#include <algorithm>

#include "numerics/dense.hpp"
#include "numerics/reductions.hpp"
#include "papers/burachik/extensions/anderson.hpp"

namespace ocbench::burachik {
namespace {

/// Long vectors are worked on in pieces that stay in the fastest cache through all their steps.
constexpr int piece = 512;

} // namespace

Anderson::Anderson(int size, int memory, Progress& progress)
    : size_(size), slots_(memory + 1), progress_(progress), images_(slots_, size),
      residuals_(slots_, size), gram_(slots_, slots_), factor_(gram_.size()), mixture_(memory) {}

void Anderson::reset() {
  older_ = 0;
  extrapolated_ = false;
}

OCBENCH_ALSO_AVX2 void Anderson::remember(const double* point) {
  double* products = gram_[newest_];
  std::fill_n(products, slots_, 0.0);
  for (int first = 0; first < size_; first += piece) {
    const int count = std::min(piece, size_ - first);
    const double* step = residuals_[newest_] + first;
    double* image = images_[newest_] + first;
    for (int k = 0; k < count; ++k) {
      image[k] = point[first + k] + step[k];
    }
    for (int age = 0; age <= older_; ++age) {
      const double* other = residuals_[slot(age)] + first;
      products[slot(age)] += sum_over(count, [=](long k) { return step[k] * other[k]; });
    }
  }
  for (int j = 0; j < slots_; ++j) {
    gram_[j][newest_] = products[j];
  }
}

/// The normal equations for the mixture of residuals that is shortest. They are regularised, since
/// the residuals are all the same where the iteration drifts at a steady speed.
bool Anderson::solve_for_mixture() {
  const double* newest = gram_[newest_];
  for (int i = 0; i < older_; ++i) {
    const int row = slot(i + 1);
    mixture_[i] = newest[newest_] - newest[row];
    for (int j = 0; j < older_; ++j) {
      factor_[i * older_ + j] = mixture_[i] + gram_[row][slot(j + 1)] - newest[slot(j + 1)];
    }
    factor_[i * older_ + i] += 1e-10 * gram_[row][row];
  }
  if (!cholesky_factorise(factor_.data(), older_)) {
    return false;
  }
  cholesky_solve(factor_.data(), older_, mixture_.data());
  return true;
}

OCBENCH_ALSO_AVX2 void Anderson::mix(double* __restrict point) const {
  for (int first = 0; first < size_; first += piece) {
    const int end = std::min(first + piece, size_);
    const double* newest = images_[newest_];
    // Two images at a time, which halves the stores.
    for (int i = 0; i < older_; i += 2) {
      const bool both = i + 1 < older_;
      const double* a = images_[slot(i + 1)];
      const double* b = both ? images_[slot(i + 2)] : a;
      const double share_a = mixture_[i];
      const double share_b = both ? mixture_[i + 1] : 0;
      for (int k = first; k < end; ++k) {
        point[k] = (i == 0 ? newest[k] : point[k]) + share_a * (a[k] - newest[k]) +
                   share_b * (b[k] - newest[k]);
      }
    }
  }
}

void Anderson::apply(Splitting& splitting) {
  double* point = splitting.point().data();
  remember(point);
  if (extrapolated_ && !(gram_[newest_][newest_] <= gram_[slot(1)][slot(1)])) {
    std::copy_n(images_[slot(1)], size_, point);
    reset();
    return;
  }
  extrapolated_ = older_ > 0 && solve_for_mixture();
  if (extrapolated_) {
    progress_.note_extension("anderson");
    mix(point);
  } else {
    std::copy_n(images_[newest_], size_, point);
  }
  newest_ = (newest_ + 1) % slots_;
  older_ = std::min(older_ + 1, slots_ - 1);
}

} // namespace ocbench::burachik
