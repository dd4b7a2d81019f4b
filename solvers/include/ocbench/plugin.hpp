#pragma once

#include <memory>

#include <ocbench/solver.hpp>

namespace ocbench {

/// Goes up with any change to the installed headers that a built plug-in would not survive.
inline constexpr int plugin_interface_version = 2;

template <class... SolverTypes>
void add_solvers(Solvers& solvers) {
  (solvers.push_back(std::make_shared<SolverTypes>()), ...);
}

} // namespace ocbench

/// Makes a shared library a plug-in for `--plugin`. Write it once, outside any namespace, with the
/// library's solver classes, which must have default constructors:
///
///     OCBENCH_PLUGIN(MyNewton, MyGradient)
#define OCBENCH_PLUGIN(...)                                                                        \
  extern "C" [[gnu::visibility("default")]] int ocbench_plugin_version() {                         \
    return ::ocbench::plugin_interface_version;                                                    \
  }                                                                                                \
  extern "C" [[gnu::visibility("default")]] void ocbench_plugin_solvers(                           \
      ::ocbench::Solvers& solvers) {                                                               \
    ::ocbench::add_solvers<__VA_ARGS__>(solvers);                                                  \
  }
