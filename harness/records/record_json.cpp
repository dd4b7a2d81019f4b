#include "records/record_json.hpp"

#include <cmath>

#include <fmt/format.h>

#include "records/results.hpp"

namespace ocbench {
namespace {

Json column_json(const Matrix& matrix, int column) {
  if (column >= matrix.columns() || matrix.empty()) {
    return {};
  }
  Vector values(matrix.rows());
  for (int row = 0; row < matrix.rows(); ++row) {
    values[row] = matrix[row][column];
  }
  return Json::array(values);
}

Json variables_json(const std::vector<Column>& columns, const Matrix& values,
                    const Matrix& costates) {
  std::vector<Json> variables;
  for (const Column& column : columns) {
    const int index = static_cast<int>(variables.size());
    Json::Members members{{"name", column.name},
                          {"lower", column.lower},
                          {"upper", column.upper},
                          {"values", column_json(values, index)}};
    if (!costates.empty()) {
      members.emplace_back("costate", column_json(costates, index));
    }
    variables.push_back(Json::object(members));
  }
  return Json::array(variables);
}

Json trajectory_json(const Record& record) {
  const Trajectory& path = record.trajectory;
  if (path.empty()) {
    return {};
  }
  Json::Members members{{"t", Json::array(path.times)},
                        {"states", variables_json(record.states, path.states, path.costates)},
                        {"controls", variables_json(record.controls, path.controls, {})}};
  if (!record.phase_boundaries.empty()) {
    members.emplace_back("phase_boundaries", Json::array(record.phase_boundaries));
  }
  std::vector<Json> quantities;
  quantities.reserve(record.readings.size());
  for (const Readings& readings : record.readings) {
    quantities.push_back(Json::object({{"name", readings.name},
                                       {"t", Json::array(readings.times)},
                                       {"values", Json::array(readings.values)},
                                       {"model", Json::array(readings.model)}}));
  }
  if (!quantities.empty()) {
    members.emplace_back("readings", Json::array(quantities));
  }
  return Json::object(members);
}

Json history_json(const std::vector<Iterate>& history) {
  std::vector<Json> iterates;
  iterates.reserve(history.size());
  for (const Iterate& iterate : history) {
    iterates.push_back(Json::object({{"iteration", iterate.iteration},
                                     {"cost", iterate.cost},
                                     {"constraint_error", iterate.constraint_error},
                                     {"seconds", iterate.seconds}}));
  }
  return Json::array(iterates);
}

/// An enumeration from its name, given its last value.
template <class Enum>
Enum read_name(const JsonReader& json, Enum last) {
  std::vector<std::string> names;
  for (int value = 0; value <= static_cast<int>(last); ++value) {
    names.emplace_back(to_text(static_cast<Enum>(value)));
  }
  return static_cast<Enum>(json.choice(names));
}

std::optional<double> read_size(const JsonReader& json) {
  const auto size = json.optional_number();
  if (size.value_or(0) < 0) {
    json.fail("cannot be negative");
  }
  return size;
}

Judgement read_judgement(const JsonReader& json) {
  return {.verdict = read_name(json["verdict"], Verdict::none),
          .cost = json["cost"].optional_number(),
          .constraint_error = read_size(json["constraint_error"]),
          .worst_constraint = json["worst_constraint"].text_or(""),
          .worst_time = json["worst_time"].optional_number(),
          .replay_pieces = json["replay_pieces"].optional_int().value_or(1),
          .note = json["referee_note"].text_or(""),
          .reference_cost = json["reference_cost"].optional_number(),
          .cost_error = read_size(json["cost_error"]),
          .local_optimum = json["local_optimum"].optional_number(),
          .worst_miss = read_size(json["worst_miss"]),
          .worst_reached = json["worst_reached"].optional_number(),
          .worst_wanted = json["worst_wanted"].optional_number()};
}

OptimalityFindings read_optimality(const JsonReader& json) {
  return {.optimality = json["optimality"].is_null()
                            ? std::nullopt
                            : std::optional(read_name(json["optimality"], Optimality::unknown)),
          .cost_bound = json["cost_bound"].optional_number(),
          .gap = read_size(json["optimality_gap"]),
          .better_cost = json["better_cost"].optional_number(),
          .costate_error = read_size(json["costate_error"]),
          .note = json["optimality_note"].text_or("")};
}

std::vector<Column> read_columns(const std::vector<JsonReader>& variables) {
  std::vector<Column> columns;
  columns.reserve(variables.size());
  for (const JsonReader& variable : variables) {
    columns.push_back({variable["name"].text(),
                       variable["lower"].optional_number().value_or(-infinity),
                       variable["upper"].optional_number().value_or(infinity)});
  }
  return columns;
}

/// The member `key` of each variable, side by side. Empty if the first has none.
Matrix read_matrix(const std::vector<JsonReader>& variables, const std::string& key, int rows) {
  if (!variables.empty() && variables[0][key].is_null()) {
    return {};
  }
  std::vector<Vector> columns;
  for (const JsonReader& variable : variables) {
    columns.push_back(variable[key].numbers());
    if (std::ssize(columns.back()) != rows) {
      variable[key].fail(fmt::format("has {} values for {} times", columns.back().size(), rows));
    }
  }
  Matrix matrix(rows, static_cast<int>(columns.size()));
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < matrix.columns(); ++column) {
      matrix[row][column] = columns[column][row];
    }
  }
  return matrix;
}

