#include "report/findings.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "records/claim_json.hpp"
#include "records/papers.hpp"
#include "report/words.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

/// In order of first appearance. Claims for which `name_of` is empty are left out.
template <class Name>
std::vector<ClaimGroup> grouped(const std::vector<CheckedClaim>& claims, Name name_of) {
  std::vector<ClaimGroup> groups;
  std::map<std::string, std::size_t> positions;
  for (const CheckedClaim& checked : claims) {
    if (const std::string name = name_of(checked); !name.empty()) {
      const auto entry = positions.emplace(name, groups.size());
      if (entry.second) {
        groups.push_back({name});
      }
      groups[entry.first->second].claims.push_back(checked);
    }
  }
  return groups;
}

std::string quantity_words(const Claim& claim) {
  std::vector<std::string> details;
  for (const auto& [key, value] : claim.at) {
    const std::string detail = key + " " + to_text(value);
    if (claim.place.find(detail) == std::string::npos) {
      details.push_back(detail);
    }
  }
  return details.empty() ? claim.quantity : fmt::format("{} ({})", claim.quantity, join(details));
}

std::string stated(const Claim& claim, std::optional<double> number) {
  const char* sign = claim.comparison == Comparison::at_most    ? "≤ "
                     : claim.comparison == Comparison::at_least ? "≥ "
                                                                : "";
  return (number ? sign : "") + figure(number, 12);
}

/// Enough digits to see the tolerance at work.
std::string measured_words(const CheckedClaim& checked) {
  const double ratio = std::abs(checked.measured.value_or(0)) / checked.claim.tolerance;
  const double digits = std::isfinite(ratio) ? std::ceil(std::log10(ratio + 1)) + 1 : 7;
  return figure(checked.measured, static_cast<int>(std::clamp(digits, 4.0, 13.0)));
}

/// What a reader must know of a claim that passed, in a word or two. Empty if it is as printed.
std::string exception_name(const Claim& claim) {
  switch (claim.caveat) {
  case Caveat::scan_fault:
    return "Garbled in our scan";
  case Caveat::truncated:
    return "Truncated in print";
  case Caveat::bettered:
    return "Not reproduced, ours is better";
  case Caveat::none:
    break;
  }
  if (claim.finding == Finding::not_reproduced) {
    return claim.round_off ? "Not reproduced, at round-off level" : "Not reproduced";
  }
  return claim.finding == Finding::erratum ? "Erratum" : "";
}

std::string finding_words(const CheckedClaim& checked) {
  const Claim& claim = checked.claim;
  std::string words = lower_case(exception_name(claim));
  if (words.empty()) {
    words = claim.kind == ClaimKind::own ? "holds" : "reproduced";
  }
  if (claim.corrected) {
    words += ": should read " + stated(claim, claim.corrected);
  }
  if (checked.on_file) {
    words += " (slow, on file)";
  }
  return checked.passed ? words : "FAILED; expected: " + words;
}

/// What the measured value must keep to, if its check is to pass.
std::string allowance_words(const Claim& claim) {
  if (claim.finding != Finding::not_reproduced) {
    return "± " + figure(claim.tolerance, 2);
  }
  if (claim.at_least && claim.at_most) {
    return fmt::format("{} to {}", figure(claim.at_least), figure(claim.at_most));
  }
  return claim.at_least ? "≥ " + figure(claim.at_least) : "≤ " + figure(claim.at_most);
}

std::string figures_words(const CheckedClaim& checked) {
  const Claim& claim = checked.claim;
  const std::string quantity = quantity_words(claim);
  return fmt::format("{}{}: {}measured {}", claim.place,
                     claim.place.ends_with(quantity) ? "" : ", " + quantity,
                     claim.printed ? "printed " + stated(claim, claim.printed) + ", " : "",
                     measured_words(checked));
}

/// The reason, and under it a line for each of the first few claims.
std::string exception_text(const ClaimGroup& group) {
  const std::size_t shown =
      group.claims[0].passed ? std::min<std::size_t>(3, group.claims.size()) : group.claims.size();
  std::string text = "\n" + paragraph(group.name, 2);
  for (std::size_t i = 0; i < shown; ++i) {
    const CheckedClaim& checked = group.claims[i];
    const Claim& claim = checked.claim;
    std::string line = figures_words(checked);
    if (!checked.passed) {
      line += fmt::format(", allowed {} ({} on {}): {}", allowance_words(claim), claim.solver,
                          claim.problem, finding_words(checked));
    }
    text += paragraph(line, 6).replace(4, 1, "-");
  }
  if (shown < group.claims.size()) {
    text += fmt::format("    - and {} more\n", group.claims.size() - shown);
  }
  return text;
}

} // namespace

