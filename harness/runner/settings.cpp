#include "runner/settings.hpp"

#include <fmt/format.h>

namespace ocbench {

void check_settings(const SolveSettings& settings) {
  if (!(settings.tolerance > 0 && settings.tolerance < infinity)) {
    throw InputError(
        fmt::format("--tol must be a positive number such as 1e-6, not {}", settings.tolerance));
  }
  if (settings.steps && (*settings.steps < 1 || *settings.steps > most_steps)) {
    throw InputError(
        fmt::format("--steps must be from 1 to {}, not {}", most_steps, *settings.steps));
  }
  if (!(settings.time_limit > 0)) {
    throw InputError(fmt::format("--time-limit must be a positive number of seconds, not {}",
                                 settings.time_limit));
  }
  if (settings.search < 0 || settings.search > most_starts) {
    throw InputError(
        fmt::format("--search must be from 0 to {}, not {}", most_starts, settings.search));
  }
  if (settings.repeat < 0 || settings.repeat > most_repeats) {
    throw InputError(
        fmt::format("--repeat must be from 0 to {}, not {}", most_repeats, settings.repeat));
  }
}

} // namespace ocbench
