#include "runner/plugin_loader.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <fmt/core.h>

#include <ocbench/plugin.hpp>

namespace ocbench {
namespace {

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

void check_version(void* library, const std::string& path) {
  const int version = entry_point<int()>(library, "ocbench_plugin_version", path)();
  if (version != plugin_interface_version) {
    throw InputError(fmt::format("plug-in {} was built for interface version {}, and this ocbench "
                                 "has version {}; build it again against this ocbench",
                                 path, version, plugin_interface_version));
  }
}

} // namespace

Solvers load_plugin(const std::string& path) {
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
      check_version(unbound, path);
    }
    throw InputError(fmt::format("cannot load plug-in {}: {}; it must be a shared library built "
                                 "against this ocbench",
                                 path, cause));
  }
  check_version(library, path);
  Solvers solvers;
  entry_point<void(Solvers&)>(library, "ocbench_plugin_solvers", path)(solvers);
  return solvers;
}

} // namespace ocbench
