#include "papers/bullock/published/sweeps.hpp"

#include <cmath>

#include "numerics/dense.hpp"

namespace ocbench::bullock {
namespace {

/// The trace of the product of two symmetric matrices.
double trace_of_product(const Matrix& a, const double* b) {
  return dot(a.data(), b, static_cast<int>(a.size()));
}

/// Overwrites a relation that holds N' and b with M'^-1 N' and M'^-1 b. Returns the sign of det M.
int divide(LuFactor& factor, const double* m_transposed, CostateRelation& relation) {
  if (!factor.factorise(m_transposed)) {
    return 0;
  }
  factor.solve(relation.p.data(), relation.p.columns());
  factor.solve(relation.b.data());
  return std::signbit(factor.determinant()) ? -1 : 1;
}

/// Case I (5.18). The values are P, then b.
class FreeEndSweep final : public Sweep {
public:
  explicit FreeEndSweep(int states) : n_(states), closed_(n_, n_) {}

  int size() const override { return n_ * (n_ + 1); }

  void start(const EndConditions& end, double* values) override {
    assign(values, end.hessian);
    std::fill_n(values + n_ * n_, n_, 0);
  }

  void rates(const Accessory& at, const double* values, double* out) override {
    const View p = view(values, n_, n_);
    assign(closed_.data(), view(at.f).transposed()); // F' - PQ
    add_product(closed_.data(), p, view(at.q), -1);

    assign(out, view(at.s), -1); // -S - (F' - PQ) P - PF
    add_product(out, view(closed_), p, -1);
    add_product(out, p, view(at.f), -1);

    double* b_rate = out + n_ * n_; // d - (F' - PQ) b - Pc
    assign(b_rate, view(at.d));
    add_product(b_rate, view(closed_), view(values + n_ * n_, n_), -1);
    add_product(b_rate, p, view(at.c), -1);
  }

  // At a distance s from a conjugate point, QP has an eigenvalue near -1/s.
  bool escapes(const Accessory& at, const double* values, double spacing) const override {
    return spacing * trace_of_product(at.q, values) < -1;
  }

  int relate(const double* values, CostateRelation& relation) override {
    std::copy_n(values, n_ * n_, relation.p.data());
    std::copy_n(values + n_ * n_, n_, relation.b.data());
    return 1;
  }

private:
  int n_;
  Matrix closed_;
};

/// Case II (5.22, 5.23). The values are R, then b. Fig. 6.2 prints the forcing of b with the signs
/// that belong to dx = R dlambda + b.
class FixedEndSweep final : public Sweep {
public:
  explicit FixedEndSweep(int states) : n_(states), closed_(n_, n_), factor_(n_) {}

  int size() const override { return n_ * (n_ + 1); }

  void start(const EndConditions& end, double* values) override {
    std::fill_n(values, n_ * n_, 0);
    set_product(values + n_ * n_, end.inverse, end.residuals);
  }

  void rates(const Accessory& at, const double* values, double* out) override {
    const View r = view(values, n_, n_);
    assign(closed_.data(), view(at.f)); // F + RS
    add_product(closed_.data(), r, view(at.s));

    assign(out, view(at.q), -1); // -Q + (F + RS) R + RF'
    add_product(out, view(closed_), r);
    add_product(out, r, view(at.f).transposed());

    double* b_rate = out + n_ * n_; // -c + (F + RS) b + Rd
    assign(b_rate, view(at.c), -1);
    add_product(b_rate, view(closed_), view(values + n_ * n_, n_));
    add_product(b_rate, r, view(at.d));
  }

  // R loses its accuracy some steps before it escapes, and Case III can take over at no loss.
  bool escapes(const Accessory& at, const double* values, double spacing) const override {
    return spacing * trace_of_product(at.s, values) < -0.2;
  }

  int relate(const double* values, CostateRelation& relation) override {
    relation.p.fill(0);
    for (int i = 0; i < n_; ++i) {
      relation.p[i][i] = 1;
    }
    std::copy_n(values + n_ * n_, n_, relation.b.data());
    return divide(factor_, values, relation);
  }

private:
  int n_;
  Matrix closed_;
  LuFactor factor_;
};

/// Case III (6.10 to 6.12). The values are M', N', then b. The report prints the term of b's rate
/// in M with the wrong sign, which shows only where Hux is not zero.
class GeneralSweep final : public Sweep {
public:
  explicit GeneralSweep(int states) : n_(states), factor_(n_) {}

  int size() const override { return n_ * (2 * n_ + 1); }

  // The columns of M = [B 0] and N = [Phi_xx B, psi_x'] may be combined in any invertible way. This
  // one puts the projector on the null space of psi_x in the place of its basis B.
  void start(const EndConditions& end, double* values) override {
    double* m = values;
    double* n = values + n_ * n_;
    set_product(n, end.inverse, end.jacobian);
    assign(m, view(n, n_, n_), -1);
    for (int i = 0; i < n_; ++i) {
      m[i * n_ + i] += 1;
    }
    add_product(n, view(m, n_, n_), end.hessian);
    set_product(n + n_ * n_, end.inverse, end.residuals);
  }

  void rates(const Accessory& at, const double* values, double* out) override {
    const View m = view(values, n_, n_);
    const View n = view(values + n_ * n_, n_, n_);
    set_product(out, m, view(at.f).transposed()); // (FM - QN)'
    add_product(out, n, view(at.q), -1);
    out += n_ * n_;
    set_product(out, m, view(at.s), -1); // (-SM - F'N)'
    add_product(out, n, view(at.f), -1);
    out += n_ * n_;
    set_product(out, m, view(at.d)); // M'd - N'c
    add_product(out, n, view(at.c), -1);
  }

  bool escapes(const Accessory&, const double*, double) const override { return false; }

  int relate(const double* values, CostateRelation& relation) override {
    std::copy_n(values + n_ * n_, n_ * n_, relation.p.data());
    std::copy_n(values + 2 * n_ * n_, n_, relation.b.data());
    return divide(factor_, values, relation);
  }

private:
  int n_;
  LuFactor factor_;
};

} // namespace

std::unique_ptr<Sweep> make_sweep(Case which, int states) {
  if (which == Case::free_end) {
    return std::make_unique<FreeEndSweep>(states);
  }
  if (which == Case::fixed_end) {
    return std::make_unique<FixedEndSweep>(states);
  }
  return std::make_unique<GeneralSweep>(states);
}

Case natural_case(int states, int constraints) {
  if (constraints == 0) {
    return Case::free_end;
  }
  return constraints == states ? Case::fixed_end : Case::general;
}

} // namespace ocbench::bullock
