#include <ocbench/solution.hpp>

#include <array>

namespace ocbench {
namespace {

/// In the order of Status.
constexpr std::array<std::string_view, 8> status_names{
    "converged",  "iteration-limit", "time-limit",  "stalled",
    "non-finite", "infeasible",      "unsupported", "crashed"};

} // namespace

std::string_view to_text(Status status) {
  return status_names.at(static_cast<std::size_t>(status));
}

std::optional<Status> parse_status(std::string_view text) {
  for (std::size_t i = 0; i < status_names.size(); ++i) {
    if (status_names[i] == text) {
      return static_cast<Status>(i);
    }
  }
  return std::nullopt;
}

} // namespace ocbench
