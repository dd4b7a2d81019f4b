#include "papers/restoration/extensions/extended_run.hpp"

#include "papers/restoration/extensions/orthonormalisation.hpp"

namespace ocbench::restoration {

std::vector<OptionSpec> Extensions::options() {
  const auto extension = [](const char* name, const char* meaning) {
    return when_published(false, flag_option(name, true, meaning));
  };
  return {
      extension("scaling",
                "scale variables by their sizes, and the cost by its curvature at each step"),
      extension("safeguards", "go on where the paper's rules would stop short"),
      extension("acceleration", "extrapolate from each step and the one before it"),
      integer_option("accelerate_after", 50, "iterations before the acceleration starts"),
      extension("curvature_test",
                "judge convergence by Q over the cost's estimated curvature, and not by Q alone"),
  };
}

Extensions::Extensions(const Options& options)
    : scaling(options.flag("scaling")), safeguards(options.flag("safeguards")),
      acceleration(options.flag("acceleration")),
      accelerate_after(options.integer("accelerate_after")),
      curvature_test(options.flag("curvature_test")) {}

ExtendedRun::ExtendedRun(const Problem& posed, const Request& asked, Shooting& mesh, States states)
    : Run(posed, asked, mesh, states, orthonormalise), extensions(asked.options), curvature(*this),
      accelerator_(*this, curvature) {
  if (mesh.layout().constraints > 0) {
    request.progress.note_extension("orthonormalisation");
  }
  if (extensions.scaling) {
    scaling_.emplace(*this, curvature);
    request.progress.note_extension("scaling");
  }
}

bool ExtendedRun::linearise() {
  if (!Run::linearise()) {
    return false;
  }
  curvature.observe();
  if (scaling_) {
    scaling_->update();
  }
  return true;
}

double ExtendedRun::cost_weight() const {
  return extensions.scaling ? curvature.natural_step() : Run::cost_weight();
}

double ExtendedRun::longest_change() const {
  return extensions.safeguards ? curvature.trust_radius() : Run::longest_change();
}

void ExtendedRun::revise_step(Nominal& end) {
  if (extensions.acceleration && request.progress.iterations() >= extensions.accelerate_after &&
      accelerator_.extrapolate(end)) {
    request.progress.note_extension("acceleration");
  }
}

bool ExtendedRun::costs_less(const Nominal& trial) const {
  const bool published = Run::costs_less(trial);
  if (extensions.safeguards &&
      published != (restored_cost(*this, trial) < restored_cost(*this, nominal))) {
    note_safeguard();
    return !published;
  }
  return published;
}

bool ExtendedRun::optimal() const {
  if (!extensions.curvature_test) {
    return Run::optimal();
  }
  request.progress.note_extension("curvature-test");
  return curvature.converged();
}

bool ExtendedRun::nearly_optimal() const {
  if (!extensions.curvature_test) {
    return Run::nearly_optimal();
  }
  request.progress.note_extension("curvature-test");
  return curvature.nearly_converged();
}

Solution ExtendedRun::finish() {
  // P is scaled by the variables and the referee's errors by the relations, so leave no doubt.
  if (solution.converged() && extensions.safeguards) {
    const double error = constraint_error(nominal);
    ChordRestoration(*this).restore(nominal, 0);
    if (constraint_error(nominal) < error) {
      note_safeguard();
    }
  }
  return Run::finish();
}

} // namespace ocbench::restoration
