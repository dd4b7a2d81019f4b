#pragma once

#include <memory>
#include <string>
#include <vector>

#include <ocbench/solve.hpp>

#include "reproduction/claim.hpp"
#include "reproduction/figure.hpp"

namespace ocbench {

/// Runs the solvers for one paper's claims. One object serves all of them, so it can keep its runs.
class Experiments {
public:
  Experiments() = default;
  Experiments(const Experiments&) = delete;
  Experiments& operator=(const Experiments&) = delete;
  virtual ~Experiments() = default;

  /// Measures `claim.quantity` at `claim.at`, without looking at the printed or corrected value.
  /// Throws if it cannot, which fails that claim alone.
  virtual double measure(const Claim& claim) = 0;

  /// The paper's figures of computed results, drawn from our runs, in the paper's order.
  virtual std::vector<Figure> figures() { return {}; }

protected:
  /// The claim's solver on its problem under the paper's settings, changed by `options` (each
  /// "key=value") and by `steps`. An equal run is made only once.
  const Outcome& paper_run(const Claim& claim, const std::vector<std::string>& options = {},
                           std::optional<int> steps = {});

private:
  std::map<std::string, Outcome> runs_;
};

/// A number or a text in `claim.at`. Each throws if it is missing and there is no fallback.
double number_at(const Claim& claim, const std::string& key, std::optional<double> fallback = {});
std::string text_at(const Claim& claim, const std::string& key,
                    std::optional<std::string> fallback = {});

std::unique_ptr<Experiments> bullock_experiments();
std::unique_ptr<Experiments> burachik_experiments();
std::unique_ptr<Experiments> edge_powers_experiments();
std::unique_ptr<Experiments> kao_experiments();
std::unique_ptr<Experiments> miele_experiments();

} // namespace ocbench
