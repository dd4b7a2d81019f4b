// A plug-in whose containers are larger than ocbench's.

#define _GLIBCXX_DEBUG 1 // NOLINT(bugprone-reserved-identifier): libstdc++ reads it.

#include <ocbench/plugin.hpp>

namespace {

struct Checked final : ocbench::Solver {
  Checked() : Solver({.name = "checked"}) {}

  ocbench::Solution solve(const ocbench::Problem& /*problem*/,
                          const ocbench::Request& /*request*/) const override {
    return {};
  }
};

} // namespace

OCBENCH_PLUGIN(Checked)
