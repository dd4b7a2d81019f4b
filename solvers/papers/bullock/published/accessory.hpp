#pragma once

#include "papers/bullock/hamiltonian.hpp"

namespace ocbench::bullock {

/// The accessory problem at one node (6.4), with G = (Huu + W)^-1. Its extremals obey
///
///     d(dx)/dt      =  F dx - Q  dlambda + c
///     d(dlambda)/dt = -S dx - F' dlambda + d
///     du            = drift + by_state dx + by_costate dlambda
struct Accessory {
  explicit Accessory(Plant& plant);

  /// False if Huu + W is not positive definite: the strengthened Legendre condition fails.
  bool expand(const Path& nominal, int node, double weight);

  Hamiltonian hamiltonian;
  Matrix factor;     ///< of Huu + W
  Vector drift;      ///< -G Hu'
  Matrix by_state;   ///< -G Hux
  Matrix by_costate; ///< -G fu'
  Matrix f;
  Matrix q;
  Matrix s;
  Vector c;
  Vector d;
};

} // namespace ocbench::bullock
