#pragma once

#include "papers/kao/published/hamming.hpp"
#include "papers/restoration/published/shooting.hpp"

namespace ocbench::kao {

/// The problem on a mesh as in section 6: the states, the costates and the variations are each
/// integrated by Hamming's method, and the control is known at the nodes only.
class HammingShooting final : public restoration::Shooting {
public:
  HammingShooting(const Problem& problem, int steps)
      : Shooting(problem, steps), hamming_(layout().states + 1, steps) {}

  /// Step 1 of section 3.10, for the system (69)-(70).
  void integrate(restoration::Nominal& nominal) override;
  std::unique_ptr<restoration::Sweeps> make_sweeps() override;

  /// A nominal in the form of Tables 4, 8, 12 and 16: the time, the states, z under the name
  /// "running_cost", the controls and the parameters.
  Table table(const Problem& problem, restoration::Nominal nominal);

private:
  Hamming hamming_;
};

} // namespace ocbench::kao
