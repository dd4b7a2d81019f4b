#include <algorithm>

#include <fmt/format.h>

#include "cli/command.hpp"
#include "comparison/merge.hpp"
#include "records/json.hpp"
#include "report/drawing.hpp"
#include "report/formats.hpp"
#include "report/words.hpp"
#include "text/files.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using Format = std::string (*)(const std::vector<Standings>&);

Format format_of(const std::string& path) {
  const std::pair<const char*, Format> formats[] = {{".html", html_report},   {".htm", html_report},
                                                    {".md", markdown_report}, {".csv", csv_report},
                                                    {".tex", latex_report},   {".svg", svg_report}};
  for (const auto& [extension, format] : formats) {
    if (lower_case(path).ends_with(extension)) {
      return format;
    }
  }
  throw InputError(
      fmt::format("--out {}: the name must end in .html, .md, .csv, .tex or .svg", path));
}

/// One Results for each tolerance, as published or not, in the order given. Files that agree in
/// both are merged.
std::vector<Results> read_and_merge(const std::vector<std::string>& paths) {
  std::vector<std::vector<Part>> groups;
  for (const std::string& path : paths) {
    Part part{path, read_results(path)};
    const auto same = std::find_if(groups.begin(), groups.end(), [&](const auto& group) {
      return group[0].results.settings.tolerance == part.results.settings.tolerance &&
             group[0].results.settings.published == part.results.settings.published;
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
    arguments.add("RESULTS", paths_,
                  "Results files: one for each tolerance, and one of --published; the first leads");
    arguments.add(
        "--out", out_,
        "The report: .html, .md, .csv, .tex for its tables, or .svg for the matrix alone");
    arguments.add("--figures", folder_,
                  "Write each chart into this folder, as an SVG and a CSV file");
    arguments.flag("--summary", summary_, "Print the ranking, or the two rankings side by side");
    arguments.flag("--json", json_, "Print what was written as JSON");
  }

  int run() override {
    check_arguments();
    const std::vector<Results> results = read_and_merge(paths_);
    const std::vector<Standings> files(results.begin(), results.end());
    std::string said = summary_ ? terminal_report(files) : "";
    std::vector<std::string> figures;
    if (!folder_.empty()) {
      prepare_folder(folder_);
      figures = write_report_figures(files, folder_);
      said += fmt::format("Wrote {} to {}\n", counted(figures.size() / 2, "figure"), folder_);
    }
    if (!out_.empty()) {
      write_text_file(out_, format_of(out_)(files));
      said += "Wrote " + out_ + "\n";
    }
    std::int64_t records = 0;
    for (const Results& part : results) {
      records += std::ssize(part.runs);
    }
    const Json written = Json::object({{"out", out_.empty() ? Json() : out_},
                                       {"records", records},
                                       {"files", Json::array(figures)}});
    fmt::print("{}", json_ ? written.text() + "\n" : said);
    return exit_holds;
  }

private:
  void check_arguments() const {
    if (out_.empty() && folder_.empty() && !summary_) {
      throw InputError("--out is required, unless --figures or --summary is given");
    }
    if (paths_.empty()) {
      throw InputError("name a results file to report on; `ocbench run --out FILE` writes one");
    }
    if (!out_.empty()) {
      format_of(out_);
      check_writable(out_);
    }
  }

  std::vector<std::string> paths_;
  std::string out_;
  std::string folder_;
  bool summary_ = false;
  bool json_ = false;
};

} // namespace

std::unique_ptr<Command> report_command() { return std::make_unique<Report>(); }

} // namespace ocbench
