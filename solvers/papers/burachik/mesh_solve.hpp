#pragma once

#include <ocbench/solver.hpp>

#include "papers/burachik/published/splitting.hpp"
#include "papers/burachik/settings.hpp"

namespace ocbench::burachik {

/// What the solve on one mesh leaves for the next.
struct MeshWarmStart {
  std::optional<Weights> weights;
  std::optional<Estimate> estimate;
  bool used_finish = false;
};

/// Solves the discrete problem on `steps` equal intervals, by Algorithm 1 with the extensions that
/// the settings ask for. It starts from `warm_start`, and renews it.
Solution solve_on_mesh(const LinearQuadratic& model, const Settings& settings, int steps,
                       double tolerance, Progress& progress, MeshWarmStart& warm_start);

} // namespace ocbench::burachik
