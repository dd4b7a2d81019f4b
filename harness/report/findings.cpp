#include "report/findings.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

#include "records/claim_json.hpp"
#include "records/papers.hpp"
#include "report/words.hpp"
#include "reproduction/reproduce.hpp"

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

/// Passed claims by their Finding, and then the failed ones.
std::array<std::size_t, 4> count_findings(const std::vector<CheckedClaim>& claims) {
  std::array<std::size_t, 4> counts{};
  for (const CheckedClaim& checked : claims) {
    ++counts[checked.passed ? static_cast<int>(checked.claim.finding) : 3];
  }
  return counts;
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

std::string finding_words(const CheckedClaim& checked) {
  const Claim& claim = checked.claim;
  std::string words(to_text(claim.finding));
  if (claim.finding == Finding::erratum) {
    words += ": " + stated(claim, claim.corrected);
  } else if (claim.at_least && claim.at_most) {
    words += fmt::format(": {} to {}", figure(claim.at_least), figure(claim.at_most));
  } else if (claim.at_least || claim.at_most) {
    words += claim.at_least ? ": ≥ " + figure(claim.at_least) : ": ≤ " + figure(claim.at_most);
  }
  if (checked.passed) {
    return words;
  }
  return claim.finding == Finding::reproduced ? "FAILED" : "FAILED as " + words;
}

TextTable tables_table(const std::vector<CheckedClaim>& claims) {
  TextTable table{{"Place", "Reproduced", "Errata", "Not reproduced", "Failed"}, "lrrrr"};
  for (const ClaimGroup& group :
       grouped(claims, [](const CheckedClaim& checked) { return table_of(checked.claim); })) {
    TextTable::Row& row = table.rows.emplace_back(1, group.name);
    for (const std::size_t count : count_findings(group.claims)) {
      row.push_back(count == 0 ? "." : std::to_string(count));
    }
  }
  return table;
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
      line += fmt::format(", tolerance {} ({} on {}): {}", figure(claim.tolerance), claim.solver,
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

std::vector<ClaimGroup> exceptions(const std::vector<CheckedClaim>& claims) {
  auto groups = grouped(claims, [](const CheckedClaim& checked) -> std::string {
    const Claim& claim = checked.claim;
    if (!checked.passed) {
      return "FAILED: " +
             (checked.error.empty() ? "the measured value is not the expected one" : checked.error);
    }
    if (claim.finding == Finding::reproduced) {
      return {};
    }
    return (claim.finding == Finding::erratum ? "Erratum: " : "Not reproduced: ") + claim.reason;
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

std::string claims_tally(const std::vector<CheckedClaim>& claims) {
  const auto counts = count_findings(claims);
  std::vector<std::string> parts{fmt::format("{} reproduced", counts[0])};
  if (counts[1] > 0) {
    parts.push_back(counted(counts[1], "erratum", "errata"));
  }
  if (counts[2] > 0) {
    parts.push_back(fmt::format("{} not reproduced", counts[2]));
  }
  parts.push_back(counts[3] > 0 ? fmt::format("{} FAILED", counts[3]) : "none failed");
  return fmt::format("{}: {}.", counted(claims.size(), "claim"), join(parts));
}

TextTable claims_table(const std::vector<CheckedClaim>& claims) {
  TextTable table{
      {"Place", "Problem", "Solver", "Quantity", "Printed", "Measured", "Within", "Finding"},
      "llllrrrl"};
  for (const CheckedClaim& checked : claims) {
    const Claim& claim = checked.claim;
    table.rows.push_back(
        {claim.place, claim.problem, claim.solver, quantity_words(claim),
         stated(claim, claim.printed), measured_words(checked),
         claim.finding == Finding::not_reproduced ? "-" : figure(claim.tolerance, 2),
         finding_words(checked)});
  }
  return table;
}

std::string findings_text(const std::vector<CheckedClaim>& claims, bool every_claim) {
  std::string text;
  TextTable totals;
  for (const ClaimGroup& paper : by_paper(claims)) {
    text += paragraph(citation_of(paper.name)) + "\n";
    text += aligned(every_claim ? claims_table(paper.claims) : tables_table(paper.claims), 2);
    for (const ClaimGroup& group : exceptions(paper.claims)) {
      text += exception_text(group);
    }
    text += '\n';
    totals.rows.push_back({paper.name, claims_tally(paper.claims)});
  }
  if (totals.rows.size() != 1) {
    totals.rows.push_back({"all", claims_tally(claims)});
  }
  return text + aligned(totals);
}

} // namespace ocbench
