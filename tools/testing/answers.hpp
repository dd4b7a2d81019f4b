#pragma once

#include <functional>
#include <string>

#include <ocbench/trajectory.hpp>

/// Small problems and answers written by formula, for tests of the referee.
namespace ocbench::testing {

inline const char* const integrator = R"(x = { rate = "u", initial = 0 })";

/// A problem on [0, `end`] with one control, u. The cost is the integral of u^2 unless `rest` has
/// one.
inline Problem problem_with(const std::string& states, const std::string& rest = "", double end = 1,
                            const std::string& control = "{}") {
  return parse_problem(
      "[time]\nfinal = " + std::to_string(end) + "\n[states]\n" + states +
      "\n[controls]\nu = " + control + "\n" +
      (rest.find("[cost]") == std::string::npos ? "[cost]\nrunning = \"u^2\"\n" : "") + rest);
}

inline Trajectory sampled(double end, int intervals, const std::function<double(double)>& control,
                          const std::function<Vector(double)>& states = {}) {
  Trajectory trajectory;
  trajectory.controls = Matrix(intervals + 1, 1);
  trajectory.states = states ? Matrix(0, static_cast<int>(states(0).size())) : Matrix();
  for (int row = 0; row <= intervals; ++row) {
    const double time = end * row / intervals;
    trajectory.times.push_back(time);
    trajectory.controls[row][0] = control(time);
    if (states) {
      trajectory.states.append_row(states(time).data());
    }
  }
  return trajectory;
}

inline Trajectory ramp(double first, double last, double end = 1) {
  return sampled(end, 1, [&](double time) { return time == 0 ? first : last; });
}

/// One control, with `values[k]` from `times[k]` to `times[k + 1]`.
inline Trajectory stepped(const Vector& times, const Vector& values) {
  Trajectory trajectory{.controls = Matrix(0, 1)};
  for (std::size_t k = 0; k < values.size(); ++k) {
    for (const double time : {times[k], times[k + 1]}) {
      trajectory.times.push_back(time);
      trajectory.controls.append_row(&values[k]);
    }
  }
  return trajectory;
}

inline bool mentions(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

} // namespace ocbench::testing
