#include <algorithm>
#include <array>
#include <cstdint>

#include "numerics/paired_products.hpp"
#include "numerics/reductions.hpp"
#include "papers/burachik/exact_projector/sweeps.hpp"

namespace ocbench::burachik {
namespace {

using namespace paired;

/// Walks over the nodes in one direction, with pointers to a node's data. The first node, the inner
/// ones and the last are each a leg, within which every pointer moves by a fixed stride.
template <int Direction>
struct Cursor {
  [[gnu::always_inline]] Cursor(Recursion& recursion, int leg, int gain_size, int m)
      : node(leg == 1                        ? (Direction > 0 ? 1 : recursion.nodes - 2)
             : (leg == 0) == (Direction > 0) ? 0
                                             : recursion.nodes - 1),
        end(node + Direction * (leg == 1 ? recursion.nodes - 2 : 1)), stage(recursion.stage(node)),
        gain(recursion.gains[node]), feedforward(recursion.feedforward[node]),
        stage_stride_(recursion.stages.rows() == recursion.nodes ? recursion.stages.columns() : 0),
        gain_size_(gain_size), controls_(m) {}

  /// Also asks for later nodes' gains: a sweep waits on its arithmetic, so memory has time to
  /// spare.
  [[gnu::always_inline]] bool advance() {
    constexpr int lookahead = 32;
    constexpr int cache_line = 64;
    const auto ahead =
        reinterpret_cast<std::intptr_t>(gain) + Direction * lookahead * gain_size_ * 8;
    for (int byte = 0; byte < gain_size_ * 8; byte += cache_line) {
      __builtin_prefetch(
          reinterpret_cast<const void*>(ahead + byte)); // NOLINT(performance-no-int-to-ptr)
    }
    node += Direction;
    if (node == end) {
      return false;
    }
    stage += Direction * stage_stride_;
    gain += Direction * gain_size_;
    feedforward += Direction * controls_;
    return true;
  }

