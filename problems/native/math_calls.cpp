#include "native/math_calls.hpp"

#include <cmath>
#include <string>

#include <dlfcn.h>

namespace ocbench::native {
namespace {

struct MathFunction {
  Operation operation;
  const char* name;
  double (*unary)(double) = nullptr;
  double (*binary)(double, double) = nullptr;
};

const MathFunction math_functions[] = {
    {Operation::sin, "sin", std::sin},
    {Operation::cos, "cos", std::cos},
    {Operation::tan, "tan", std::tan},
    {Operation::asin, "asin", std::asin},
    {Operation::acos, "acos", std::acos},
    {Operation::atan, "atan", std::atan},
    {Operation::sinh, "sinh", std::sinh},
    {Operation::cosh, "cosh", std::cosh},
    {Operation::tanh, "tanh", std::tanh},
    {Operation::exp, "exp", std::exp},
    {Operation::log, "log", std::log},
    {Operation::log10, "log10", std::log10},
    {Operation::erf, "erf", std::erf},
    {Operation::asinh, "asinh", std::asinh},
    {Operation::acosh, "acosh", std::acosh},
    {Operation::atanh, "atanh", std::atanh},
    {Operation::power, "pow", nullptr, std::pow},
    {Operation::atan2, "atan2", nullptr, std::atan2},
};

const void* vector_form(const MathFunction& function) {
  static void* const library = dlopen("libmvec.so.1", RTLD_NOW);
  // The x86-64 vector ABI's name: AVX2, unmasked, four lanes, and a "v" for each operand.
  const std::string name =
      std::string(function.unary != nullptr ? "_ZGVdN4v_" : "_ZGVdN4vv_") + function.name;
  return library != nullptr ? dlsym(library, name.c_str()) : nullptr;
}

} // namespace

const void* math_function(Operation operation, int lanes) {
  for (const MathFunction& function : math_functions) {
    if (function.operation != operation) {
      continue;
    }
    if (lanes > 1) {
      return vector_form(function);
    }
    return function.unary != nullptr ? reinterpret_cast<const void*>(function.unary)
                                     : reinterpret_cast<const void*>(function.binary);
  }
  return nullptr;
}

void compute_lanes(const Program::Step* step, double* operands, int lanes) {
  for (int lane = 0; lane < lanes; ++lane) {
    operands[lane] = step->source
                         ? compute(step->source->node(), operands[lane], 0)
                         : compute(step->operation, operands[lane], operands[lanes + lane]);
  }
}

// The compiler joins these into one call.
void sine_and_cosine(double angle, double* sine, double* cosine) {
  *sine = std::sin(angle);
  *cosine = std::cos(angle);
}

} // namespace ocbench::native
