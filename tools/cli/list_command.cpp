#include <fmt/format.h>

#include "catalogue/catalogue.hpp"
#include "cli/problem_description.hpp"
#include "cli/record_text.hpp"
#include "cli/shared_arguments.hpp"
#include "cli/solver_description.hpp"
#include "report/text_table.hpp"
#include "report/words.hpp"
#include "runner/traits.hpp"
#include "text/suggest.hpp"

namespace ocbench {
namespace {

Json problems_json() {
  std::vector<Json> items;
  for (const CatalogueEntry& entry : catalogue()) {
    items.push_back(
        Json::object(ProblemFacts{load_problem(entry.name), entry.collection}.summary()));
  }
  return Json::tall_array(items);
}

TextTable problems_table() {
  TextTable table{{"Problem", "Collection", "States", "Controls", "Traits"}, "llrrl"};
  for (const CatalogueEntry& entry : catalogue()) {
    const Problem problem = load_problem(entry.name);
    table.rows.push_back({entry.name, entry.collection, std::to_string(problem.state_count()),
                          std::to_string(problem.controls.size() - problem.algebraics.size()),
                          join(traits_of(problem))});
  }
  return table;
}

Json solvers_json(const std::vector<SolverEntry>& entries) {
  std::vector<Json> items;
  items.reserve(entries.size());
  for (const SolverEntry& entry : entries) {
    items.push_back(solver_json(entry));
  }
  return Json::tall_array(items);
}

TextTable solvers_table(const std::vector<SolverEntry>& entries) {
  TextTable table{{"Solver", "Family", "Method"}};
  for (const SolverEntry& entry : entries) {
    table.rows.push_back({entry.info.name, entry.info.family, entry.info.summary});
  }
  return table;
}

class ListCommand final : public Command {
public:
  void declare(Arguments& arguments) override {
    arguments.add("WHAT", what_, "problems or solvers (default both)");
    others_.declare(arguments);
    arguments.flag("--markdown", markdown_, "Print Markdown, with the solvers' options");
    arguments.flag("--json", json_, "Print JSON");
  }

  int run() override {
    if (!what_.empty() && what_ != "problems" && what_ != "solvers") {
      throw InputError(fmt::format("`list` takes problems or solvers, not '{}'{}", what_,
                                   suggestion(what_, {"problems", "solvers"})));
    }
    if (json_ && markdown_) {
      throw InputError("choose one of --json and --markdown");
    }
    const std::vector<SolverEntry> entries = others_.entries();
    fmt::print("{}", json_ ? json(entries).text() + "\n" : text(entries));
    return exit_holds;
  }

private:
  Json json(const std::vector<SolverEntry>& entries) const {
    if (what_.empty()) {
      return Json::tall_object({{"problems", problems_json()}, {"solvers", solvers_json(entries)}});
    }
    return what_ == "problems" ? problems_json() : solvers_json(entries);
  }

  std::string text(const std::vector<SolverEntry>& entries) const {
    std::vector<std::string> parts;
    if (what_ != "solvers") {
      parts.push_back(markdown_ ? markdown(problems_table()) : aligned(problems_table()));
    }
    if (what_ != "problems") {
      parts.push_back(markdown_ ? solvers_page(entries) : aligned(solvers_table(entries)));
    }
    return join(parts, "\n");
  }

  std::string what_;
  SolverEntryArguments others_;
  bool markdown_ = false;
  bool json_ = false;
};

} // namespace

std::unique_ptr<Command> list_command() { return std::make_unique<ListCommand>(); }

} // namespace ocbench
