#pragma once

#include <string>
#include <vector>

namespace ocbench {

/// One argument of a command, as the command declares it.
struct ArgumentDescription {
  std::string name;
  std::string help;
  std::string value; ///< what follows an option, such as NUMBER; empty for a flag or a positional
  bool required = false;
  bool repeats = false;
  /// Words to offer beside the names of files.
  std::vector<std::string> suggestions;

  bool is_option() const { return name.starts_with("--"); }
};

struct CommandDescription {
  std::string name;
  std::string summary;
  std::vector<ArgumentDescription> arguments;
};

std::string man_page(const std::vector<CommandDescription>& commands);
std::string bash_completion(const std::vector<CommandDescription>& commands);
std::string zsh_completion(const std::vector<CommandDescription>& commands);

} // namespace ocbench
