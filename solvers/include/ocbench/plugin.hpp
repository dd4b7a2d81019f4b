#pragma once

#include <cstdint>
#include <memory>

#include <ocbench/solver.hpp>

namespace ocbench {

/// Goes up with any change to the installed headers that a built plug-in would not survive.
inline constexpr int plugin_interface_version = 2;

/// A number that differs between two builds in which the types that a plug-in shares with ocbench
/// have other sizes or alignments.
consteval std::uint64_t plugin_layout() {
  std::uint64_t mixed = 0;
  for (const std::size_t size :
       {sizeof(Solver), sizeof(Solvers), sizeof(Request), alignof(Request), sizeof(Problem),
        sizeof(State), sizeof(Relation), sizeof(Options), sizeof(OptionSpec), sizeof(Value),
        sizeof(Progress), sizeof(Solution), sizeof(Trajectory), sizeof(Status)}) {
    mixed = 1009 * mixed + size;
  }
  return mixed;
}

template <class... SolverTypes>
void add_solvers(Solvers& solvers) {
  (solvers.push_back(std::make_shared<SolverTypes>()), ...);
}

} // namespace ocbench

/// The standard library in use, with any setting that changes the layout of its containers.
#if defined(_LIBCPP_VERSION)
#define OCBENCH_STANDARD_LIBRARY "libc++"
#elif defined(_GLIBCXX_DEBUG)
#define OCBENCH_STANDARD_LIBRARY "libstdc++ and -D_GLIBCXX_DEBUG"
#elif defined(_GLIBCXX_USE_CXX11_ABI) && !_GLIBCXX_USE_CXX11_ABI
#define OCBENCH_STANDARD_LIBRARY "libstdc++ and -D_GLIBCXX_USE_CXX11_ABI=0"
#else
#define OCBENCH_STANDARD_LIBRARY "libstdc++ in its default mode"
#endif

/// Makes a shared library a plug-in for `--plugin`. Write it once, outside any namespace, with the
/// library's solver classes, which must have default constructors:
///
///     OCBENCH_PLUGIN(MyNewton, MyGradient)
#define OCBENCH_PLUGIN(...)                                                                        \
  extern "C" [[gnu::visibility("default")]] int ocbench_plugin_version() {                         \
    return ::ocbench::plugin_interface_version;                                                    \
  }                                                                                                \
  extern "C" [[gnu::visibility("default")]] const char* ocbench_plugin_standard_library() {        \
    return OCBENCH_STANDARD_LIBRARY;                                                               \
  }                                                                                                \
  extern "C" [[gnu::visibility("default")]] std::uint64_t ocbench_plugin_layout() {                \
    return ::ocbench::plugin_layout();                                                             \
  }                                                                                                \
  extern "C" [[gnu::visibility("default")]] void ocbench_plugin_solvers(                           \
      ::ocbench::Solvers& solvers) {                                                               \
    ::ocbench::add_solvers<__VA_ARGS__>(solvers);                                                  \
  }
