#include <algorithm>

#include <unistd.h>

#include <fmt/format.h>

#include "catalogue/catalogue.hpp"
#include "cli/problem_description.hpp"
#include "cli/shared_arguments.hpp"
#include "cli/solver_description.hpp"
#include "files/problem_text.hpp"
#include "runner/selection.hpp"
#include "text/suggest.hpp"

namespace ocbench {
namespace {

class ShowCommand final : public Command {
public:
  void declare(Arguments& arguments) override {
    arguments.required("NAME", name_, "A solver, a catalogue problem, or the path of a TOML file");
    others_.declare(arguments);
    arguments.flag("--toml", toml_,
                   "Print a problem file that needs no other, to start your own from");
    arguments.flag("--json", json_, "Print the description as JSON");
  }

  int run() override {
    const std::vector<SolverEntry> entries = others_.entries();
    std::vector<std::string> known = names_of(entries);
    const bool is_solver = std::find(known.begin(), known.end(), name_) != known.end();
    const CatalogueEntry* listed = nullptr;
    for (const CatalogueEntry& entry : catalogue()) {
      known.push_back(entry.name);
      listed = entry.name == name_ ? &entry : listed;
    }
    if (!is_solver && listed == nullptr && !may_be_a_problem()) {
      throw InputError(fmt::format("there is no solver, problem or file '{}'{}", name_,
                                   suggestion(name_, known)));
    }
    if (toml_) {
      if (is_solver || json_) {
        throw InputError("--toml goes with a problem, and not with --json");
      }
      fmt::print("{}",
                 listed != nullptr ? problem_text(*listed) : problem_text(open_problem(name_)));
    } else if (is_solver) {
      const SolverEntry& entry = find_entry(name_, entries);
      fmt::print("{}", json_ ? solver_json(entry).text() + "\n" : solver_text(entry));
    } else {
      const ProblemFacts facts{open_problem(name_), listed != nullptr ? listed->collection : ""};
      fmt::print("{}", json_ ? facts.json().text() + "\n" : facts.text());
    }
    return exit_holds;
  }

private:
  bool may_be_a_problem() const {
    return name_.find_first_of("./") != std::string::npos || access(name_.c_str(), F_OK) == 0 ||
           built_in_optima().contains(name_);
  }

  std::string name_;
  SolverEntryArguments others_;
  bool toml_ = false;
  bool json_ = false;
};

} // namespace

std::unique_ptr<Command> show_command() { return std::make_unique<ShowCommand>(); }

} // namespace ocbench
