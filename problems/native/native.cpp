#include "native/native.hpp"

#include <cstdlib>
#include <optional>
#include <string_view>

#include "native/emitter.hpp"

namespace ocbench {
namespace {

bool is_available() {
#if defined(__x86_64__) && !defined(_WIN32)
  const char* setting = std::getenv("OCBENCH_NATIVE");
  return (setting == nullptr || std::string_view(setting) != "0") &&
         __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
  return false;
#endif
}

class NativeKernel final : public Kernel {
public:
  explicit NativeKernel(Program program) : program_(std::move(program)), one_(program_, 1) {}

  bool works() const { return static_cast<bool>(one_); }

  void evaluate(const double* inputs, double* outputs) override { one_(inputs, outputs); }

  void evaluate_many(int count, const double* inputs, std::ptrdiff_t input_stride, double* outputs,
                     std::ptrdiff_t output_stride) override {
    // Most functions are only ever called at one point, so the vector code is made on first use.
    if (!several_) {
      const PreparationTimer timer;
      several_.emplace(program_, native::vector_lanes);
    }
    constexpr std::ptrdiff_t bytes = sizeof(double);
    int k = 0;
    for (; *several_ && k + native::vector_lanes <= count; k += native::vector_lanes) {
      (*several_)(inputs + k * input_stride, outputs + k * output_stride, input_stride * bytes,
                  output_stride * bytes);
    }
    for (; k < count; ++k) {
      one_(inputs + k * input_stride, outputs + k * output_stride);
    }
  }

private:
  Program program_;
  native::Routine one_;
  std::optional<native::Routine> several_;
};

} // namespace

std::unique_ptr<Kernel> compile_native(const Program& program) {
  static const bool available = is_available();
  if (!available) {
    return nullptr;
  }
  auto kernel = std::make_unique<NativeKernel>(program);
  return kernel->works() ? std::move(kernel) : nullptr;
}

const char* evaluator_name() {
  // Only a trial shows whether the system gives executable memory.
  return compile_native(Program({}, {Expression(1)})) ? "native" : "interpreter";
}

} // namespace ocbench
