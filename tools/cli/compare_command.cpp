#include <fmt/format.h>

#include "cli/command.hpp"
#include "comparison/compare.hpp"
#include "comparison/settings.hpp"

namespace ocbench {
namespace {

class Compare : public Command {
public:
  void declare(Arguments& arguments) override {
    arguments.required("BASELINE", baseline_path_, "The results to measure against");
    arguments.required("NEW", new_path_, "The results to judge");
    arguments.flag("--ignore-time", ignore_time_, "Judge accuracy and work, but not time");
    arguments.flag("--json", json_, "Print the regressions and gains as JSON");
  }

  int run() override {
    const Results baseline = read_results(baseline_path_);
    const Results current = read_results(new_path_);
    if (const auto difference = settings_difference(baseline.settings, current.settings)) {
      throw InputError(fmt::format(
          "{} and {} were made with different settings: {}. Run again with the baseline's",
          baseline_path_, new_path_, *difference));
    }
    if (baseline.runs.empty()) {
      throw InputError(baseline_path_ + " has no records, so anything would pass against it");
    }
    const Changes changes = compare(baseline, current, !ignore_time_);
    fmt::print("{}", json_ ? to_json(changes) : to_text(changes));
    return changes.regressions.empty() ? exit_holds : exit_does_not_hold;
  }

private:
  std::string baseline_path_;
  std::string new_path_;
  bool ignore_time_ = false;
  bool json_ = false;
};

} // namespace

std::unique_ptr<Command> compare_command() { return std::make_unique<Compare>(); }

} // namespace ocbench
