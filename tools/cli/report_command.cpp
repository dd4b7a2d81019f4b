#include <algorithm>

#include <fmt/core.h>

#include "cli/command.hpp"
#include "comparison/merge.hpp"
#include "records/json.hpp"
#include "report/formats.hpp"
#include "text/files.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using Format = std::string (*)(const std::vector<Standings>&);

Format format_of(const std::string& path) {
  const std::pair<const char*, Format> formats[] = {{".html", html_report},
                                                    {".htm", html_report},
                                                    {".md", markdown_report},
                                                    {".csv", csv_report},
                                                    {".svg", svg_report}};
  for (const auto& [extension, format] : formats) {
    if (lower_case(path).ends_with(extension)) {
      return format;
    }
  }
  throw InputError(fmt::format("--out {}: the name must end in .html, .md, .csv or .svg", path));
}

/// One Results for each tolerance, in the order given. Files of the same tolerance are merged.
std::vector<Results> read_by_tolerance(const std::vector<std::string>& paths) {
  std::vector<std::vector<Part>> groups;
  for (const std::string& path : paths) {
    Part part{path, read_results(path)};
    const auto same = std::find_if(groups.begin(), groups.end(), [&](const auto& group) {
      return group[0].results.settings.tolerance == part.results.settings.tolerance;
    });
    (same == groups.end() ? groups.emplace_back() : *same).push_back(std::move(part));
  }
  std::vector<Results> all;
  for (std::vector<Part>& group : groups) {
    try {
      all.push_back(group.size() == 1 ? std::move(group[0].results) : merge(group));
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("files of one tolerance must be parts of one matrix, but {}", error.what()));
    }
    if (all.back().runs.empty()) {
      throw InputError(group[0].origin + " has no records to report");
    }
  }
  return all;
}

class Report : public Command {
public:
  void declare(Arguments& arguments) override {
    arguments.add("RESULTS", paths_, "Results files, one for each tolerance; the first leads");
    arguments.required("--out", out_, "The report: .html, .md, .csv, or .svg for the matrix alone");
    arguments.flag("--json", json_, "Print what was written as JSON");
  }

  int run() override {
    if (paths_.empty()) {
      throw InputError("name a results file to report on; `ocbench run --out FILE` writes one");
    }
    const Format format = format_of(out_);
    check_writable(out_);
    const std::vector<Results> results = read_by_tolerance(paths_);
    write_text_file(out_, format(std::vector<Standings>(results.begin(), results.end())));
    std::int64_t records = 0;
    for (const Results& part : results) {
      records += std::ssize(part.runs);
    }
    fmt::print("{}\n", json_ ? Json::object({{"out", out_}, {"records", records}}).text()
                             : "Wrote " + out_);
    return exit_holds;
  }

private:
  std::vector<std::string> paths_;
  std::string out_;
  bool json_ = false;
};

} // namespace

std::unique_ptr<Command> report_command() { return std::make_unique<Report>(); }

} // namespace ocbench
