#include "reproduction/reproduce.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "records/papers.hpp"
#include "reproduction/experiments.hpp"
#include "reproduction/rules.hpp"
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

/// A slow claim's result on file may be out by this share, since results vary between compilers.
constexpr double on_file_drift = 0.01;

bool is_at(const std::string& place, const std::string& wanted) {
  return place == wanted || place.starts_with(wanted + ",");
}

/// Whether the request covers a place. It remembers which places it was asked about, so that it can
/// refuse a requested place that no paper has.
class PlaceFilter {
public:
  explicit PlaceFilter(const std::vector<std::string>& places)
      : places_(places), unseen_(places.begin(), places.end()) {}

  bool keeps(const std::string& place) {
    tables_.push_back(table_of(place));
    const auto here = [&](const std::string& wanted) { return is_at(place, wanted); };
    std::erase_if(unseen_, here);
    return places_.empty() || std::any_of(places_.begin(), places_.end(), here);
  }

  void refuse_unseen() const {
    if (!unseen_.empty()) {
      const std::string& place = *unseen_.begin();
      throw InputError(fmt::format("no claim is at '{}'{}", place, suggestion(place, tables_)));
    }
  }

private:
  std::vector<std::string> places_;
  std::set<std::string> unseen_;
  std::vector<std::string> tables_;
};

void add_figures(const Paper& paper, Experiments& experiments, PlaceFilter& filter,
                 std::vector<Figure>& figures) {
  for (Figure& figure : experiments.figures()) {
    const bool named = filter.keeps(figure.place);
    if ((!figure.beside.empty() && filter.keeps(figure.beside)) || named) {
      figure.paper = paper.name;
      figures.push_back(thinned(std::move(figure)));
    }
  }
}

} // namespace

CheckedClaim check(const Claim& claim, Experiments& experiments, bool slow) {
  if (claim.last_measured && !slow) {
    CheckedClaim checked = judge_claim(claim, *claim.last_measured);
    checked.on_file = true;
    return checked;
  }
  try {
    const double measured = experiments.measure(claim);
    CheckedClaim checked = judge_claim(claim, measured);
    const double drift = std::abs(measured - claim.last_measured.value_or(measured));
    if (drift > std::max(claim.tolerance, on_file_drift * std::abs(measured))) {
      checked.passed = false;
      checked.error = "the result on file is out of date; renew the claim's `last_measured`";
    }
    return checked;
  } catch (const std::exception& error) {
    return {.claim = claim, .error = error.what()};
  }
}

Reproduction reproduce(const ReproductionRequest& request) {
  std::vector<Paper> chosen;
  std::set<std::string> seen;
  for (const std::string& name : request.papers.empty() ? paper_names() : request.papers) {
    if (seen.insert(name).second) {
      chosen.push_back(built_in_paper(name));
    }
  }
  Reproduction reproduction;
  PlaceFilter filter(request.places);
  for (const Paper& paper : chosen) {
    const auto experiments = experiments_of(paper.name);
    for (const Claim& claim : paper.claims) {
      if (filter.keeps(claim.place)) {
        reproduction.claims.push_back(
            experiments ? check(claim, *experiments, request.slow)
                        : CheckedClaim{.claim = claim, .error = "it has no experiments"});
      }
    }
    std::copy_if(paper.unchecked.begin(), paper.unchecked.end(),
                 std::back_inserter(reproduction.unchecked),
                 [&](const UncheckedCells& cells) { return filter.keeps(cells.place); });
    if (request.figures && experiments) {
      add_figures(paper, *experiments, filter, reproduction.figures);
    }
  }
  filter.refuse_unseen();
  return reproduction;
}

} // namespace ocbench
