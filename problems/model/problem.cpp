#include <ocbench/problem.hpp>

#include "expression/node.hpp"

namespace ocbench {

Expression Problem::add_state(const std::string& state_name, std::optional<double> initial,
                              std::optional<double> final) {
  states.push_back({{state_name}, 0, initial, final});
  return Expression::state(state_count() - 1);
}

Expression Problem::add_control(const std::string& control_name, double lower, double upper) {
  controls.push_back({control_name, lower, upper});
  return Expression::control(control_count() - 1);
}

Expression Problem::add_parameter(const std::string& parameter_name, double guess, double lower,
                                  double upper) {
  parameters.push_back({parameter_name, lower, upper, guess});
  return Expression::parameter(parameter_count() - 1);
}

Expression Problem::add_algebraic(const std::string& algebraic_name, double guess, double lower,
                                  double upper) {
  algebraics.push_back({control_count()});
  controls.push_back({algebraic_name, lower, upper, guess});
  return Expression::control(control_count() - 1);
}

Expression Problem::add_replaceable(const std::string& definition_name, const Expression& value) {
  replaceables.push_back({definition_name, value});
  return to_expression({SymbolKind::replaceable, static_cast<int>(replaceables.size()) - 1});
}

} // namespace ocbench
