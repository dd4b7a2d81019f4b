#pragma once

#include "direct/transcription/formulation.hpp"

/// The sizes of a stage of the recursion, known at compile time or at run time.
namespace ocbench::riccati {

template <int States, int Controls, int Parameters>
struct FixedSizes {
  explicit FixedSizes(const transcription::Formulation& /*form*/) {}

  static constexpr int states = States;
  static constexpr int controls = Controls;
  static constexpr int parameters = Parameters;
  static constexpr int inner_controls = 0;
  static constexpr int inner_states = 0;
  static constexpr int exact = States; ///< inner and next states that the defects eliminate
  static constexpr int width = states + controls;
  static constexpr int kept = width + parameters;
  static constexpr int all = kept + width;
  static constexpr int reduced = all - exact;
  static constexpr int local_scratch = 2 * all * all;
};

template <bool ExactDefects>
struct AnySizes {
  explicit AnySizes(const transcription::Formulation& form)
      : states(form.states), controls(form.controls), parameters(form.parameters),
        inner_controls(static_cast<int>(form.inner_controls.size())),
        inner_states(static_cast<int>(form.inner_states.size())) {}

  int states;
  int controls;
  int parameters;
  int inner_controls;
  int inner_states;
  int exact = ExactDefects ? inner_states + states : 0;
  int width = states + controls;
  int kept = width + parameters;
  int all = kept + inner_controls + inner_states + width;
  int reduced = all - exact;
  static constexpr int local_scratch = 1;
};

} // namespace ocbench::riccati
