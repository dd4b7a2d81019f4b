#include <fmt/format.h>

#include <ocbench/error.hpp>

#include "catalogue/catalogue.hpp"
#include "cli/command.hpp"
#include "cli/manual.hpp"
#include "registry.hpp"
#include "text/suggest.hpp"

namespace ocbench {
namespace {

/// The built-in names that an argument takes, going by its own name.
std::vector<std::string> names_for(const std::string& argument) {
  std::vector<std::string> names;
  if (argument == "PROBLEM" || argument == "NAME" || argument == "--problems") {
    for (const CatalogueEntry& entry : catalogue()) {
      names.push_back(entry.name);
    }
  }
  if (argument == "NAME" || argument == "--solver" || argument == "--solvers") {
    for (const auto& solver : built_in_solvers()) {
      names.push_back(solver->info().name);
    }
  }
  return names;
}

/// Notes what a command declares, where the parser would bind it.
class ArgumentList final : public Arguments {
public:
  void flag(const std::string& name, bool& /*value*/, const std::string& help) override {
    note(name, help, "");
  }
  void required(const std::string& name, std::string& /*value*/, const std::string& help) override {
    note(name, help, "TEXT").required = true;
  }
  void add(const std::string& name, std::string& /*value*/, const std::string& help) override {
    note(name, help, "TEXT");
  }
  void add(const std::string& name, std::optional<double>& /*value*/,
           const std::string& help) override {
    note(name, help, "NUMBER");
  }
  void add(const std::string& name, std::optional<int>& /*value*/,
           const std::string& help) override {
    note(name, help, "N");
  }
  void add(const std::string& name, std::vector<std::string>& /*values*/,
           const std::string& help) override {
    note(name, help, "TEXT").repeats = true;
  }

  std::vector<ArgumentDescription> arguments;

private:
  ArgumentDescription& note(const std::string& name, const std::string& help, const char* value) {
    arguments.push_back({.name = name, .help = help, .suggestions = names_for(name)});
    arguments.back().value = arguments.back().is_option() ? value : "";
    return arguments.back();
  }
};

class ManualCommand final : public Command {
public:
  void declare(Arguments& arguments) override {
    arguments.required("FORMAT", format_, "man for the man page, or bash or zsh for completion");
  }

  int run() override {
    std::vector<CommandDescription> descriptions;
    for (const CommandEntry& entry : commands()) {
      ArgumentList list;
      entry.make()->declare(list);
      descriptions.push_back({entry.name, entry.summary, list.arguments});
    }
    if (format_ != "man" && format_ != "bash" && format_ != "zsh") {
      throw InputError(fmt::format("the format is man, bash or zsh, not '{}'{}", format_,
                                   suggestion(format_, {"man", "bash", "zsh"})));
    }
    fmt::print("{}", format_ == "man"    ? man_page(descriptions)
                     : format_ == "bash" ? bash_completion(descriptions)
                                         : zsh_completion(descriptions));
    return exit_holds;
  }

private:
  std::string format_;
};

} // namespace

std::unique_ptr<Command> manual_command() { return std::make_unique<ManualCommand>(); }

} // namespace ocbench
