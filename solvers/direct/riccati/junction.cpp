#include "direct/riccati/junction.hpp"

#include <algorithm>

#include "direct/riccati/elimination.hpp"
#include "numerics/dense.hpp"

namespace ocbench::riccati {

Junction::Junction(SweepData& own, SweepData* before)
    : own_(own), before_(before), links_(own.segment.links),
      earlier_(before != nullptr ? before->cost_to_go.rows() : 0), linked_(links_.block->rows),
      size_(earlier_ + own.cost_to_go.rows()), places_(own.cost_to_go.rows(), -1),
      matrix_(size_, size_), factor_(size_, size_), slopes_(size_), values_(size_),
      residuals_(linked_), product_(earlier_) {
  const transcription::Segment& segment = own.segment.form.segment;
  int next = earlier_;
  for (const transcription::Segment::Link& link : segment.links) {
    places_[segment.column_of(link.target)] = next++;
  }
  for (int& place : places_) {
    place = place < 0 ? next++ : place;
  }
}

double Junction::slope(int link, int column) const {
  const transcription::Block& block = *links_.block;
  return links_.derivatives[0][block.jacobian_outputs[link * block.columns + column]];
}

double Junction::curvature(int first, int second) const {
  return matrix_[earlier_ + std::max(first, second)][earlier_ + std::min(first, second)];
}

bool Junction::factorise(const double* weights, bool exact_defects) {
  matrix_.fill(0);
  for (int i = 0; i < size_ - earlier_; ++i) {
    for (int j = 0; j <= i; ++j) {
      const auto [column, row] = std::minmax(places_[i], places_[j]);
      matrix_[row][column] = own_.cost_to_go[i][j];
    }
  }
  const int substituted = exact_defects ? linked_ : 0;
  if (before_ != nullptr) {
    add_curvature(links_, 0, weights, matrix_.data(), size_, substituted);
  }
  first_eliminated_ = earlier_ + substituted;
  for (int j = size_ - 1; j >= first_eliminated_; --j) {
    if (!eliminate(j, matrix_.data(), size_, factor_[j])) {
      return false;
    }
  }
  // With the links' Jacobian G and the curvature P of what they determine, this adds G'P G.
  for (int link = 0; link < substituted; ++link) {
    std::ranges::fill(product_, 0.0);
    for (int other = 0; other < linked_; ++other) {
      for (int j = 0; j < earlier_; ++j) {
        product_[j] += curvature(link, other) * slope(other, j);
      }
    }
    for (int i = 0; i < earlier_; ++i) {
      add_multiple(matrix_[i], slope(link, i), product_.data(), i + 1);
    }
  }
  for (int i = 0; i < earlier_; ++i) {
    std::copy_n(matrix_[i], i + 1, before_->cost_to_go[i]);
  }
  return true;
}

// It leaves the step of each eliminated variable, if those before it stay put, in `values_`.
void Junction::backward(const double* defects) {
  std::fill_n(slopes_.begin(), earlier_, 0.0);
  for (int i = 0; i < size_ - earlier_; ++i) {
    slopes_[places_[i]] = own_.carried[i];
  }
  for (int j = size_ - 1; j >= first_eliminated_; --j) {
    values_[j] = pass_back(j, factor_[j], slopes_.data());
  }
  const int substituted = first_eliminated_ - earlier_;
  std::copy_n(defects + links_.first_row, substituted, residuals_.begin());
  for (int link = 0; link < substituted; ++link) {
    double pull = slopes_[earlier_ + link];
    for (int other = 0; other < linked_; ++other) {
      pull += curvature(link, other) * residuals_[other];
    }
    for (int j = 0; j < earlier_; ++j) {
      slopes_[j] += pull * slope(link, j);
    }
  }
  if (before_ != nullptr) {
    std::copy_n(slopes_.begin(), earlier_, before_->carried.begin());
  }
}

void Junction::forward(double* multipliers) {
  if (before_ != nullptr) {
    std::ranges::copy(before_->carried, values_.begin());
  }
  const int substituted = first_eliminated_ - earlier_;
  for (int link = 0; link < substituted; ++link) {
    double value = residuals_[link];
    for (int j = 0; j < earlier_; ++j) {
      value += slope(link, j) * values_[j];
    }
    values_[earlier_ + link] = value;
  }
  for (int link = 0; link < substituted; ++link) {
    double multiplier = slopes_[earlier_ + link];
    for (int other = 0; other < linked_; ++other) {
      multiplier += curvature(link, other) * values_[earlier_ + other];
    }
    multipliers[links_.first_row + link] = multiplier;
  }
  for (int j = first_eliminated_; j < size_; ++j) {
    values_[j] -= dot(factor_[j], values_.data(), j);
  }
  for (int i = 0; i < size_ - earlier_; ++i) {
    own_.carried[i] = values_[places_[i]];
  }
}

} // namespace ocbench::riccati
