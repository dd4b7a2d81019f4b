#include "runner/journal.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>

#include <fcntl.h>
#include <unistd.h>

#include <fmt/format.h>

#include "comparison/settings.hpp"
#include "platform/system.hpp"

namespace ocbench {
namespace {

std::string header_line(const Results& plan) {
  std::string line = to_json(plan);
  std::erase(line, '\n');
  return line + "\n";
}

/// A selection may grow, but not under --shard, whose split depends on it.
std::optional<std::string> difference(const Results& earlier, const Results& plan) {
  const Shard was = earlier.shard.value_or(Shard());
  const Shard is = plan.shard.value_or(Shard());
  if (was.index != is.index || was.count != is.count) {
    return fmt::format("--shard {}/{} and {}/{}", was.index, was.count, is.index, is.count);
  }
  if (is.count > 1 && (earlier.settings.problems != plan.settings.problems ||
                       earlier.settings.solvers != plan.settings.solvers)) {
    return "the problems or solvers that the shards divide";
  }
  return settings_difference(earlier.settings, plan.settings);
}

void check_fit(const Results& earlier, const std::vector<TimedRecord>& records, const Results& plan,
               const std::string& path) {
  const char* remedy = "repeat its settings, or leave out --resume to start again";
  if (const auto change = difference(earlier, plan)) {
    throw InputError(
        fmt::format("cannot resume: {} and this run differ ({}); {}", path, *change, remedy));
  }
  const auto has = [](const std::vector<std::string>& names, const std::string& name) {
    return std::find(names.begin(), names.end(), name) != names.end();
  };
  for (const TimedRecord& timed : records) {
    const Record& record = timed.record;
    if (!has(plan.settings.problems, record.problem) ||
        !has(plan.settings.solvers, record.solver)) {
      throw InputError(fmt::format("cannot resume: {} has {} on {}, which this run would lose; {}",
                                   path, record.solver, record.problem, remedy));
    }
  }
}

void take_over_papers(const Results& earlier, Results& plan) {
  plan.claims = earlier.claims;
  plan.unchecked = earlier.unchecked;
  plan.figures = earlier.figures;
}

} // namespace

Journal::Journal(const std::string& results_path)
    : results_path_(results_path), path_(results_path + ".partial"),
      file_(open(path_.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
  if (!file_) {
    fail();
  }
  // Children do not inherit this kind of lock, so it is free as soon as a run is killed. A file
  // system without locks gives another error, and is used without.
  if (lockf(file_.number(), F_TLOCK, 0) != 0 && (errno == EACCES || errno == EAGAIN)) {
    throw InputError(fmt::format("another run is writing {}; choose another --out", results_path));
  }
}

Journal::~Journal() {
  if (file_ && lseek(file_.number(), 0, SEEK_END) == 0) {
    remove();
  }
}

void Journal::start(const Results& plan) {
  keep_only(0);
  append(header_line(plan));
}

std::vector<TimedRecord> Journal::resume(Results& plan) {
  const std::string text = file_.read_all();
  std::size_t end = text.find('\n');
  if (end == std::string::npos) {
    return resume_from_results(plan);
  }
  const Results earlier = parse_results(text.substr(0, end), path_);
  std::vector<TimedRecord> records;
  for (std::size_t next = 0; (next = text.find('\n', end + 1)) != std::string::npos; end = next) {
    records.push_back(parse_timed_record(text.substr(end + 1, next - end - 1),
                                         fmt::format("{}, record {}", path_, records.size() + 1)));
  }
  check_fit(earlier, records, plan, path_);
  take_over_papers(earlier, plan);
  keep_only(end + 1);
  return records;
}

std::vector<TimedRecord> Journal::resume_from_results(Results& plan) {
  std::vector<TimedRecord> records;
  std::string lines;
  if (access(results_path_.c_str(), F_OK) == 0) {
    const Results earlier = read_results(results_path_);
    for (const Record& record : earlier.runs) {
      records.push_back({record, earlier.yardstick_seconds});
      lines += to_json(records.back()) + "\n";
    }
    check_fit(earlier, records, plan, results_path_);
    take_over_papers(earlier, plan);
  }
  keep_only(0);
  append(header_line(plan) + lines);
  return records;
}

void Journal::add(const TimedRecord& record) { append(to_json(record) + "\n"); }

void Journal::remove() {
  unlink(path_.c_str());
  file_.close();
}

void Journal::keep_only(std::size_t bytes) {
  if (ftruncate(file_.number(), static_cast<off_t>(bytes)) != 0) {
    fail();
  }
}

void Journal::append(const std::string& lines) {
  if (!file_.write(lines) || !platform::sync_file(file_.number())) {
    fail();
  }
}

void Journal::fail() const {
  throw InputError(fmt::format("cannot write {}: {}", path_, std::strerror(errno)));
}

} // namespace ocbench
