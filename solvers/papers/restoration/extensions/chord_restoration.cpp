#include "papers/restoration/extensions/chord_restoration.hpp"

namespace ocbench::restoration {
namespace {

/// The corrections end after so many, or at one that leaves more than this share of P. Going on for
/// longer would cost more than the new linearisation that the next step brings.
constexpr int most_corrections = 10;
constexpr double slowest_contraction = 0.25;

} // namespace

bool ChordRestoration::restore(Nominal& trial, double target) {
  double error = run_.constraint_error(trial);
  for (int i = 0; i < most_corrections && error > target && error < infinity; ++i) {
    run_.solutions.restore(trial.residuals, correction_);
    run_.move(trial, 1, correction_.change, corrected_);
    const double corrected_error = run_.constraint_error(corrected_);
    if (corrected_error > slowest_contraction * error) {
      break;
    }
    std::swap(trial, corrected_);
    error = corrected_error;
  }
  return error <= target;
}

} // namespace ocbench::restoration
