#include "records/papers.hpp"

#include <cmath>
#include <set>
#include <tuple>

#include "records/claim_json.hpp"

namespace ocbench {
namespace {

void require(bool holds, const JsonReader& json, const char* otherwise) {
  if (!holds) {
    json.fail(otherwise);
  }
}

/// Refuses a claim that would pass whatever is measured, or whose finding is not explained.
void check_finding(const Claim& claim, const JsonReader& json) {
  const bool reproduced = claim.finding == Finding::reproduced;
  const bool corrects = claim.finding == Finding::erratum || claim.caveat == Caveat::scan_fault;
  require(!reproduced || claim.printed, json, "a reproduced claim needs its `printed` number");
  require(!corrects || claim.corrected, json,
          "an erratum or a scan fault needs its `corrected` number");
  require(corrects || !claim.corrected, json, "only an erratum or a scan fault is `corrected`");
  require(claim.finding != Finding::not_reproduced || claim.at_least || claim.at_most, json,
          "a claim that is not reproduced needs a range for our value: `at_least` or `at_most`");
  require((reproduced && claim.caveat == Caveat::none) || !claim.reason.empty(), json,
          "this finding needs a `reason`");
  require(claim.caveat != Caveat::bettered || claim.finding == Finding::not_reproduced, json,
          "a cost that we better is `not-reproduced`");
  require(claim.caveat == Caveat::none || claim.caveat == Caveat::bettered || reproduced, json,
          "a scan fault or a truncated value is no error of the authors; remove its `finding`");
}

void check_round_off(const Claim& claim, double level, const JsonReader& json) {
  require(json["tolerance"].is_null() && claim.finding != Finding::not_reproduced, json,
          "`round_off` decides the tolerance and the finding; remove them");
  const double size = std::abs(claim.corrected.value_or(claim.printed.value_or(0)));
  require(size > 0 && size <= level, json,
          "`round_off` is for a value that is no larger than it, and not zero");
}

/// Refuses a claim that would be too easy to reproduce, or that would fail if we came closer.
void check_strictness(const Claim& claim, const JsonReader& json) {
  require(claim.kind != ClaimKind::value || claim.comparison == Comparison::equal, json,
          "a printed value is reproduced only by an equal one; a cost that we better is "
          "`not-reproduced`, and a printed bound is a `statement`");
  const double size = std::abs(claim.corrected.value_or(claim.printed.value_or(0)));
  require(size == 0 || claim.tolerance <= size, json,
          "the tolerance is wider than the value; see `round_off` in reference/README.md");
  require(claim.printed || !claim.at_least || !claim.at_most, json,
          "with no printed number, give only the end of the range that is away from the paper");
}

} // namespace

Paper parse_paper(std::string_view text, const std::string& origin) {
  const JsonReader json = JsonReader::parse(text, origin);
  json.allow_only({"paper", "citation", "settings", "claims", "unchecked"});
  Paper paper{json["paper"].text(), json["citation"].text()};
  std::set<std::tuple<bool, std::string, std::string, std::string, Values>> measurements;
  for (const JsonReader& item : json["claims"].items()) {
    item.allow_only({"place", "problem", "solver", "quantity", "at", "kind", "repeats", "printed",
                     "tolerance", "comparison", "finding", "caveat", "corrected", "at_least",
                     "at_most", "round_off", "last_measured", "reason"});
    Claim& claim = paper.claims.emplace_back(read_claim(item).claim);
    claim.paper = paper.name;
    check_finding(claim, item);
    if (claim.round_off) {
      check_round_off(claim, *claim.round_off, item);
    }
    check_strictness(claim, item);
    const bool first = measurements
                           .emplace(claim.kind == ClaimKind::own, claim.problem, claim.solver,
                                    claim.quantity, claim.at)
                           .second;
    claim.repeats = claim.repeats || !first;
  }
  for (const JsonReader& item : json["unchecked"].items()) {
    item.allow_only({"place", "cells", "reason"});
    paper.unchecked.emplace_back(read_unchecked(item)).paper = paper.name;
  }
  return paper;
}

} // namespace ocbench
