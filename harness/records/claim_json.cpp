#include "records/claim_json.hpp"

namespace ocbench {
namespace {

// Each in the order of its enumeration.
const std::vector<std::string> finding_names{"reproduced", "erratum", "not-reproduced"};
const std::vector<std::string> comparison_names{"equal", "at-most", "at-least"};

Json claim_json(const CheckedClaim& checked) {
  const Claim& claim = checked.claim;
  Json::Members members;
  const auto add = [&](const char* key, Json value) {
    members.emplace_back(key, std::move(value));
  };
  add("paper", claim.paper);
  add("place", claim.place);
  add("problem", claim.problem);
  add("solver", claim.solver);
  add("quantity", claim.quantity);
  add("at", claim.at);
  add("printed", claim.printed);
  add("measured", checked.measured);
  add("tolerance", claim.tolerance);
  add("comparison", comparison_names[static_cast<int>(claim.comparison)]);
  add("passed", checked.passed);
  add("finding", to_text(claim.finding));
  add("corrected", claim.corrected);
  add("at_least", claim.at_least);
  add("at_most", claim.at_most);
  add("reason", claim.reason);
  add("error", checked.error);
  return Json::object(members);
}

} // namespace

std::string_view to_text(Finding finding) { return finding_names[static_cast<int>(finding)]; }

Json claims_json(const std::vector<CheckedClaim>& claims) {
  std::vector<Json> lines;
  lines.reserve(claims.size());
  for (const CheckedClaim& claim : claims) {
    lines.push_back(claim_json(claim));
  }
  return Json::tall_array(lines);
}

CheckedClaim read_claim(const JsonReader& json) {
  CheckedClaim checked;
  Claim& claim = checked.claim;
  claim.paper = json["paper"].text_or("");
  claim.place = json["place"].text();
  claim.problem = json["problem"].text_or("");
  claim.solver = json["solver"].text_or("");
  claim.quantity = json["quantity"].text();
  claim.at = json["at"].values();
  claim.printed = json["printed"].optional_number();
  claim.tolerance = json["tolerance"].optional_number().value_or(0);
  if (!json["comparison"].is_null()) {
    claim.comparison = static_cast<Comparison>(json["comparison"].choice(comparison_names));
  }
  if (!json["finding"].is_null()) {
    claim.finding = static_cast<Finding>(json["finding"].choice(finding_names));
  }
  claim.corrected = json["corrected"].optional_number();
  claim.at_least = json["at_least"].optional_number();
  claim.at_most = json["at_most"].optional_number();
  claim.reason = json["reason"].text_or("");
  checked.measured = json["measured"].optional_number();
  checked.passed = json["passed"].flag_or(false);
  checked.error = json["error"].text_or("");
  return checked;
}

} // namespace ocbench
