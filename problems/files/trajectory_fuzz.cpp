// Any file is a mistake, with a message naming it, or a trajectory that the referee can replay.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "files/trajectory_file.hpp"
#include "text/files.hpp"

namespace ocbench {
namespace {

/// It has the columns of files/fixtures/format-1.csv, a seed of the corpus.
Problem rocket() {
  Problem problem;
  problem.add_state("h", 1);
  problem.add_state("v", 0);
  problem.add_state("m");
  problem.add_control("thrust");
  problem.final_time = problem.add_parameter("T", 1);
  return problem;
}

Problem smallest() {
  Problem problem;
  problem.add_state("x", 0);
  problem.add_control("u");
  return problem;
}

bool is_sound(const Problem& problem, const Trajectory& answer) {
  const auto finite = [](const auto& values) {
    return std::all_of(values.begin(), values.end(), [](double x) { return std::isfinite(x); });
  };
  return answer.rows() >= 2 && std::is_sorted(answer.times.begin(), answer.times.end()) &&
         answer.times.front() == 0 &&
         answer.times.back() == (problem.parameters.empty() ? 1 : answer.parameters[0]) &&
         answer.states.rows() == answer.rows() && answer.controls.rows() == answer.rows() &&
         (answer.costates.empty() || answer.costates.rows() == answer.rows()) &&
         finite(answer.times) && finite(answer.controls) && finite(answer.parameters);
}

bool reads_soundly(const Problem& problem, const std::string& text, Hold hold) {
  try {
    return is_sound(problem, parse_trajectory(problem, text, "fuzz.csv", hold));
  } catch (const InputError& error) {
    return std::string_view(error.what()).starts_with("fuzz.csv:");
  }
}

} // namespace
} // namespace ocbench

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ocbench;
  static const Problem problems[] = {rocket(), smallest()};
  const std::string text = decode_text({reinterpret_cast<const char*>(data), size});
  for (const Problem& problem : problems) {
    if (!reads_soundly(problem, text, static_cast<Hold>(size % 3))) {
      std::abort();
    }
  }
  return 0;
}
