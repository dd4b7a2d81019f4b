#include "referee/instability.hpp"

#include <algorithm>
#include <cmath>

#include "referee/probes.hpp"

namespace ocbench::referee {
namespace {

constexpr double unstable_amplification = 1e4;
constexpr double piece_amplification = 100;
constexpr int most_probes = 8;

/// Measures by how much the worst disturbance has grown.
class Amplification {
public:
  Amplification(const NormalForm& form, const Schedule& schedule, const Vector& units)
      : states_(form.own_states), probes_(form, schedule, units, std::min(states_, most_probes)) {
    reset();
  }

  /// One probe for each state, or fixed mixtures of all where there are many.
  void reset() {
    Scatter scatter;
    for (int probe = 0; probe < probes_.count(); ++probe) {
      for (int i = 0; i < states_; ++i) {
        const double mixed = std::copysign(1.0, scatter());
        probes_[probe][i] = probes_.count() < states_ ? mixed : static_cast<double>(i == probe);
      }
    }
  }

  /// The largest growth since the last reset, or 0 if these rows cannot be crossed.
  double after(int first_row, int last_row) {
    if (!probes_.carry(first_row, last_row)) {
      reset();
      return 0;
    }
    double largest = 0;
    for (int probe = 0; probe < probes_.count(); ++probe) {
      largest = std::max(largest, renew(probe));
    }
    return largest;
  }

  bool out_of_work() const { return probes_.out_of_work(); }

private:
  // Round-off strikes at every time, so decay earns no credit against later growth: a probe that
  // has shrunk is brought back to size 1. Returns its size.
  double renew(int probe) {
    double* values = probes_[probe];
    double size = 0;
    for (int i = 0; i < states_; ++i) {
      size = std::max(size, std::abs(values[i]));
    }
    for (int i = 0; size < 1 && i < states_; ++i) {
      values[i] = size > 1e-100 ? values[i] / size : static_cast<double>(i == probe);
    }
    return size;
  }

  int states_;
  Probes probes_;
};

} // namespace

std::vector<int> cuts_for_instability(const NormalForm& form, const Schedule& schedule,
                                      const Vector& units) {
  std::vector<int> rows;
  for (int row = 0; row < schedule.rows(); ++row) {
    if (schedule.is_complete(row) || row + 1 == schedule.rows()) {
      rows.push_back(row);
    }
  }
  const int last = static_cast<int>(rows.size()) - 1;

  bool unstable = false;
  Amplification whole(form, schedule, units);
  for (int k = 0; k < last && !unstable && !whole.out_of_work(); ++k) {
    unstable = whole.after(rows[k], rows[k + 1]) > unstable_amplification;
  }
  if (!unstable) {
    return {};
  }

  std::vector<int> cuts;
  Amplification piece(form, schedule, units);
  for (int k = 0; k < last && !piece.out_of_work(); ++k) {
    if (piece.after(rows[k], rows[k + 1]) > piece_amplification && k > 0) {
      cuts.push_back(rows[k]);
      piece.reset();
      piece.after(rows[k], rows[k + 1]);
    }
  }
  return cuts;
}

} // namespace ocbench::referee
