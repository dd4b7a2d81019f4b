#pragma once

#include <string>
#include <vector>

#include "records/results.hpp"
#include "runner/descriptor.hpp"
#include "runner/pair.hpp"

namespace ocbench {

/// The records of a run that is under way, in OUT.partial beside its results file: a line with the
/// settings, and then a line for each record, which reaches the disk as it is added. A line that a
/// kill cut short is dropped. Everything here throws InputError.
class Journal {
public:
  /// Takes the file for this run alone, and changes nothing in it yet.
  explicit Journal(const std::string& results_path);
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal();

  /// Discards an earlier run's records. `plan` has the settings and no runs.
  void start(const Results& plan);
  /// Keeps them, or else those of a finished results file, and returns them. Refuses records that
  /// were made under other settings or that the plan has no place for. The plan takes over any
  /// claims that were checked.
  std::vector<TimedRecord> resume(Results& plan);

  void add(const TimedRecord& record);
  /// Once the results file is written.
  void remove();

private:
  std::vector<TimedRecord> resume_from_results(Results& plan);
  void keep_only(std::size_t bytes);
  void append(const std::string& lines);
  [[noreturn]] void fail() const;

  std::string results_path_;
  std::string path_;
  Descriptor file_;
};

} // namespace ocbench
