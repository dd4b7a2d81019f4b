#include <array>
#include <ctime>

#include <fmt/format.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "direct/ipopt/version.hpp"
#include "native/native.hpp"
#include "platform/system.hpp"
#include "records/results.hpp"

namespace ocbench {

const char* built_commit(); // written by stamp.cmake

namespace {

std::string utc_now() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &parts));
  return text.data();
}

} // namespace

Environment current_environment() {
  utsname system{};
  uname(&system);
  Environment environment;
  const auto add = [&](const char* key, std::string text) { environment[key] = std::move(text); };
  add("version", OCBENCH_VERSION);
  add("commit", built_commit());
  add("compiler", OCBENCH_COMPILER);
  add("flags", OCBENCH_FLAGS);
  add("cpu", platform::processor_name());
  environment["cores"] = std::int64_t{sysconf(_SC_NPROCESSORS_ONLN)};
  add("system", fmt::format("{} {}", &system.sysname[0], &system.machine[0]));
  add("evaluator", evaluator_name());
  add("ipopt", ipopt::version());
  add("linear_solver", ipopt::linear_solver());
  add("date", utc_now());
  return environment;
}

} // namespace ocbench
