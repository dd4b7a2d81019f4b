#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ocbench {

inline constexpr int exit_holds = 0;
inline constexpr int exit_does_not_hold = 1;
inline constexpr int exit_bad_input = 2;

/// Where a command states its arguments. A name that starts with "--" is an option, and any other
/// is positional. This keeps CLI11, which is slow to compile, to one source file.
class Arguments {
public:
  virtual ~Arguments() = default;

  virtual void flag(const std::string& name, bool& value, const std::string& help) = 0;
  virtual void required(const std::string& name, std::string& value, const std::string& help) = 0;
  virtual void add(const std::string& name, std::string& value, const std::string& help) = 0;
  virtual void add(const std::string& name, std::optional<double>& value,
                   const std::string& help) = 0;
  virtual void add(const std::string& name, std::optional<int>& value, const std::string& help) = 0;
  /// An option that may be repeated, or all remaining positional arguments.
  virtual void add(const std::string& name, std::vector<std::string>& values,
                   const std::string& help) = 0;
};

class Command {
public:
  virtual ~Command() = default;

  virtual void declare(Arguments& arguments) = 0;
  /// Returns the exit status. Throws InputError for bad usage or input.
  virtual int run() = 0;
};

std::unique_ptr<Command> list_command();
std::unique_ptr<Command> show_command();
std::unique_ptr<Command> solve_command();
std::unique_ptr<Command> verify_command();
std::unique_ptr<Command> run_command();
std::unique_ptr<Command> reproduce_command();
std::unique_ptr<Command> compare_command();
std::unique_ptr<Command> merge_command();
std::unique_ptr<Command> report_command();
std::unique_ptr<Command> manual_command();

struct CommandEntry {
  const char* name;
  const char* summary;
  std::unique_ptr<Command> (*make)();
};

/// Every command, in the order of the help text.
const std::vector<CommandEntry>& commands();

} // namespace ocbench
