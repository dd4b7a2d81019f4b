#include <algorithm>

#include <fmt/format.h>

#include "report/contents.hpp"
#include "report/marks.hpp"
#include "report/page.hpp"
#include "report/run_charts.hpp"
#include "report/text_table.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

constexpr std::size_t most_message_width = 2000;

std::string facts_html(const char* title, const std::vector<TextTable::Row>& facts) {
  TextTable table;
  std::copy_if(facts.begin(), facts.end(), std::back_inserter(table.rows),
               [](const TextTable::Row& fact) { return !fact[1].empty() && fact[1] != "-"; });
  return table.rows.empty()
             ? ""
             : fmt::format("<div><h3>{}</h3>{}</div>\n", title, html(table, "facts"));
}

std::string count_words(std::optional<std::int64_t> count) {
  return count ? std::to_string(*count) : "";
}

std::string referee_html(const Record& run) {
  const Judgement& judgement = run.judgement;
  std::string worst = judgement.worst_constraint;
  if (!worst.empty() && judgement.worst_time) {
    worst += ", at t = " + figure(judgement.worst_time, 5);
  }
  return facts_html(
      "The referee finds",
      {{"verdict", std::string(to_text(judgement.verdict))},
       {"optimality", run.optimality.optimality ? std::string(to_text(*run.optimality.optimality)) +
                                                      ": " + run.optimality.note
                                                : ""},
       {"tolerance", run.tolerance > 0 ? error_figure(run.tolerance) : ""},
       {"cost", figure(judgement.cost, 11)},
       {"optimum", figure(judgement.reference_cost, 11)},
       {"local optimum", figure(judgement.local_optimum, 11)},
       {"cost error", error_figure(judgement.cost_error)},
       {"constraint error", error_figure(judgement.constraint_error)},
       {"worst constraint", worst},
       {"replayed in",
        judgement.replay_pieces > 1 ? counted(judgement.replay_pieces, "piece") : ""},
       {"note", judgement.note}});
}

std::string claims_html(const Record& run) {
  std::vector<TextTable::Row> facts{{"status", std::string(to_text(run.status))},
                                    {"cost", figure(run.claimed_cost, 11)}};
  for (const auto& [name, value] : run.parameters) {
    facts.push_back({"parameter " + name, figure(value, 10)});
  }
  for (const auto& [name, value] : run.details) {
    facts.push_back({name, value_words(value)});
    std::replace(facts.back()[0].begin(), facts.back()[0].end(), '_', ' ');
  }
  return facts_html("The solver claims", facts);
}

std::string work_html(const Record& run) {
  return facts_html("The work",
                    {{"wall time", run_time_words(run, run.seconds)},
                     {"processor time", run.cpu_seconds && run.cpu_spread
                                            ? time_figure(*run.cpu_seconds, *run.cpu_spread)
                                            : time_figure(run.cpu_seconds)},
                     {"iterations", count_words(run.iterations)},
                     {"evaluations", count_words(run.evaluations)},
                     {run.fixed_mesh ? "steps (fixed)" : "steps", count_words(run.steps)},
                     {"reformulations", join(run.reformulations)},
                     {"extensions", join(run.extensions)}});
}

/// A lone curve is named by its axis, and needs no entry in a legend.
std::string plot_html(Chart chart) {
  if (chart.series.size() == 1 && chart.series[0].name != replay_name) {
    chart.series[0].name.clear();
  }
  const std::string legend = legend_html({.charts = {chart}});
  return "<figure>" + svg(chart) +
         (legend.empty() ? "" : "<figcaption>" + legend + "</figcaption>") + "</figure>\n";
}

std::string plots_html(const Drawing& drawing) {
  std::string text =
      fmt::format("<h3>{}</h3>{}<div class=plots>\n", drawing.title, note_html(drawing.caption));
  for (const Chart& chart : drawing.charts) {
    text += plot_html(chart);
  }
  return text + "</div>\n";
}

std::string options_html(const Record& run) {
  std::string items;
  for (const auto& [name, value] : run.options) {
    items +=
        fmt::format("<code>{}=<b>{}</b></code> ", html_text(name), html_text(value_words(value)));
  }
  return items.empty() ? "" : "<h3>Options</h3><p class=options>" + items + "</p>\n";
}

} // namespace

std::string run_html(const Record& run, std::size_t most_plots, const ReplayComparison* replay) {
  const Mark& mark = mark_of(run);
  std::string text = fmt::format(
      "<div class=run><h2>{} <span class=quiet>on</span>\n{}\n<span class='badge {}'>{} {}</span>"
      "</h2>\n<p class=quiet>{}</p>\n",
      html_text(run.solver), html_text(run.problem), mark.css_class, mark.sign, mark.name,
      html_text(join(run.traits, " · ")));
  if (!run.message.empty()) {
    text += "<p class=message>" + html_text(shortened(run.message, most_message_width)) + "</p>\n";
  }
  if (run.status != Status::unsupported) {
    text +=
        "<div class=columns>" + referee_html(run) + claims_html(run) + work_html(run) + "</div>\n";
  }
  if (run.judgement.verdict != Verdict::none && (most_plots == 0 || run.trajectory.empty())) {
    text += run.trajectory.empty()
                ? "<p class=note>These results hold no trajectory."
                : "<p class=note>The plots are left out to keep this page small.";
    text += " <code>ocbench solve --plot</code> draws one run.</p>\n";
  }
  if (most_plots > 0) {
    for (const Drawing& drawing : run_drawings(run, most_plots, replay)) {
      text += plots_html(drawing);
    }
  }
  return text + options_html(run) + "</div>\n";
}

std::string run_page(const Record& record, const ReplayComparison* replay) {
  return html_page(record.solver + " on " + record.problem,
                   "<header><p class=brand>ocbench</p></header><main>" +
                       run_html(record, 200, replay) + "</main>",
                   false);
}

} // namespace ocbench