  long node;
  long end;
  const double* stage;
  const double* gain;
  double* feedforward;

private:
  long stage_stride_;
  long gain_size_;
  long controls_;
};

/// With so few states a sweep's time is its chain of dependent operations, which the closed loop
/// F + G K halves. With more, fetching it would cost more than it saves.
template <int N>
constexpr bool closes_loop = N == 1 || N == 2;

template <int N>
constexpr int gain_size(int n, int m, int p) {
  return m * (n + p + m) + (closes_loop<N> ? n * n : 0);
}

// Each pass is compiled for N states, M controls and N terminal constraints, or for any sizes. What
// a sweep hands from node to node is touched only in pairs, which lets it stay in registers.

template <int N, int M>
void factorise(Recursion& recursion, const Path& weights) {
  const int n = N == any ? recursion.states : N;
  const int m = N == any ? recursion.controls : M;
  const int p = N == any ? recursion.constraints : N;
  const StageLayout at(n, m);
  double* scratch = recursion.scratch.data();
  Local<N * N> curvature(scratch, n * n), curvature_f(scratch, n * n);
  Local<N * N> sensitivity(scratch, p * n), next_sensitivity(scratch, p * n),
      gramian(scratch, p * p);
  Local<N * M> curvature_g(scratch, n * m), weighted_d(scratch, n * m), coupling(scratch, n * m);
  Local<N * M> gain(scratch, m * n), sensitivity_g(scratch, p * m), response(scratch, p * m);
  Local<M * M> inverse(scratch, m * m);
  copy(curvature, recursion.curvature.data(), n * n);
  copy(sensitivity, recursion.sensitivity.data(), p * n);
  copy(gramian, recursion.gramian.data(), p * p);

  for (int k = recursion.nodes - 1; k >= 0; --k) {
    const double* stage = recursion.stage(k);
    if (!recursion.offsets.empty()) {
      clear(recursion.offsets[k], n);
      add_rows(recursion.offsets[k], stage + at.offset, curvature, n, n);
      add_dots(recursion.drift.data(), sensitivity, stage + at.offset, p, n);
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

    clear(sensitivity_g, p * m);
    add_product(sensitivity_g, sensitivity, stage + at.g, p, n, m);
    clear(response, p * m);
    add_product(response, sensitivity_g, inverse, p, m, m);
    for (int i = 0; i < p; ++i) {
      add_dots(gramian + i * p, sensitivity_g, response + i * m, p, m);
    }
    clear(next_sensitivity, p * n);
    add_product(next_sensitivity, sensitivity, stage + at.f, p, n, n);
    add_product(next_sensitivity, sensitivity_g, gain, p, m, n);
    copy(sensitivity, next_sensitivity, p * n);

    double* row = recursion.gains[k];
    copy(row, gain, m * n);
    copy(row + m * n, response, p * m);
    copy(row + m * n + p * m, inverse, m * m);
    if constexpr (closes_loop<N>) {
      copy(row + m * (n + p + m), stage + at.f, n * n);
      add_product(row + m * (n + p + m), stage + at.g, gain, n, m, n);
    }
  }
  copy(recursion.curvature.data(), curvature, n * n);
  copy(recursion.sensitivity.data(), sensitivity, p * n);
  copy(recursion.gramian.data(), gramian, p * p);
}

template <int N, int M>
OCBENCH_ALSO_FMA void backward(Recursion& recursion, const Path& pull, Matrix* descents) {
  const int n = N == any ? recursion.states : N;
  const int m = N == any ? recursion.controls : M;
  const int p = N == any ? recursion.constraints : N;
  const StageLayout at(n, m);
  double* scratch = recursion.scratch.data();
  Local<N> descent(scratch, n), earlier(scratch, n), forced_response(scratch, p);
  Local<M> control_descent(scratch, m), feedforward(scratch, m);

  copy(earlier, recursion.descent.data(), n);
  clear(forced_response, p);
  const double* offsets = recursion.offsets.empty() ? nullptr : recursion.offsets.data();
  const double* pulls = pull.data();
  const long nodes = recursion.nodes;

  for (int leg = 0; leg < 3; ++leg) {
    Cursor<-1> here(recursion, leg, gain_size<N>(n, m, p), m);
    for (bool more = here.node != here.end; more; more = here.advance()) {
      const long k = here.node;
      if (offsets != nullptr) {
        constexpr double minus = -1;
        add_rows(earlier, &minus, offsets + k * n, 1, n);
      }
      copy(descent, earlier, n);
      fill(earlier, n, [&](int i) { return pulls[i * nodes + k]; });
      fill(control_descent, m, [&](int j) { return pulls[(n + j) * nodes + k]; });
      add_rows(control_descent, earlier, here.stage + at.d, n, m);
      if constexpr (closes_loop<N>) {
        add_rows(earlier, control_descent, here.gain, m, n);
        add_rows(earlier, descent, here.gain + m * (n + p + m), n, n);
        add_rows(control_descent, descent, here.stage + at.g, n, m);
      } else {
        add_rows(control_descent, descent, here.stage + at.g, n, m);
        add_rows(earlier, descent, here.stage + at.f, n, n);
        add_rows(earlier, control_descent, here.gain, m, n);
      }
      add_dots(forced_response, here.gain + m * n, control_descent, p, m);
      clear(feedforward, m);
      add_rows(feedforward, control_descent, here.gain + m * n + p * m, m, m);
      copy(here.feedforward, feedforward, m);
      if (descents != nullptr) {
        copy((*descents)[k], earlier, n);
      }
    }
  }
  copy(recursion.descent.data(), earlier, n);
  copy(recursion.forced_response.data(), forced_response, p);
}

template <int N, int M>
OCBENCH_ALSO_FMA void forward(Recursion& recursion, const double* initial_states,
                              const double* multipliers, Path& path) {
  const int n = N == any ? recursion.states : N;
  const int m = N == any ? recursion.controls : M;
  const int p = N == any ? recursion.constraints : N;
  const StageLayout at(n, m);
  double* scratch = recursion.scratch.data();
  Local<N> carried(scratch, n), later(scratch, n), negated_multipliers(scratch, p);
  Local<M> control(scratch, m);

  copy(later, initial_states, n);
  fill(negated_multipliers, p, [&](int i) { return -multipliers[i]; });
  double* values = path.data();
  const long nodes = recursion.nodes;

  for (int leg = 0; leg < 3; ++leg) {
    Cursor<1> here(recursion, leg, gain_size<N>(n, m, p), m);
    for (bool more = here.node != here.end; more; more = here.advance()) {
      copy(carried, later, n);
      copy(control, here.feedforward, m);
      add_rows(control, negated_multipliers, here.gain + m * n, p, m);
      copy(later, here.stage + at.offset, n);
      if constexpr (closes_loop<N>) {
        add_rows(later, control, here.stage + at.g_transposed, m, n);
        add_dots(later, here.gain + m * (n + p + m), carried, n, n);
        add_dots(control, here.gain, carried, m, n);
      } else {
        add_dots(control, here.gain, carried, m, n);
        add_rows(later, carried, here.stage + at.f_transposed, n, n);
        add_rows(later, control, here.stage + at.g_transposed, m, n);
      }
      add_rows(carried, control, here.stage + at.d_transposed, m, n);
      for (int i = 0; i < n; ++i) {
        values[i * nodes + here.node] = carried[i];
      }
      for (int j = 0; j < m; ++j) {
        values[(n + j) * nodes + here.node] = control[j];
      }
    }
  }
}

template <int N, int M>
constexpr Sweeps compiled{factorise<N, M>, backward<N, M>, forward<N, M>, N, gain_size<N>(N, M, N)};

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
  general.gain_size = gain_size<any>(states, controls, constraints);
  return general;
}

} // namespace ocbench::burachik
