#pragma once

namespace ocbench::burachik {

enum class ProjectorKind { orthogonal, trapezoidal, shooting };

/// The options, which family.cpp describes.
struct Settings {
  ProjectorKind projector = ProjectorKind::orthogonal;
  double gamma = 0;
  double relaxation = 1;
  double epsilon = 0;
  int anderson_memory = 0;
  bool active_set_finish = false;
  bool coarse_start = false;
  bool published = false;
};

} // namespace ocbench::burachik