void read_plots(const JsonReader& json, Record& record) {
  for (const JsonReader& iterate : json["history"].items()) {
    const auto number = [&](const char* key) {
      return iterate[key].optional_number().value_or(std::nan(""));
    };
    record.history.push_back({iterate["iteration"].optional_count().value_or(0), number("cost"),
                              number("constraint_error"), number("seconds")});
  }
  Trajectory& path = record.trajectory;
  path.times = json["trajectory"]["t"].numbers();
  if (path.empty()) {
    return;
  }
  const auto states = json["trajectory"]["states"].items();
  const auto controls = json["trajectory"]["controls"].items();
  record.states = read_columns(states);
  record.controls = read_columns(controls);
  path.states = read_matrix(states, "values", path.rows());
  path.costates = read_matrix(states, "costate", path.rows());
  path.controls = read_matrix(controls, "values", path.rows());
  record.phase_boundaries = json["trajectory"]["phase_boundaries"].numbers();
  for (const JsonReader& item : json["trajectory"]["readings"].items()) {
    const Readings& readings =
        record.readings.emplace_back(Readings{item["name"].text(), item["t"].numbers(),
                                              item["values"].numbers(), item["model"].numbers()});
    if (readings.values.size() != readings.times.size() ||
        readings.model.size() != path.times.size()) {
      item.fail("needs a value for each of its times, and a `model` for each of the trajectory's");
    }
  }
  for (const auto& parameter : record.parameters) {
    path.parameters.push_back(parameter.second);
  }
}

} // namespace

Json record_json(const Record& record, bool plots) {
  const Judgement& judgement = record.judgement;
  Json::Members members;
  const auto add = [&](const char* key, Json value) {
    members.emplace_back(key, std::move(value));
  };
  add("problem", record.problem);
  add("solver", record.solver);
  add("status", to_text(record.status));
  add("verdict", to_text(judgement.verdict));
  add("false_success", record.false_success());
  add("message", record.message);
  add("cost", judgement.cost);
  add("claimed_cost", record.claimed_cost);
  add("reference_cost", judgement.reference_cost);
  add("cost_error", judgement.cost_error);
  add("local_optimum", judgement.local_optimum);
  add("constraint_error", judgement.constraint_error);
  add("worst_constraint", judgement.worst_constraint);
  add("worst_time", judgement.worst_time);
  add("worst_miss", judgement.worst_miss);
  add("worst_reached", judgement.worst_reached);
  add("worst_wanted", judgement.worst_wanted);
  add("replay_pieces", judgement.replay_pieces);
  add("referee_note", judgement.note);
  const OptimalityFindings& findings = record.optimality;
  add("optimality", findings.optimality ? Json(to_text(*findings.optimality)) : Json());
  add("cost_bound", findings.cost_bound);
  add("optimality_gap", findings.gap);
  add("better_cost", findings.better_cost);
  add("costate_error", findings.costate_error);
  add("optimality_note", findings.note);
  add("optima_found", Json::array(record.optima_found));
  add("parameters", Json::object({record.parameters.begin(), record.parameters.end()}));
  add("steps", record.steps);
  add("iterations", record.iterations);
  add("evaluations", record.evaluations);
  add("seconds", record.seconds);
  add("cpu_seconds", record.cpu_seconds);
  add("cpu_spread", record.cpu_spread);
  add("prepare_seconds", record.prepare_seconds);
  add("claimed_seconds", record.claimed_seconds);
  add("tol", record.tolerance);
  add("fixed_mesh", record.fixed_mesh);
  add("family", record.family);
  add("traits", Json::array(record.traits));
  add("reformulations", Json::array(record.reformulations));
  add("extensions", record.extensions_known ? Json::array(record.extensions) : Json());
  add("details", record.details);
  add("options", record.options);
  if (plots) {
    add("history", history_json(record.history));
    add("trajectory", trajectory_json(record));
  }
  return Json::object(members);
}

Status read_status(const JsonReader& json) { return read_name(json, Status::crashed); }

Record read_record(const JsonReader& json) {
  Record record;
  record.problem = json["problem"].text();
  record.solver = json["solver"].text();
  record.status = read_status(json["status"]);
  record.message = json["message"].text_or("");
  record.judgement = read_judgement(json);
  record.optimality = read_optimality(json);
  record.optima_found = json["optima_found"].numbers();
  record.claimed_cost = json["claimed_cost"].optional_number();
  const JsonReader parameters = json["parameters"];
  for (const std::string& name : parameters.keys()) {
    record.parameters.emplace_back(name, parameters[name].optional_number().value_or(std::nan("")));
  }
  record.steps = json["steps"].optional_count();
  record.iterations = json["iterations"].optional_count();
  record.evaluations = json["evaluations"].optional_count();
  record.seconds = read_size(json["seconds"]);
  record.cpu_seconds = read_size(json["cpu_seconds"]);
  record.cpu_spread = read_size(json["cpu_spread"]);
  record.prepare_seconds = json["prepare_seconds"].optional_number();
  record.claimed_seconds = json["claimed_seconds"].optional_number();
  record.tolerance = read_size(json["tol"]).value_or(0);
  record.fixed_mesh = json["fixed_mesh"].flag_or(false);
  record.family = json["family"].text_or("");
  record.traits = json["traits"].texts();
  record.reformulations = json["reformulations"].texts();
  record.extensions = json["extensions"].texts();
  record.extensions_known = !json["extensions"].is_null();
  record.details = json["details"].values();
  record.options = json["options"].values();
  read_plots(json, record);
  return record;
}

std::string to_json(const Record& record) { return record_json(record, true).text(); }

Record parse_record(const std::string& text) {
  return read_record(JsonReader::parse(text, "record"));
}

} // namespace ocbench
