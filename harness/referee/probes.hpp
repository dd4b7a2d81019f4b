#pragma once

#include <cstdint>
#include <map>

#include "referee/integrator.hpp"
#include "referee/schedule.hpp"

namespace ocbench::referee {

/// Small disturbances that follow the dynamics, linearised along a trajectory's returned states,
/// since a replay may have left those far behind. Each state is measured in its own unit.
class Probes {
public:
  Probes(const NormalForm& form, const Schedule& schedule, const Vector& units, int count);

  int count() const { return count_; }
  double* operator[](int probe) { return unknowns_.data() + states_ * (1 + probe); }

  /// Carries the probes from one row to a later one. The first must be complete. False if
  /// that cannot be done, and the probes then mean nothing.
  bool carry(int first_row, int last_row);
  bool out_of_work() const { return out_of_work_; }

private:
  struct Phase {
    Problem problem; ///< without the added states, which drive no other
    std::optional<Integrator> integrator;
  };

  Phase& phase(int index);
  void jump(int row);

  const NormalForm& form_;
  const Schedule& schedule_;
  Vector units_;
  int states_;
  int count_;
  Vector unknowns_;
  std::map<int, Phase> phases_;
  double work_ = 0;
  bool out_of_work_ = false;
};

/// Numbers between -1 and 1 that follow no pattern of a problem's, and are the same every time.
class Scatter {
public:
  double operator()() {
    bits_ = 1664525U * bits_ + 1013904223U;
    return bits_ / 2147483648.0 - 1;
  }

private:
  std::uint32_t bits_ = 1;
};

} // namespace ocbench::referee
