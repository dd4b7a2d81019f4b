#include "runner/plugin_loader.hpp"

#include <future>

#include <dlfcn.h>
#include <unistd.h>

#include <fmt/format.h>

#include <ocbench/plugin.hpp>

#include "expression/meter.hpp"

namespace ocbench {
namespace {

using MakeSolvers = void(Solvers&);

/// Stands for one of a plug-in's solvers, and constructs it anew in each child process. Threads do
/// not survive a fork, so a solver that had started some before it would wait for them for ever.
class PluginSolver final : public Solver {
public:
  PluginSolver(MakeSolvers* make, std::size_t place, std::shared_ptr<const Solver> first)
      : Solver(first->info()), make_(make), place_(place), solvers_{std::move(first)} {}

  std::optional<std::string> refusal(const Problem& problem) const override {
    return current().refusal(problem);
  }
  std::optional<Value> foreign_option(const std::string& name,
                                      const std::string& text) const override {
    return current().foreign_option(name, text);
  }
  Solution solve(const Problem& problem, const Request& request) const override {
    return current().solve(problem, request);
  }

private:
  const Solver& current() const {
    if (process_ != getpid()) {
      const PreparationTimer timer;
      Solvers all;
      make_(all);
      solvers_.push_back(all.at(place_));
      process_ = getpid();
    }
    return *solvers_.back();
  }

  MakeSolvers* make_;
  std::size_t place_; ///< among the plug-in's solvers
  /// The parent's is kept too, since its destructor might wait for threads as well.
  mutable Solvers solvers_;
  mutable pid_t process_ = getpid();
};

template <class Signature>
Signature* entry_point(void* library, const char* name, const std::string& path) {
  void* address = dlsym(library, name);
  if (address == nullptr) {
    throw InputError(fmt::format("{} is not an ocbench plug-in: add OCBENCH_PLUGIN(YourSolver), "
                                 "from <ocbench/plugin.hpp>, to one of its source files",
                                 path));
  }
  return reinterpret_cast<Signature*>(address);
}

void check_fit(void* library, const std::string& path) {
  const int version = entry_point<int()>(library, "ocbench_plugin_version", path)();
  if (version != plugin_interface_version) {
    throw InputError(fmt::format("plug-in {} was built for interface version {}, and this ocbench "
                                 "has version {}; build it again against this ocbench",
                                 path, version, plugin_interface_version));
  }
  const std::string_view theirs =
      entry_point<const char*()>(library, "ocbench_plugin_standard_library", path)();
  if (theirs != OCBENCH_STANDARD_LIBRARY) {
    throw InputError(fmt::format("plug-in {} was built with {}, and this ocbench with {}; build it "
                                 "again with the same",
                                 path, theirs, OCBENCH_STANDARD_LIBRARY));
  }
  constexpr std::uint64_t layout = plugin_layout();
  if (entry_point<std::uint64_t()>(library, "ocbench_plugin_layout", path)() != layout) {
    throw InputError(fmt::format(
        "plug-in {} lays out ocbench's types in another way; build it again against this ocbench's "
        "headers, without flags such as -fpack-struct or -fshort-enums",
        path));
  }
}

Solvers open_plugin(const std::string& path) {
  // Without a slash, dlopen would search the system's folders and not the current one.
  const std::string file = path.find('/') == std::string::npos ? "./" + path : path;
  if (access(file.c_str(), F_OK) != 0) {
    throw InputError(fmt::format("cannot load plug-in {}: there is no such file", path));
  }
  void* library = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) {
    const std::string cause = dlerror();
    // A missing function most often means another version, which is the clearer thing to say.
    if (void* unbound = dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL)) {
      check_fit(unbound, path);
    }
    throw InputError(fmt::format(
        "cannot load plug-in {}: {}; it must be a shared library built against this ocbench, so "
        "build it again, with {}",
        path, cause, OCBENCH_STANDARD_LIBRARY));
  }
  check_fit(library, path);
  auto* make = entry_point<MakeSolvers>(library, "ocbench_plugin_solvers", path);
  Solvers solvers;
  make(solvers);
  for (std::size_t place = 0; place < solvers.size(); ++place) {
    solvers[place] = std::make_shared<PluginSolver>(make, place, solvers[place]);
  }
  return solvers;
}

} // namespace

Solvers load_plugin(const std::string& path) {
  // GCC's OpenMP keeps a pool of threads for each thread that has used it, and a child forked from
  // that thread hangs on the pool. So the plug-in's first code runs in a thread that then ends.
  return std::async(std::launch::async, open_plugin, path).get();
}

} // namespace ocbench
