#include "cli/solver_description.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "cli/record_text.hpp"
#include "model/features.hpp"
#include "reformulation/compose.hpp"
#include "report/text_table.hpp"
#include "report/words.hpp"
#include "runner/traits.hpp"

namespace ocbench {
namespace {

using Names = std::vector<std::string>;

const char* type_of(const OptionSpec& spec) {
  constexpr const char* names[] = {"flag", "integer", "number", "text"};
  return names[spec.default_value.index()];
}

std::string allowed_values(const OptionSpec& spec) {
  if (std::holds_alternative<bool>(spec.default_value)) {
    return "true, false";
  }
  if (std::holds_alternative<std::string>(spec.default_value)) {
    return spec.choices.empty() ? "text" : join(spec.choices);
  }
  // An integer's upper end is mostly that of its type, which tells a reader nothing.
  const bool open_above = spec.most >= 2e9;
  if (spec.least == -infinity) {
    return open_above ? type_of(spec) : fmt::format("{} up to {:g}", type_of(spec), spec.most);
  }
  return open_above ? fmt::format("{} from {:g}", type_of(spec), spec.least)
                    : fmt::format("{} from {:g} to {:g}", type_of(spec), spec.least, spec.most);
}

std::string default_text(const OptionSpec& spec) {
  return to_text(spec.default_value) +
         (spec.published_value ? ", or " + to_text(*spec.published_value) + " as published" : "");
}

std::string takes_text(const SolverInfo& info) {
  const Names takes = traits_of(info.takes);
  if (takes.size() == std::size(feature_names)) {
    return "every problem";
  }
  return takes.empty() ? "no constraints and no parameters" : join(takes);
}

/// Texts in order of appearance, each with the solvers to which it applies.
struct Variants {
  std::vector<std::pair<std::string, Names>> groups;

  void add(const std::string& text, const std::string& solver) {
    const auto same = std::find_if(groups.begin(), groups.end(),
                                   [&](const auto& group) { return group.first == text; });
    (same == groups.end() ? groups.emplace_back(text, Names()) : *same).second.push_back(solver);
  }

  /// The solvers are named only where they differ.
  std::string text(std::size_t solvers) const {
    Names parts;
    for (const auto& [text, names] : groups) {
      parts.push_back(names.size() == solvers ? text : fmt::format("{} ({})", text, join(names)));
    }
    return join(parts, "; ");
  }
};

/// Whether the option is one of the shared reformulations', as they state it.
bool is_shared(const OptionSpec& spec, const SolverInfo& info) {
  const auto shared = reformulation_options(info);
  return std::any_of(shared.begin(), shared.end(), [&](const OptionSpec& other) {
    return other.name == spec.name && other.default_value == spec.default_value;
  });
}

TextTable options_table(const std::vector<const SolverEntry*>& family, bool shared) {
  std::vector<std::pair<OptionSpec, Variants>> options;
  for (const SolverEntry* entry : family) {
    for (const OptionSpec& spec : entry->option_specs()) {
      if (is_shared(spec, entry->info) != shared) {
        continue;
      }
      const auto same = std::find_if(options.begin(), options.end(), [&](const auto& option) {
        return option.first.name == spec.name && option.first.meaning == spec.meaning;
      });
      (same == options.end() ? options.emplace_back(spec, Variants()) : *same)
          .second.add(default_text(spec), entry->info.name);
    }
  }
  TextTable table{{"Option", "Default", "Values", "Meaning"}};
  for (const auto& [spec, defaults] : options) {
    table.rows.push_back(
        {spec.name, defaults.text(family.size()), allowed_values(spec), spec.meaning});
  }
  return table;
}

std::string family_section(const std::vector<const SolverEntry*>& family) {
  TextTable solvers{{"Solver", "Method"}};
  Variants papers;
  Variants takes;
  for (const SolverEntry* entry : family) {
    solvers.rows.push_back({entry->info.name, entry->info.summary});
    if (!entry->info.paper.empty()) {
      papers.add(entry->info.paper, entry->info.name);
    }
    takes.add(takes_text(entry->info), entry->info.name);
  }
  std::string text = fmt::format("\n## {}\n\n", family[0]->info.family);
  if (!papers.groups.empty()) {
    text += fmt::format("Source: {}.\n\n", papers.text(family.size()));
  }
  text += fmt::format("Takes without reformulation: {}.\n\n{}", takes.text(family.size()),
                      markdown(solvers));
  const TextTable options = options_table(family, false);
  return options.rows.empty() ? text : text + "\n" + markdown(options);
}

std::string shared_section(const std::vector<SolverEntry>& entries) {
  std::vector<const SolverEntry*> users;
  Names names;
  for (const SolverEntry& entry : entries) {
    if (!reformulation_options(entry.info).empty()) {
      users.push_back(&entry);
      names.push_back(entry.info.name);
    }
  }
  return fmt::format("\n## Options of the reformulations\n\nThese belong to {}.\n\n{}", join(names),
                     markdown(options_table(users, true)));
}

} // namespace

Json solver_json(const SolverEntry& entry) {
  std::vector<Json> options;
  for (const OptionSpec& spec : entry.option_specs()) {
    const auto json = [](const Value& value) {
      return std::visit([](const auto& held) { return Json(held); }, value);
    };
    options.push_back(
        Json::object({{"name", spec.name},
                      {"type", type_of(spec)},
                      {"default", json(spec.default_value)},
                      {"published", json(spec.published_value.value_or(spec.default_value))},
                      {"least", spec.least},
                      {"most", spec.most},
                      {"choices", Json::array(spec.choices)},
                      {"meaning", spec.meaning}}));
  }
  const SolverInfo& info = entry.info;
  return Json::object({{"name", info.name},
                       {"family", info.family},
                       {"summary", info.summary},
                       {"paper", info.paper},
                       {"takes", Json::array(traits_of(info.takes))},
                       {"options", Json::array(options)}});
}

std::string solver_text(const SolverEntry& entry) {
  const SolverInfo& info = entry.info;
  std::string text = labelled("solver", info.name) + labelled("method", info.summary) +
                     labelled("family", info.family) + labelled("paper", info.paper) +
                     labelled("takes directly", takes_text(info));
  const auto specs = entry.option_specs();
  if (!specs.empty()) {
    text += "\nOptions, for --set KEY=VALUE:\n";
  }
  for (const OptionSpec& spec : specs) {
    text += fmt::format("  {} = {}  ({})\n      {}\n", spec.name, default_text(spec),
                        allowed_values(spec), spec.meaning);
  }
  return text;
}

std::string solvers_page(const std::vector<SolverEntry>& entries) {
  std::string page =
      "# Solvers\n\n"
      "Choose a solver with `--solver NAME`, and change an option with `--set KEY=VALUE`. Shared\n"
      "reformulations carry a problem into the class that a method takes, unless "
      "`--no-reformulation`\n"
      "is given. `ocbench list solvers --markdown > docs/solvers.md` writes this page from what "
      "the\n"
      "solvers state about themselves, and a test checks that it is current.\n";
  Variants families;
  for (const SolverEntry& entry : entries) {
    families.add(entry.info.family, entry.info.name);
  }
  for (const auto& group : families.groups) {
    std::vector<const SolverEntry*> family;
    for (const std::string& name : group.second) {
      family.push_back(&find_entry(name, entries));
    }
    page += family_section(family);
  }
  return page + shared_section(entries);
}

} // namespace ocbench
