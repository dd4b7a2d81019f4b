#include "report/run_charts.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "report/words.hpp"

namespace ocbench {
namespace {

/// Smaller errors are drawn at this size, which is round-off.
constexpr double least_drawn_error = 1e-16;

bool has_points(const Series& series) {
  return std::ranges::any_of(series.y, [](double y) { return std::isfinite(y); });
}

Series solid(const std::string& name, std::size_t pen_index, const Vector& x, const Vector& y) {
  return {name, pen(pen_index) + " solid", x, y};
}

/// A column that is given at only some rows, as at collocation points, is drawn as dots.
Series column_series(const std::string& name, std::size_t pen_index, const Vector& times,
                     const Matrix& values, std::size_t column) {
  Series series = solid(name, pen_index, {}, {});
  if (values.rows() == std::ssize(times) && static_cast<int>(column) < values.columns()) {
    series.x = times;
    for (int row = 0; row < values.rows(); ++row) {
      series.y.push_back(values[row][column]);
    }
  }
  series.dots = std::ranges::any_of(series.y, [](double y) { return std::isnan(y); });
  return series;
}

std::string bounds_words(const Column& column) {
  return (std::isfinite(column.lower) ? figure(column.lower, 5) + " ≤ " : "") + column.name +
         (std::isfinite(column.upper) ? " ≤ " + figure(column.upper, 5) : "");
}

/// Builds the groups of charts of one run.
class RunCharts {
public:
  RunCharts(const Record& run, std::size_t most_plots, const ReplayComparison* replay)
      : run_(run), path_(run.trajectory), most_plots_(most_plots), replay_(replay) {}

  /// A chart for each variable, since their sizes may have nothing in common.
  template <class MakeSeries>
  Drawing variables(const std::string& title, const std::vector<Column>& columns,
                    MakeSeries series_of) const {
    Drawing drawing{
        .title = columns.size() > most_plots_
                     ? fmt::format("{}: the first {} of {}", title, most_plots_, columns.size())
                     : title};
    for (std::size_t i = 0; i < std::min(columns.size(), most_plots_); ++i) {
      Chart chart = over_time({columns[i].name}, series_of(i));
      chart.levels = {columns[i].lower, columns[i].upper};
      chart.levels_name = bounds_words(columns[i]);
      if (!chart.series.empty()) {
        drawing.charts.push_back(std::move(chart));
      }
    }
    return drawing;
  }

  Drawing controls() const {
    return variables("Controls", run_.controls, [&](std::size_t i) {
      return std::vector{column_series("control", 1, path_.times, path_.controls, i)};
    });
  }

  Drawing states() const {
    return variables("States", run_.states, [&](std::size_t i) {
      if (replay_ == nullptr) {
        return std::vector{column_series("state", 0, path_.times, path_.states, i)};
      }
      Series given = column_series("the file's state", 0, path_.times, path_.states, i);
      given.css_class = pen(0) + " dashed";
      given.y = replay_->is_given(i) ? given.y : Vector(given.x.size(), std::nan(""));
      return std::vector{
          column_series(replay_name, 5, replay_->replay.times, replay_->replay.states, i), given};
    });
  }

  Drawing costates() const {
    std::vector<Column> columns;
    columns.reserve(run_.states.size());
    for (const Column& state : run_.states) {
      columns.push_back({"costate of " + state.name});
    }
    return variables("Costates", columns, [&](std::size_t i) {
      return std::vector{column_series("costate", 3, path_.times, path_.costates, i)};
    });
  }

  Drawing measurements() const {
    // A file need not give the states that a measured quantity depends on.
    const bool replayed = replay_ != nullptr && !replay_->readings.empty();
    const std::vector<Readings>& all = replayed ? replay_->readings : run_.readings;
    const Vector& times = replayed ? replay_->replay.times : path_.times;
    std::vector<Column> columns;
    columns.reserve(all.size());
    for (const Readings& readings : all) {
      columns.push_back({"measured " + readings.name});
    }
    return variables("Measurements", columns, [&](std::size_t i) {
      const Readings& readings = all[i];
      return std::vector{solid("model", 6, times, readings.model),
                         Series{"reading", pen(4), readings.times, readings.values, false, true}};
    });
  }

  Drawing distances() const {
    Drawing drawing{.title = "The file's states against the replay"};
    if (replay_ == nullptr) {
      return drawing;
    }
    drawing.caption = parting_words(*replay_);
    for (const Curve& distance : replay_->distances) {
      Series series = solid("distance from the replay", 2, distance.x, distance.y);
      if (!has_points(series) || drawing.charts.size() == most_plots_) {
        continue;
      }
      std::ranges::transform(series.y, series.y.begin(),
                             [](double y) { return std::max(y, least_drawn_error); });
      drawing.charts.push_back(
          with_tolerance(over_time({"scaled distance of " + distance.name}, {series})));
    }
    return drawing;
  }

  Drawing convergence() const {
    Drawing drawing{.title = "Convergence, by the solver’s own figures"};
    if (run_.history.empty()) {
      return drawing;
    }
    const std::optional<double> optimum = run_.judgement.reference_cost;
    const double goal = optimum.value_or(run_.history.back().cost);
    // An error of exactly zero has no place on a logarithmic axis.
    const auto drawn = [](double error) {
      return error > 0 ? std::max(error, least_drawn_error) : std::nan("");
    };
    Vector iterations;
    Vector costs;
    Vector constraints;
    for (const Iterate& iterate : run_.history) {
      iterations.push_back(static_cast<double>(iterate.iteration));
      costs.push_back(drawn(std::abs(iterate.cost - goal) / std::max(1.0, std::abs(goal))));
      constraints.push_back(drawn(iterate.constraint_error));
    }
    const auto add = [&](const char* title, const Vector& errors) {
      if (const Series series = solid("the solver's own figure", 2, iterations, errors);
          has_points(series)) {
        drawing.charts.push_back(
            with_tolerance({{"iteration", Scale::linear, {0, 2}}, {title}, {series}}));
      }
    };
    add(optimum ? "cost error" : "distance to last cost", costs);
    add("constraint error", constraints);
    return drawing;
  }

private:
  Chart over_time(const AxisSettings& y, std::vector<Series> series) const {
    std::erase_if(series, [](const Series& each) { return !has_points(each); });
    Chart chart{{"time t"}, y, std::move(series)};
    for (const double time : run_.phase_boundaries) {
      chart.markers.push_back({time, "phase boundary", "boundary"});
    }
    if (replay_ != nullptr && replay_->parting) {
      chart.markers.push_back({replay_->parting->time, "where they first part", "parting"});
    }
    return chart;
  }

  Chart with_tolerance(Chart chart) const {
    chart.y.scale = Scale::logarithmic;
    chart.y.includes = chart.levels = {run_.tolerance};
    chart.levels_name = "tolerance";
    return chart;
  }

  const Record& run_;
  const Trajectory& path_;
  std::size_t most_plots_;
  const ReplayComparison* replay_;
};

} // namespace

std::vector<Drawing> run_drawings(const Record& run, std::size_t most_plots,
                                  const ReplayComparison* replay) {
  const RunCharts charts(run, most_plots, replay);
  std::vector<Drawing> drawings{charts.measurements(), charts.controls(), charts.states(),
                                charts.distances(),    charts.costates(), charts.convergence()};
  std::erase_if(drawings, [](const Drawing& drawing) { return drawing.charts.empty(); });
  return drawings;
}

} // namespace ocbench
