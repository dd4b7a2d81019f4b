#include <algorithm>

#include <fmt/format.h>

#include "cli/shared_arguments.hpp"
#include "comparison/merge.hpp"
#include "report/words.hpp"
#include "text/files.hpp"

namespace ocbench {
namespace {

class Merge : public Command {
public:
  void declare(Arguments& arguments) override {
    arguments.add("PARTS", paths_, "The shards of a run, or runs of different solvers or problems");
    arguments.required("--out", out_, "The results file to write");
    arguments.flag("--json", json_, "Also print the merged results");
  }

  int run() override {
    check_names_results(out_);
    check_writable(out_);
    std::vector<Part> parts;
    for (const std::string& path : paths_) {
      parts.push_back({path, read_results(path)});
    }
    const Results whole = merge(parts);
    const bool plots = !whole.figures.empty() ||
                       std::any_of(whole.runs.begin(), whole.runs.end(), [](const Record& run) {
                         return !run.history.empty() || !run.trajectory.empty();
                       });
    const std::string text = to_json(whole, plots);
    write_text_file(out_, text);
    fmt::print("{}", json_ ? text
                           : fmt::format("Merged {} from {} into {}\n",
                                         counted(whole.runs.size(), "record"),
                                         counted(parts.size(), "part"), out_));
    return exit_holds;
  }

private:
  std::vector<std::string> paths_;
  std::string out_;
  bool json_ = false;
};

} // namespace

std::unique_ptr<Command> merge_command() { return std::make_unique<Merge>(); }

} // namespace ocbench
