#include <algorithm>

#include <fmt/core.h>

#include "cli/command.hpp"
#include "records/claim_json.hpp"
#include "report/findings.hpp"
#include "reproduction/reproduce.hpp"

namespace ocbench {
namespace {

class Reproduce : public Command {
public:
  void declare(Arguments& arguments) override {
    arguments.add("papers", papers_,
                  "bullock, burachik, edge-powers, kao or miele; all five if none is named");
    arguments.add("--place", places_, "Check and list only the claims at this place: \"Table 5\"");
    arguments.flag("--all", every_claim_, "List every claim, and not only the exceptions");
    arguments.flag("--json", json_, "Print every claim as JSON");
  }

  int run() override {
    const std::vector<CheckedClaim> claims = reproduce(papers_, places_);
    fmt::print("{}", json_ ? Json::tall_object({{"claims", claims_json(claims)}}).text() + "\n"
                           : findings_text(claims, every_claim_ || !places_.empty()));
    const auto passed = [](const CheckedClaim& claim) { return claim.passed; };
    return std::all_of(claims.begin(), claims.end(), passed) ? exit_holds : exit_does_not_hold;
  }

private:
  std::vector<std::string> papers_;
  std::vector<std::string> places_;
  bool every_claim_ = false;
  bool json_ = false;
};

} // namespace

std::unique_ptr<Command> reproduce_command() { return std::make_unique<Reproduce>(); }

} // namespace ocbench
