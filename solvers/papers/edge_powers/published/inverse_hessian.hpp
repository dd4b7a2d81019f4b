#pragma once

#include <cstdint>
#include <memory>

#include "papers/edge_powers/published/control_space.hpp"

namespace ocbench::edge_powers {

enum class Update { davidon, projected_gradient, broyden };
enum class Representation { dyadic, kernel };

/// Each update adds to H the dyads  ss s><s + cross (s><Hy + Hy><s) + hh Hy><Hy.
struct Dyads {
  double ss = 0;
  double cross = 0;
  double hh = 0;
};

/// The denominators of Eqs. 8 to 10.
struct Denominators {
  double sy = 0;  ///< <s, y>
  double yhy = 0; ///< <y, Hy>
};

/// The operator H of the quasi-Newton methods, which starts as the identity and acts on the
/// interior of a space. Only its construction allocates.
class InverseHessian {
public:
  InverseHessian(const ControlSpace& space, Update update);
  InverseHessian(const InverseHessian&) = delete;
  InverseHessian& operator=(const InverseHessian&) = delete;
  virtual ~InverseHessian() = default;

  /// Makes H the identity again.
  virtual void reset() = 0;
  /// result = w H w element.
  void apply(const Vector& element, Vector& result);
  /// Works out Hy (Eq. 12) for a step s and the change y of the gradient over it (Eqs. 6 and 7),
  /// both masked.
  Denominators prepare_update(const Vector& step, const Vector& change);
  /// Makes the update that was last prepared.
  void update(const Vector& step, const Denominators& denominators);

  /// Inner products of two scalar functions of time so far, as Section 5 counts them.
  std::int64_t inner_products() const { return inner_products_; }
  /// The most numbers that it has held to represent H.
  virtual std::int64_t storage() const = 0;

protected:
  /// Adds (H - I) v to `result`, given v as ControlSpace::weigh leaves it.
  virtual void add_corrections(const Vector& weighed, Vector& result) = 0;
  virtual void add_dyads(const Dyads& dyads, const Vector& step, const Vector& image) = 0;

  const ControlSpace& space() const { return space_; }
  /// Counts inner products of whole elements.
  void count(std::int64_t products) { inner_products_ += products * functions_; }

private:
  const ControlSpace& space_;
  Update update_;
  std::int64_t functions_; ///< the controls, or 1 if there are only parameters
  std::int64_t inner_products_ = 0;
  Vector weighed_;
  Vector image_; ///< Hy
};

/// An operator that takes `most_updates` updates between resets.
std::unique_ptr<InverseHessian> make_inverse_hessian(const ControlSpace& space, Update update,
                                                     Representation representation,
                                                     int most_updates);

/// How many numbers that operator would need room for.
std::int64_t storage_needed(const ControlSpace& space, Representation representation,
                            int most_updates);

} // namespace ocbench::edge_powers
