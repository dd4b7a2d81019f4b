#include "runner/external.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

#include <unistd.h>

#include <fmt/format.h>

#include "model/features.hpp"
#include "model/normal_form.hpp"
#include "records/record_json.hpp"
#include "runner/claim_search.hpp"
#include "runner/descriptor.hpp"
#include "runner/problem_json.hpp"
#include "runner/subprocess.hpp"
#include "text/files.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

std::string request_text(const Problem& problem, const SolveSettings& settings) {
  Json::Members members = {{"tol", settings.tolerance},
                           {"steps", settings.steps},
                           {"time_limit", settings.time_limit},
                           {"problem", Json::object(problem_members(problem))}};
  if (!is_plain(problem) || contents_of(problem, true) != 0) {
    members.emplace_back("normal_form", normal_form_json(problem));
  }
  return Json::tall_object(members).text() + "\n";
}

std::string last_line(const std::string& text) {
  const auto end = text.find_last_not_of(" \t\r\n");
  if (end == std::string::npos) {
    return {};
  }
  const auto start = text.find_first_not_of(" \t", text.find_last_of("\r\n", end) + 1);
  return text.substr(start, end + 1 - start);
}

std::string quotable(const std::string& text) { return excerpt(decode_text(text), 400); }

/// Python, Julia and printf write NaN, Infinity, inf or -nan for a number that is not finite,
/// although JSON has no such words. Outside quotes, each becomes null.
std::string with_nulls(const std::string& line) {
  constexpr std::string_view separators = "\"{}[]:, \t\r\n";
  std::string json;
  bool quoted = false;
  for (std::size_t at = 0; at < line.size();) {
    std::size_t length = line[at] == '\\' ? 2 : 1;
    quoted = quoted != (line[at] == '"');
    if (!quoted && separators.find(line[at]) == std::string_view::npos) {
      length = std::min(line.find_first_of(separators, at), line.size()) - at;
    }
    const std::string word = line.substr(at, length);
    const std::string bare = lower_case(word.substr(word.starts_with('-') ? 1 : 0));
    json += bare == "nan" || bare == "inf" || bare == "infinity" ? "null" : word;
    at += length;
  }
  return json;
}

JsonReader parse_claims(const FoundClaim& found) {
  return JsonReader::parse(with_nulls(found.object), "its claim");
}

/// Standard error is where logs go, so a claim there counts only if it admits a failure.
bool admits_failure(const FoundClaim& found) {
  try {
    return found.has_status && read_status(parse_claims(found)["status"]) != Status::converged;
  } catch (const InputError&) {
    return false;
  }
}

/// Throws InputError for a member that makes no sense.
void read_claims(const JsonReader& claims, Attempt& attempt) {
  Solution& solution = attempt.solution;
  if (!claims["status"].is_null()) {
    solution.status = read_status(claims["status"]);
  }
  solution.message = quotable(claims["message"].text_or(""));
  solution.claimed_cost = claims["claimed_cost"].optional_number();
  attempt.iterations = claims["iterations"].optional_count();
  const auto seconds = claims["seconds"].optional_number();
  if (seconds.value_or(0) < 0) {
    claims["seconds"].fail("cannot be negative");
  }
  attempt.claimed_seconds = seconds;
}

void read_answer(const Problem& problem, const std::string& path, Solution& solution) {
  if (access(path.c_str(), F_OK) != 0) {
    return;
  }
  try {
    solution.trajectory = read_trajectory(problem, path);
  } catch (const InputError& error) {
    // The folder's name is random, and two runs of one solver should leave the same record.
    std::string cause = error.what();
    if (const auto at = cause.find(path); at != std::string::npos) {
      cause.erase(at, path.rfind('/') + 1);
    }
    throw InputError(cause);
  }
  solution.steps = interval_count(solution.trajectory);
}

} // namespace

Attempt attempt_external(const Problem& problem, const std::vector<std::string>& command,
                         const SolveSettings& settings, const std::string& folder) {
  const std::string request = folder + "/request.json";
  const std::string answer = folder + "/trajectory.csv";
  write_text_file(request, request_text(problem, settings));
  std::remove(answer.c_str());
  std::vector<std::string> words = command;
  words.insert(words.end(), {request, answer});

  std::array<ClaimSearch, 2> searches;
  Attempt attempt{.from_file = true};
  const double start = steady_seconds();
  const ProgramRun run = run_program(words, [&](std::string_view block, bool is_error) {
    searches[is_error ? 1 : 0].add(block);
    // Under `run`, this process's standard error leads nowhere.
    std::fwrite(block.data(), 1, block.size(), stderr);
  });
  attempt.seconds = steady_seconds() - start;

  Solution& solution = attempt.solution;
  if (run.wait_status != 0) {
    const std::string said = last_line(run.errors.empty() ? run.output : run.errors);
    solution.end(Status::crashed, fmt::format("the program {}{}{}", describe_exit(run.wait_status),
                                              said.empty() ? "" : ": ", quotable(said)));
    return attempt;
  }
  solution.status = Status::converged;
  try {
    const FoundClaim in_output = searches[0].finish();
    const FoundClaim in_errors = searches[1].finish();
    const FoundClaim& found =
        !in_output.has_status && admits_failure(in_errors) ? in_errors : in_output;
    if (!found.object.empty()) {
      read_claims(parse_claims(found), attempt);
    }
    if (solution.converged() && !found.unreadable.empty()) {
      throw InputError("its claim is not JSON: " + found.unreadable);
    }
    read_answer(problem, answer, solution);
  } catch (const InputError& error) {
    // A solver that admits failure may well leave NaNs behind, and its own reason stands.
    if (solution.converged()) {
      solution.end(Status::crashed,
                   "the program's answer cannot be read: " + quotable(error.what()));
    } else {
      solution.message += fmt::format("{}its answer cannot be read: {}",
                                      solution.message.empty() ? "" : "; ", quotable(error.what()));
    }
  }
  return attempt;
}

} // namespace ocbench
