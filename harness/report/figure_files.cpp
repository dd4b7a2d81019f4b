#include <filesystem>

#include <fmt/format.h>

#include "report/formats.hpp"
#include "report/paper_figures.hpp"
#include "report/profiles.hpp"
#include "report/tables.hpp"
#include "text/files.hpp"

namespace ocbench {

std::vector<std::string> write_report_figures(const std::vector<Standings>& files,
                                              const std::string& folder) {
  std::vector<Drawing> drawings = speed_drawings(files);
  for (const Figure& figure : results_with_claims(files).figures) {
    drawings.push_back(drawing_of(figure));
  }
  std::vector<std::string> paths = write_drawings(drawings, folder);
  for (const Standings& file : files) {
    const RunSettings& settings = file.results().settings;
    const bool first_tolerance = settings.tolerance == files.front().results().settings.tolerance;
    const std::string name =
        fmt::format("matrix{}{}", first_tolerance ? "" : fmt::format("-{}", settings.tolerance),
                    settings.published ? "-published" : "");
    const std::string path = (std::filesystem::path(folder) / name).string();
    write_text_file(paths.emplace_back(path + ".svg"), svg_report({file}));
    write_text_file(paths.emplace_back(path + ".csv"), csv_report({file}));
  }
  return paths;
}

} // namespace ocbench
