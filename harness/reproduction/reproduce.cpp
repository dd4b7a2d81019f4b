#include "reproduction/reproduce.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

#include "records/papers.hpp"
#include "reproduction/experiments.hpp"
#include "text/suggest.hpp"

namespace ocbench {
namespace {

std::unique_ptr<Experiments> experiments_of(const std::string& paper) {
  const std::map<std::string, std::unique_ptr<Experiments> (*)()> factories{
      {"bullock", bullock_experiments},
      {"burachik", burachik_experiments},
      {"edge-powers", edge_powers_experiments},
      {"kao", kao_experiments},
      {"miele", miele_experiments}};
  const auto found = factories.find(paper);
  return found == factories.end() ? nullptr : found->second();
}

bool agrees(const Claim& claim, double measured, double stated) {
  switch (claim.comparison) {
  case Comparison::at_most:
    return measured <= stated + claim.tolerance;
  case Comparison::at_least:
    return measured >= stated - claim.tolerance;
  case Comparison::equal:
    break;
  }
  return std::abs(measured - stated) <= claim.tolerance;
}

bool holds(const Claim& claim, double measured) {
  const bool as_printed = claim.printed && agrees(claim, measured, *claim.printed);
  switch (claim.finding) {
  case Finding::erratum:
    return claim.corrected && agrees(claim, measured, *claim.corrected) && !as_printed;
  case Finding::not_reproduced:
    return measured >= claim.at_least.value_or(-infinity) &&
           measured <= claim.at_most.value_or(infinity);
  case Finding::reproduced:
    break;
  }
  return as_printed;
}

bool is_at(const Claim& claim, const std::string& place) {
  return claim.place == place || claim.place.starts_with(place + ",");
}

void keep_places(std::vector<Paper>& papers, const std::vector<std::string>& places) {
  std::vector<std::string> tables;
  std::set<std::string> unseen(places.begin(), places.end());
  for (Paper& paper : papers) {
    std::erase_if(paper.claims, [&](const Claim& claim) {
      tables.push_back(table_of(claim));
      const auto here = [&](const std::string& place) { return is_at(claim, place); };
      std::erase_if(unseen, here);
      return std::none_of(places.begin(), places.end(), here);
    });
  }
  if (!unseen.empty()) {
    const std::string& place = *unseen.begin();
    throw InputError(fmt::format("no claim is at '{}'{}", place, suggestion(place, tables)));
  }
}

} // namespace

std::string table_of(const Claim& claim) { return claim.place.substr(0, claim.place.find(',')); }

CheckedClaim check(const Claim& claim, Experiments& experiments) {
  CheckedClaim checked{claim};
  try {
    const double measured = experiments.measure(claim);
    if (std::isfinite(measured)) {
      checked.measured = measured;
      checked.passed = holds(claim, measured);
    } else {
      checked.error = fmt::format("the measured value is {}", measured);
    }
  } catch (const std::exception& error) {
    checked.error = error.what();
  }
  return checked;
}

std::vector<CheckedClaim> reproduce(const std::vector<std::string>& papers,
                                    const std::vector<std::string>& places) {
  std::vector<Paper> chosen;
  std::set<std::string> seen;
  for (const std::string& name : papers.empty() ? paper_names() : papers) {
    if (seen.insert(name).second) {
      chosen.push_back(built_in_paper(name));
    }
  }
  if (!places.empty()) {
    keep_places(chosen, places);
  }
  std::vector<CheckedClaim> checked;
  for (const Paper& paper : chosen) {
    const auto experiments = experiments_of(paper.name);
    for (const Claim& claim : paper.claims) {
      checked.push_back(experiments ? check(claim, *experiments)
                                    : CheckedClaim{claim, {}, false, "it has no experiments"});
    }
  }
  return checked;
}

} // namespace ocbench
