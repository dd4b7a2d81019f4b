#include <filesystem>

#include <fmt/format.h>

#include "report/contents.hpp"
#include "report/report.hpp"
#include "report/run_charts.hpp"
#include "report/words.hpp"
#include "text/files.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

/// Of each sort of variable. With more, a picture would be too tall to use.
constexpr std::size_t most_picture_plots = 30;

std::string extension_of(const std::string& path) {
  return lower_case(std::filesystem::path(path).extension().string());
}

} // namespace

std::string run_picture(const Record& record, const ReplayComparison* replay) {
  Drawing whole{.title = record.solver + " on " + record.problem};
  std::vector<std::string> sentences{
      fmt::format("Outcome: {}.", shortened(outcome_words(record), 400))};
  if (record.judgement.cost) {
    sentences.push_back(
        fmt::format("The referee's cost is {}.", figure(record.judgement.cost, 10)));
  }
  for (Drawing& drawing : run_drawings(record, most_picture_plots, replay)) {
    // A title with a colon says that some variables are left out.
    sentences.push_back(drawing.title.find(':') == std::string::npos ? drawing.caption
                                                                     : drawing.title + ".");
    for (Chart& chart : drawing.charts) {
      chart.levels_name = "bound or tolerance";
      whole.charts.push_back(std::move(chart));
    }
  }
  whole.caption = join_sentences(sentences);
  return drawing_svg(whole);
}

void check_plot_format(const std::string& path) {
  const std::string extension = extension_of(path);
  if (!extension.empty() && extension != ".html" && extension != ".htm" && extension != ".svg") {
    throw InputError(fmt::format("--plot {}: ocbench cannot write {} files; the name must end in "
                                 ".html or .svg",
                                 path, extension));
  }
}

void write_plot(const std::string& path, const Record& record, const ReplayComparison* replay) {
  write_text_file(path, extension_of(path) == ".svg" ? run_picture(record, replay)
                                                     : run_page(record, replay));
}

} // namespace ocbench