std::vector<ClaimGroup> by_paper(const std::vector<CheckedClaim>& claims) {
  return grouped(claims, [](const CheckedClaim& checked) { return checked.claim.paper; });
}

std::vector<ClaimGroup> by_table(const std::vector<CheckedClaim>& claims) {
  return grouped(claims, [](const CheckedClaim& checked) { return table_of(checked.claim.place); });
}

std::vector<ClaimGroup> exceptions(const std::vector<CheckedClaim>& claims) {
  auto groups = grouped(claims, [](const CheckedClaim& checked) -> std::string {
    const Claim& claim = checked.claim;
    if (!checked.passed) {
      return "FAILED: " +
             (checked.error.empty() ? "the measured value is not the expected one" : checked.error);
    }
    const std::string name = exception_name(claim);
    return name.empty() ? name : name + ": " + claim.reason;
  });
  std::stable_partition(groups.begin(), groups.end(),
                        [](const ClaimGroup& group) { return !group.claims[0].passed; });
  return groups;
}

std::string example_words(const ClaimGroup& group) {
  const std::size_t more = group.claims.size() - 1;
  return figures_words(group.claims[0]) + (more > 0 ? fmt::format("; and {} more", more) : "");
}

std::string citation_of(const std::string& paper) {
  const auto names = paper_names();
  return std::count(names.begin(), names.end(), paper) > 0 ? built_in_paper(paper).citation : paper;
}

TextTable counts_table(const std::string& heading, const std::vector<ClaimGroup>& groups) {
  TextTable table{
      {heading, "Reproduced", "Wrong", "Garbled", "Differs", "Repeats", "Own", "Failed"},
      "lrrrrrrr"};
  bool failures = false;
  for (const ClaimGroup& group : groups) {
    const ClaimCounts counts = count_claims(group.claims);
    failures = failures || counts.failed > 0;
    TextTable::Row& row = table.rows.emplace_back(1, group.name);
    for (const int count : {counts.reproduced, counts.wrong, counts.garbled, counts.not_reproduced,
                            counts.repeats, counts.own, counts.failed}) {
      row.push_back(count == 0 ? "." : std::to_string(count));
    }
  }
  if (!failures) {
    drop_last_column(table);
  }
  return table;
}

TextTable claims_table(const std::vector<CheckedClaim>& claims) {
  TextTable table{{"Place", "Problem", "Solver", "Quantity", "Kind", "Printed", "Measured",
                   "Allowed", "Finding"},
                  "lllllrrrl"};
  for (const CheckedClaim& checked : claims) {
    const Claim& claim = checked.claim;
    const std::string kind(claim.repeats ? "repeat" : to_text(claim.kind));
    table.rows.push_back({claim.place, claim.problem, claim.solver, quantity_words(claim),
                          checked.classified ? kind : "-", stated(claim, claim.printed),
                          measured_words(checked), allowance_words(claim), finding_words(checked)});
  }
  return table;
}

std::vector<std::string> unchecked_words(const std::vector<UncheckedCells>& unchecked,
                                         const std::string& paper) {
  std::vector<std::string> lines;
  for (const UncheckedCells& entry : unchecked) {
    if (entry.paper == paper) {
      lines.push_back(fmt::format("Not checked: {} ({}). {}", entry.place,
                                  counted(entry.cells, "cell"), entry.reason));
    }
  }
  return lines;
}

std::string findings_text(const Reproduction& reproduction, bool every_claim) {
  std::string text;
  std::vector<ClaimGroup> papers = by_paper(reproduction.claims);
  for (const UncheckedCells& entry : reproduction.unchecked) {
    const auto same = [&](const ClaimGroup& paper) { return paper.name == entry.paper; };
    if (std::none_of(papers.begin(), papers.end(), same)) {
      papers.push_back({entry.paper});
    }
  }
  for (const ClaimGroup& paper : papers) {
    text += paragraph(citation_of(paper.name));
    if (!paper.claims.empty()) {
      text += "\n" + aligned(every_claim ? claims_table(paper.claims)
                                         : counts_table("Place", by_table(paper.claims)),
                             2);
    }
    for (const ClaimGroup& group : exceptions(paper.claims)) {
      text += exception_text(group);
    }
    for (const std::string& line : unchecked_words(reproduction.unchecked, paper.name)) {
      text += "\n" + paragraph(line, 2);
    }
    text += '\n';
  }
  if (papers.size() > 1) {
    text += aligned(counts_table("Paper", papers)) + "\n";
  }
  if (papers.size() > 1 || !every_claim) {
    text += paragraph(counts_words) + "\n";
  }
  return text + paragraph(claims_tally(reproduction.claims));
}

} // namespace ocbench
