#include <fmt/format.h>

#include "cli/command.hpp"
#include "records/claim_json.hpp"
#include "report/findings.hpp"
#include "report/paper_figures.hpp"
#include "report/words.hpp"
#include "reproduction/reproduce.hpp"

namespace ocbench {
namespace {

class Reproduce : public Command {
public:
  void declare(Arguments& arguments) override {
    arguments.add("papers", request_.papers,
                  "bullock, burachik, edge-powers, kao or miele; all five if none is named");
    arguments.add("--place", request_.places,
                  "Check and list only the claims at this place: \"Table 5\"");
    arguments.flag("--all", every_claim_, "List every claim, and not only the exceptions");
    arguments.flag("--slow", request_.slow,
                   "Measure the slow claims too, whose last results are otherwise read from file");
    arguments.add("--figures", folder_,
                  "Draw the papers' figures into this folder, each as an SVG and a CSV file");
    arguments.flag("--json", json_, "Print every claim as JSON");
  }

  int run() override {
    request_.figures = !folder_.empty();
    if (request_.figures) {
      prepare_folder(folder_);
    }
    const Reproduction found = reproduce(request_);
    const std::vector<std::string> files = write_drawings(drawings_of(found.figures), folder_);
    if (json_) {
      fmt::print("{}\n", Json::tall_object({{"claims", claims_json(found.claims)},
                                            {"unchecked", unchecked_json(found.unchecked)},
                                            {"files", Json::array(files)}})
                             .text());
    } else {
      fmt::print("{}", findings_text(found, every_claim_ || !request_.places.empty()));
      if (request_.figures) {
        fmt::print("Wrote {} to {}\n", counted(found.figures.size(), "figure"), folder_);
      }
    }
    return count_claims(found.claims).failed == 0 ? exit_holds : exit_does_not_hold;
  }

private:
  ReproductionRequest request_;
  std::string folder_;
  bool every_claim_ = false;
  bool json_ = false;
};

} // namespace

std::unique_ptr<Command> reproduce_command() { return std::make_unique<Reproduce>(); }

} // namespace ocbench
