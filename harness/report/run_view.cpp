#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "report/chart.hpp"
#include "report/marks.hpp"
#include "report/page.hpp"
#include "report/report.hpp"
#include "report/text_table.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

constexpr double least_iterate_error = 1e-16;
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
  return facts_html("The referee finds",
                    {{"verdict", std::string(to_text(judgement.verdict))},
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
                    {{"time", time_figure(run.seconds)},
                     {"time by its own clock", time_figure(run.claimed_seconds)},
                     {"iterations", count_words(run.iterations)},
                     {"evaluations", count_words(run.evaluations)},
                     {run.fixed_mesh ? "steps (fixed)" : "steps", count_words(run.steps)},
                     {"reformulations", join(run.reformulations)}});
}

std::string bounds_caption(const Column& column) {
  const bool lower = std::isfinite(column.lower);
  const bool upper = std::isfinite(column.upper);
  if (!lower && !upper) {
    return {};
  }
  const std::string words = (lower ? figure(column.lower, 5) + " ≤ " : "") + column.name +
                            (upper ? " ≤ " + figure(column.upper, 5) : "");
  return "<figcaption>" + legend_entry({words, "level"}) + "</figcaption>";
}

std::string plots_html(const std::string& title, const std::string& figures) {
  return figures.empty() ? ""
                         : fmt::format("<h3>{}</h3><div class=plots>\n{}</div>\n", title, figures);
}

/// A plot for each variable, since their sizes may have nothing in common.
std::string variables_html(const std::string& title, const Vector& times, const Matrix& values,
                           const std::vector<Column>& columns, std::size_t pen_index,
                           std::size_t most_plots) {
  if (values.rows() != std::ssize(times) || values.columns() != std::ssize(columns)) {
    return {};
  }
  std::string figures;
  for (std::size_t i = 0; i < std::min(columns.size(), most_plots); ++i) {
    Series series{"", pen(pen_index) + " solid", times};
    for (int row = 0; row < values.rows(); ++row) {
      series.y.push_back(values[row][i]);
    }
    if (std::any_of(series.y.begin(), series.y.end(), [](double y) { return std::isfinite(y); })) {
      const Column& column = columns[i];
      figures += "<figure>" +
                 svg({{"time t"}, {column.name}, {series}, {column.lower, column.upper}}) +
                 bounds_caption(column) + "</figure>\n";
    }
  }
  return plots_html(columns.size() > most_plots
                        ? fmt::format("{}: the first {} of {}", title, most_plots, columns.size())
                        : title,
                    figures);
}

std::string trajectory_html(const Record& run, std::size_t most_plots) {
  const Trajectory& path = run.trajectory;
  std::vector<Column> costates;
  costates.reserve(run.states.size());
  for (const Column& state : run.states) {
    costates.push_back({"costate of " + state.name});
  }
  return variables_html("Controls", path.times, path.controls, run.controls, 1, most_plots) +
         variables_html("States", path.times, path.states, run.states, 0, most_plots) +
         variables_html("Costates", path.times, path.costates, costates, 3, most_plots);
}

std::string history_html(const Record& run) {
  if (run.history.empty()) {
    return {};
  }
  const std::optional<double> optimum = run.judgement.reference_cost;
  const double goal = optimum.value_or(run.history.back().cost);
  Series cost{"", pen(2) + " solid"};
  Series constraints = cost;
  // An error of exactly zero has no place on a logarithmic axis.
  const auto drawn = [](double error) {
    return error > 0 ? std::max(error, least_iterate_error) : std::nan("");
  };
  for (const Iterate& iterate : run.history) {
    cost.x.push_back(static_cast<double>(iterate.iteration));
    cost.y.push_back(drawn(std::abs(iterate.cost - goal) / std::max(1.0, std::abs(goal))));
    constraints.y.push_back(drawn(iterate.constraint_error));
  }
  constraints.x = cost.x;
  const auto plot = [&](const char* title, const Series& series) -> std::string {
    if (std::none_of(series.y.begin(), series.y.end(), [](double y) { return std::isfinite(y); })) {
      return {};
    }
    // Reaching to 5 keeps the ticks at whole numbers.
    return fmt::format("<figure>{}<figcaption>{}</figcaption></figure>\n",
                       svg({{"iteration", Scale::linear, {0, 5}},
                            {title, Scale::logarithmic, {run.tolerance}},
                            {series},
                            {run.tolerance}}),
                       legend_entry({"tolerance", "level"}));
  };
  return plots_html("Convergence, by the solver’s own figures",
                    plot(optimum ? "cost error" : "distance to last cost", cost) +
                        plot("constraint error", constraints));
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

std::string run_html(const Record& run, std::size_t most_plots) {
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
    text += trajectory_html(run, most_plots) + history_html(run);
  }
  return text + options_html(run) + "</div>\n";
}

std::string run_page(const Record& record) {
  return html_page(record.solver + " on " + record.problem,
                   "<header><p class=brand>ocbench</p></header><main>" + run_html(record, 200) +
                       "</main>",
                   false);
}

} // namespace ocbench
