#include "papers/miele/extensions/error_floor.hpp"

namespace ocbench::miele {

OptionSpec RulesWithErrorFloor::option() {
  return when_published(
      false, flag_option("p_floor", true,
                         "a P below p_tolerance passes every test on P, and is not searched on"));
}

bool RulesWithErrorFloor::noted(bool acts) const {
  if (acts) {
    progress_.note_extension("p-floor");
  }
  return acts;
}

double RulesWithErrorFloor::search_on_error() {
  return noted(step().start().error < floor_) ? search_on_cost(step().longest())
                                              : StepRules::search_on_error();
}

double RulesWithErrorFloor::error_limit() const {
  const double published = StepRules::error_limit();
  return noted(published < floor_) ? floor_ : published;
}

double RulesWithErrorFloor::updated_penalty(double error) const {
  const bool divides = settings().relation == Relation::cost_over_error;
  return StepRules::updated_penalty(noted(divides && error < floor_) ? floor_ : error);
}

/// Below the floor only J decides: a fall of P there is no gain, and a rise no loss.
bool RulesWithErrorFloor::accepts_preset(const Functionals& varied) const {
  const bool published = StepRules::accepts_preset(varied);
  const bool accepted = varied.augmented < step().start().augmented
                            ? published || varied.error < floor_
                            : published && step().start().error >= floor_;
  noted(accepted != published);
  return accepted;
}

} // namespace ocbench::miele
