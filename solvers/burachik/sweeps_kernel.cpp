
#include <array>

#include "burachik/reductions.hpp"
#include "burachik/small_matrices.hpp"
#include "burachik/sweeps.hpp"

namespace ocbench::burachik {
namespace {

using namespace small;

// Each pass is compiled for N states, M controls and N terminal constraints, or for any sizes.

template <int N, int M>
void factorise(Recursion& recursion, const Path& weights) {
  const int n = N == any ? recursion.states : N;
  const int m = N == any ? recursion.controls : M;
  const int p = N == any ? recursion.constraints : N;
  const StageLayout at(n, m);
  double* scratch = recursion.scratch.data();
  Local<N * N> curvature(scratch, n * n), curvature_f(scratch, n * n);
  Local<N * N> reach(scratch, p * n), next_reach(scratch, p * n), gramian(scratch, p * p);
  Local<N * M> curvature_g(scratch, n * m), weighted_d(scratch, n * m), coupling(scratch, n * m);
  Local<N * M> gain(scratch, m * n), reach_g(scratch, p * m), response(scratch, p * m);
  Local<M * M> inverse(scratch, m * m);
  copy(curvature, recursion.curvature.data(), n * n);
  copy(reach, recursion.reach.data(), p * n);
  copy(gramian, recursion.gramian.data(), p * p);

  for (int k = recursion.nodes - 1; k >= 0; --k) {
    const double* stage = recursion.stage(k);
    if (!recursion.offsets.empty()) {
      clear(recursion.offsets[k], n);
      add_rows(recursion.offsets[k], stage + at.offset, curvature, n, n);
      add_dots(recursion.drift.data(), reach, stage + at.offset, p, n);
    }
    clear(curvature_f, n * n);
    add_product(curvature_f, curvature, stage + at.f, n, n, n);
    clear(curvature_g, n * m);
    add_product(curvature_g, curvature, stage + at.g, n, n, m);

    // The second derivatives in the controls, and across the states and the controls.
    for (int j = 0; j < m; ++j) {
      fill(inverse + j * m, m, [&](int l) { return l == j ? weights[n + j][k] : 0; });
    }
    for (int i = 0; i < n; ++i) {
      fill(weighted_d + i * m, m, [&](int j) { return weights[i][k] * stage[at.d + i * m + j]; });
    }
    add_product(inverse, stage + at.d_transposed, weighted_d, m, n, m);
    add_product(inverse, stage + at.g_transposed, curvature_g, m, n, m);
    invert(inverse, m);
    copy(coupling, weighted_d, n * m);
    add_product(coupling, stage + at.f_transposed, curvature_g, n, n, m);
    clear(gain, m * n);
    for (int j = 0; j < m; ++j) {
      add_dots(gain + j * n, coupling, inverse + j * m, n, m);
      fill(gain + j * n, n, [&](int i) { return -gain[j * n + i]; });
    }

    clear(curvature, n * n);
    add_product(curvature, stage + at.f_transposed, curvature_f, n, n, n);
    add_product(curvature, coupling, gain, n, m, n);
    for (int i = 0; i < n; ++i) {
      curvature[i * n + i] += weights[i][k];
      // Round-off that is not symmetric would grow under unstable dynamics.
      for (int j = 0; j < i; ++j) {
        curvature[j * n + i] = curvature[i * n + j];
      }
    }

    clear(reach_g, p * m);
    add_product(reach_g, reach, stage + at.g, p, n, m);
    clear(response, p * m);
    add_product(response, reach_g, inverse, p, m, m);
    for (int i = 0; i < p; ++i) {
      add_dots(gramian + i * p, reach_g, response + i * m, p, m);
    }
    clear(next_reach, p * n);
    add_product(next_reach, reach, stage + at.f, p, n, n);
    add_product(next_reach, reach_g, gain, p, m, n);
    copy(reach, next_reach, p * n);

    double* row = recursion.gains[k];
    copy(row, gain, m * n);
    copy(row + m * n, response, p * m);
    copy(row + m * n + p * m, inverse, m * m);
  }
  copy(recursion.curvature.data(), curvature, n * n);
  copy(recursion.reach.data(), reach, p * n);
  copy(recursion.gramian.data(), gramian, p * p);
}

template <int N, int M>
OCBENCH_ALSO_AVX2 void backward(Recursion& recursion, const Path& pull, Matrix* descents) {
  const int n = N == any ? recursion.states : N;
  const int m = N == any ? recursion.controls : M;
  const int p = N == any ? recursion.constraints : N;
  const StageLayout at(n, m);
  double* scratch = recursion.scratch.data();
  Local<N> descent(scratch, n), earlier(scratch, n), steered(scratch, p);
  Local<M> control_descent(scratch, m), feedforward(scratch, m);
  copy(descent, recursion.descent.data(), n);
  clear(steered, p);

  for (int k = recursion.nodes - 1; k >= 0; --k) {
    const double* stage = recursion.stage(k);
    const double* gain = recursion.gains[k];
    if (!recursion.offsets.empty()) {
      fill(descent, n, [&](int i) { return descent[i] - recursion.offsets[k][i]; });
    }
    fill(earlier, n, [&](int i) { return pull[i][k]; });
    fill(control_descent, m, [&](int j) { return pull[n + j][k]; });
    add_rows(control_descent, earlier, stage + at.d, n, m);
    add_rows(control_descent, descent, stage + at.g, n, m);
    add_rows(earlier, descent, stage + at.f, n, n);
    add_rows(earlier, control_descent, gain, m, n);
    copy(descent, earlier, n);
    add_dots(steered, gain + m * n, control_descent, p, m);
    clear(feedforward, m);
    add_rows(feedforward, control_descent, gain + m * n + p * m, m, m);
    copy(recursion.feedforward[k], feedforward, m);
    if (descents != nullptr) {
      copy((*descents)[k], descent, n);
    }
  }
  copy(recursion.descent.data(), descent, n);
  copy(recursion.steered.data(), steered, p);
}

template <int N, int M>
OCBENCH_ALSO_AVX2 void forward(Recursion& recursion, const double* initial_states,
                               const double* multipliers, Path& path) {
  const int n = N == any ? recursion.states : N;
  const int m = N == any ? recursion.controls : M;
  const int p = N == any ? recursion.constraints : N;
  const StageLayout at(n, m);
  double* scratch = recursion.scratch.data();
  Local<N> carried(scratch, n), later(scratch, n), prices(scratch, p);
  Local<M> control(scratch, m);
  copy(carried, initial_states, n);
  for (int i = 0; i < p; ++i) {
    prices[i] = -multipliers[i];
  }

  for (int k = 0; k < recursion.nodes; ++k) {
    const double* stage = recursion.stage(k);
    const double* gain = recursion.gains[k];
    copy(control, recursion.feedforward[k], m);
    add_rows(control, prices, gain + m * n, p, m);
    add_dots(control, gain, carried, m, n);
    copy(later, stage + at.offset, n);
    add_rows(later, carried, stage + at.f_transposed, n, n);
    add_rows(later, control, stage + at.g_transposed, m, n);
    add_rows(carried, control, stage + at.d_transposed, m, n);
    for (int i = 0; i < n; ++i) {
      path[i][k] = carried[i];
    }
    for (int j = 0; j < m; ++j) {
      path[n + j][k] = control[j];
    }
    copy(carried, later, n);
  }
}

template <int N, int M>
constexpr Sweeps compiled{factorise<N, M>, backward<N, M>, forward<N, M>, N};

} // namespace

Sweeps sweeps_for(int states, int controls, int constraints) {
  constexpr std::array<std::array<Sweeps, 2>, 4> fixed = {{{compiled<1, 1>, compiled<1, 2>},
                                                           {compiled<2, 1>, compiled<2, 2>},
                                                           {compiled<3, 1>, compiled<3, 2>},
                                                           {compiled<4, 1>, compiled<4, 2>}}};
  if (states >= 1 && states <= 4 && controls >= 1 && controls <= 2 && constraints <= states) {
    return fixed[states - 1][controls - 1];
  }
  Sweeps general = compiled<any, any>;
  general.constraints = constraints;
  return general;
}

} // namespace ocbench::burachik
