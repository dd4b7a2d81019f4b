#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include "expression/graph.hpp"
#include "referee/stepper.hpp"

namespace ocbench::referee {
namespace {

class DormandPrince final : public Stepper {
public:
  explicit DormandPrince(const Equations& equations)
      : rates_(equations.problem, equations.parameters, equations.size(), equations.rates),
        first_rates_(equations.size()), last_rates_(equations.size()),
        work_(6.0 * static_cast<double>(Graph(equations.rates).vertices.size()) +
              60.0 * equations.size() + 300) {}

  void attempt(const Interval& interval, double offset, double length, bool continues,
               const Vector& from, Vector& to, Vector& error) override {
    const auto system = [&](const Vector& unknowns, Vector& rates, double time) {
      rates_(interval, time, unknowns.data(), rates.data());
    };
    if (continues) {
      first_rates_.swap(last_rates_);
    } else {
      system(from, first_rates_, offset);
    }
    method_.do_step(system, from, first_rates_, offset, to, last_rates_, length, error);
    length_ = length;
  }

  void interpolate(double fraction, const Vector& from, Vector& unknowns) override {
    // Odeint's interpolant does not read the state at the end of the step.
    method_.calc_state(fraction * length_, unknowns, from, first_rates_, 0.0, from, last_rates_,
                       length_);
  }

  int error_order() const override { return 5; }
  double work() const override { return work_; }

private:
  Evaluator rates_;
  boost::numeric::odeint::runge_kutta_dopri5<Vector> method_;
  Vector first_rates_;
  Vector last_rates_;
  double length_ = 0;
  double work_;
};

} // namespace

std::unique_ptr<Stepper> explicit_stepper(const Equations& equations) {
  return std::make_unique<DormandPrince>(equations);
}

} // namespace ocbench::referee
