#include "report/claim_counts.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "report/words.hpp"

namespace ocbench {
namespace {

std::string distinct_words(const std::vector<CheckedClaim>& claims, int count) {
  const bool classified = std::all_of(claims.begin(), claims.end(),
                                      [](const CheckedClaim& each) { return each.classified; });
  return classified ? counted(count, "distinct printed value or statement",
                              "distinct printed values and statements")
                    : counted(count, "claim") + " (repeats and our own checks among them)";
}

std::string failure_words(const ClaimCounts& counts) {
  return counts.failed == 0 ? ""
                            : fmt::format(" {} FAILED to give the expected finding.",
                                          counted(counts.failed, "check"));
}

} // namespace

ClaimCounts count_claims(const std::vector<CheckedClaim>& claims) {
  ClaimCounts counts;
  std::set<std::pair<std::string, std::string>> errata;
  for (const CheckedClaim& checked : claims) {
    const Claim& claim = checked.claim;
    counts.failed += !checked.passed;
    if (checked.passed && claim.finding == Finding::erratum) {
      errata.emplace(claim.paper, claim.reason);
    }
    if (claim.kind == ClaimKind::own || claim.repeats) {
      ++(claim.kind == ClaimKind::own ? counts.own : counts.repeats);
      continue;
    }
    ++counts.distinct;
    counts.on_file += checked.on_file;
    if (checked.passed) {
      const bool garbled = claim.caveat == Caveat::scan_fault;
      counts.reproduced += claim.finding == Finding::reproduced && !garbled;
      counts.garbled += garbled;
      counts.wrong += claim.finding == Finding::erratum;
      counts.not_reproduced += claim.finding == Finding::not_reproduced;
      counts.bettered += claim.caveat == Caveat::bettered;
    }
  }
  counts.errata = static_cast<int>(errata.size());
  return counts;
}

std::string claims_headline(const std::vector<CheckedClaim>& claims) {
  const ClaimCounts counts = count_claims(claims);
  return fmt::format("{} of {} reproduced.{}", counts.reproduced,
                     distinct_words(claims, counts.distinct), failure_words(counts));
}

std::string claims_tally(const std::vector<CheckedClaim>& claims) {
  const ClaimCounts counts = count_claims(claims);
  std::vector<std::string> parts{fmt::format("{} reproduced", counts.reproduced)};
  if (counts.wrong > 0) {
    parts.push_back(fmt::format("{} wrong in print", counts.wrong));
  }
  if (counts.garbled > 0) {
    parts.push_back(fmt::format("{} garbled in our scan", counts.garbled));
  }
  if (counts.not_reproduced > 0) {
    parts.push_back(fmt::format("{} not reproduced", counts.not_reproduced));
  }
  if (counts.bettered > 0) {
    parts.back() += fmt::format(" (in {} of them ours is the better result)", counts.bettered);
  }
  std::string text = fmt::format("{}: {}.", distinct_words(claims, counts.distinct), join(parts));
  if (counts.errata > 0) {
    text += fmt::format(" With each error counted once, that is {}.",
                        counted(counts.errata, "erratum", "errata"));
  }
  if (counts.on_file > 0) {
    text +=
        fmt::format(" Read from file and not run now: {}.", counted(counts.on_file, "slow result"));
  }
  std::vector<std::string> apart;
  if (counts.repeats > 0) {
    apart.push_back(counted(counts.repeats, "repeat"));
  }
  if (counts.own > 0) {
    apart.push_back(counted(counts.own, "check") + " of our own");
  }
  if (!apart.empty()) {
    text += fmt::format(" Counted apart: {}.", join(apart, " and "));
  }
  return text + failure_words(counts);
}

} // namespace ocbench
