#include "direct/riccati/filter.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::riccati {
namespace {

constexpr std::size_t capacity = 128;
constexpr double infeasibility_margin = 1e-5; // gamma_theta
constexpr double cost_margin = 1e-8;          // gamma_phi
constexpr double armijo_share = 1e-8;         // eta_phi
constexpr double infeasibility_power = 1.1;   // s_theta
constexpr double slope_power = 2.3;           // s_phi
constexpr int most_blocked_searches = 5;

/// a <= b, but for the rounding in a sum over the mesh.
bool at_most(double a, double b) { return a - b <= 1e-14 * std::abs(b); }

} // namespace

Filter::Filter() { entries_.reserve(capacity); }

void Filter::start(double infeasibility) {
  most_infeasibility_ = 1e2 * std::max(1.0, infeasibility);
  small_infeasibility_ = 1e-4 * std::max(1.0, infeasibility);
}

// Old entries can keep every step short long after the iterates have moved elsewhere. Lowering the
// limit each time that they are dropped keeps the iterates from cycling (sec. 3.2).
void Filter::begin(const Merit& current, double slope) {
  blocked_searches_ = blocked_ ? blocked_searches_ + 1 : 0;
  if (blocked_searches_ >= most_blocked_searches &&
      most_infeasibility_ > 10 * current.infeasibility) {
    most_infeasibility_ /= 10;
    blocked_searches_ = 0;
    clear();
  }
  blocked_ = false;
  current_ = current;
  slope_ = slope;
}

double Filter::shortest_step() const {
  double length = infeasibility_margin;
  if (slope_ < 0) {
    length = std::min(length, cost_margin * current_.infeasibility / -slope_);
    if (current_.infeasibility <= small_infeasibility_) {
      length = std::min(length, std::pow(current_.infeasibility, infeasibility_power) /
                                    std::pow(-slope_, slope_power));
    }
  }
  return std::max(0.05 * length, 1e-10);
}

bool Filter::allows(const Merit& trial) const {
  return std::all_of(entries_.begin(), entries_.end(), [&](const Merit& entry) {
    return trial.infeasibility <= entry.infeasibility || at_most(trial.cost, entry.cost);
  });
}

bool Filter::accepts(const Merit& trial, double length) {
  if (!(trial.infeasibility <= most_infeasibility_) || !std::isfinite(trial.cost)) {
    return false;
  }
  const bool for_cost = slope_ < 0 && length * std::pow(-slope_, slope_power) >
                                          std::pow(current_.infeasibility, infeasibility_power);
  const bool armijo = at_most(trial.cost, current_.cost + armijo_share * length * slope_);
  const bool better = trial.infeasibility <= (1 - infeasibility_margin) * current_.infeasibility ||
                      at_most(trial.cost, current_.cost - cost_margin * current_.infeasibility);
  if (!(for_cost && current_.infeasibility <= small_infeasibility_ ? armijo : better)) {
    return false;
  }
  if (!allows(trial)) {
    blocked_ = true;
    return false;
  }
  if (!for_cost || !armijo) {
    forbid_current();
  }
  return true;
}

void Filter::forbid_current() {
  const Merit added{(1 - infeasibility_margin) * current_.infeasibility,
                    current_.cost - cost_margin * current_.infeasibility};
  std::erase_if(entries_, [&](const Merit& entry) {
    return entry.infeasibility >= added.infeasibility && entry.cost >= added.cost;
  });
  if (entries_.size() == capacity) {
    entries_.erase(entries_.begin());
  }
  entries_.push_back(added);
}

} // namespace ocbench::riccati
