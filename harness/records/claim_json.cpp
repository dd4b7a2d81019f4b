#include "records/claim_json.hpp"

namespace ocbench {
namespace {

// Each in the order of its enumeration.
const std::vector<std::string> finding_names{"reproduced", "erratum", "not-reproduced"};
const std::vector<std::string> comparison_names{"equal", "at-most", "at-least"};
const std::vector<std::string> kind_names{"value", "statement", "own"};
const std::vector<std::string> caveat_names{"none", "scan-fault", "truncated", "bettered"};

template <class Enum>
Enum read_choice(const JsonReader& json, const std::vector<std::string>& names) {
  return static_cast<Enum>(json.is_null() ? 0 : json.choice(names));
}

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
  if (checked.classified) {
    add("kind", to_text(claim.kind));
    add("repeats", claim.repeats);
  }
  add("caveat", claim.caveat == Caveat::none ? Json() : to_text(claim.caveat));
  add("round_off", claim.round_off);
  add("on_file", checked.on_file);
  return Json::object(members);
}

} // namespace

std::string_view to_text(Finding finding) { return finding_names[static_cast<int>(finding)]; }

std::string_view to_text(ClaimKind kind) { return kind_names[static_cast<int>(kind)]; }

std::string_view to_text(Caveat caveat) { return caveat_names[static_cast<int>(caveat)]; }

Json unchecked_json(const std::vector<UncheckedCells>& unchecked) {
  std::vector<Json> lines;
  lines.reserve(unchecked.size());
  for (const UncheckedCells& entry : unchecked) {
    lines.push_back(Json::object({{"paper", entry.paper},
                                  {"place", entry.place},
                                  {"cells", entry.cells},
                                  {"reason", entry.reason}}));
  }
  return Json::tall_array(lines);
}

UncheckedCells read_unchecked(const JsonReader& json) {
  return {json["paper"].text_or(""), json["place"].text(), json["cells"].optional_int().value_or(1),
          json["reason"].text()};
}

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
  claim.comparison = read_choice<Comparison>(json["comparison"], comparison_names);
  claim.finding = read_choice<Finding>(json["finding"], finding_names);
  claim.corrected = json["corrected"].optional_number();
  claim.at_least = json["at_least"].optional_number();
  claim.at_most = json["at_most"].optional_number();
  claim.reason = json["reason"].text_or("");
  claim.kind = read_choice<ClaimKind>(json["kind"], kind_names);
  claim.repeats = json["repeats"].flag_or(false);
  claim.caveat = read_choice<Caveat>(json["caveat"], caveat_names);
  claim.round_off = json["round_off"].optional_number();
  claim.last_measured = json["last_measured"].optional_number();
  checked.on_file = json["on_file"].flag_or(false);
  checked.classified = !json["kind"].is_null();
  checked.measured = json["measured"].optional_number();
  checked.passed = json["passed"].flag_or(false);
  checked.error = json["error"].text_or("");
  return checked;
}

} // namespace ocbench
