#include "papers/edge_powers/published/inverse_hessian.hpp"

#include <algorithm>

#include "numerics/dense.hpp"

namespace ocbench::edge_powers {
namespace {

/// From <s, y> and <y, Hy>.
Dyads dyads_of(Update update, double sy, double yhy) {
  switch (update) {
  case Update::davidon: // Eq. 8
    return {1 / sy, 0, -1 / yhy};
  case Update::projected_gradient: // Eq. 9
    return {0, 0, -1 / yhy};
  case Update::broyden: // Eq. 10, bracketed as in Eq. 11
    return {(1 + yhy / sy) / sy, -1 / sy, 0};
  }
  return {};
}

/// Keeps the functions s and Hy of every update, and sums back to the identity (Eqs. 11 to 13).
class DyadicOperator final : public InverseHessian {
public:
  DyadicOperator(const ControlSpace& space, Update update, int most_updates)
      : InverseHessian(space, update), keeps_steps_(update != Update::projected_gradient),
        steps_(keeps_steps_ ? most_updates : 0, space.size()), images_(most_updates, space.size()) {
    dyads_.reserve(most_updates);
  }

  void reset() override { dyads_.clear(); }
  std::int64_t storage() const override { return most_held_ * functions_kept() * space().size(); }

private:
  int functions_kept() const { return keeps_steps_ ? 2 : 1; }
  int held() const { return static_cast<int>(dyads_.size()); }

  void add_corrections(const Vector& weighed, Vector& result) override {
    const int size = space().size();
    for (int j = 0; j < held(); ++j) {
      const Dyads& dyads = dyads_[j];
      const double along_image = sum_of_products(images_[j], weighed.data(), size);
      double along_step = 0;
      if (keeps_steps_) {
        along_step = sum_of_products(steps_[j], weighed.data(), size);
        add_scaled(result.data(), dyads.ss * along_step + dyads.cross * along_image, steps_[j],
                   size);
      }
      add_scaled(result.data(), dyads.cross * along_step + dyads.hh * along_image, images_[j],
                 size);
    }
    count(functions_kept() * held());
  }

  void add_dyads(const Dyads& dyads, const Vector& step, const Vector& image) override {
    if (keeps_steps_) {
      std::copy(step.begin(), step.end(), steps_[held()]);
    }
    std::copy(image.begin(), image.end(), images_[held()]);
    dyads_.push_back(dyads);
    most_held_ = std::max<std::int64_t>(most_held_, held());
  }

  bool keeps_steps_; ///< Eq. 9 has no use for s
  Matrix steps_;
  Matrix images_;
  std::vector<Dyads> dyads_;
  std::int64_t most_held_ = 0;
};

/// Keeps H - I as a kernel K(t, s) on the square of the mesh (Eqs. 14 and 15). K is symmetric, so
/// of the two blocks that join a pair of components only the upper one is stored.
class KernelOperator final : public InverseHessian {
public:
  KernelOperator(const ControlSpace& space, Update update)
      : InverseHessian(space, update), kernel_(storage_needed(space, Representation::kernel, 0)) {}

  void reset() override { std::fill(kernel_.begin(), kernel_.end(), 0); }
  std::int64_t storage() const override { return static_cast<std::int64_t>(kernel_.size()); }

private:
  void add_corrections(const Vector& weighed, Vector& result) override {
    const int size = space().size();
    const double* row = kernel_.data();
    for (const Component& part : space().components()) {
      const int width = size - part.start;
      for (int i = part.start; i < part.end(); ++i, row += width) {
        result[i] += sum_of_products(row, weighed.data() + part.start, width);
        add_scaled(result.data() + part.end(), weighed[i], row + part.length, size - part.end());
      }
    }
    count(size);
  }

  void add_dyads(const Dyads& dyads, const Vector& step, const Vector& image) override {
    double* row = kernel_.data();
    for (const Component& part : space().components()) {
      const int width = space().size() - part.start;
      for (int i = part.start; i < part.end(); ++i, row += width) {
        add_scaled(row, dyads.ss * step[i] + dyads.cross * image[i], &step[part.start], width);
        add_scaled(row, dyads.cross * step[i] + dyads.hh * image[i], &image[part.start], width);
      }
    }
  }

  Vector kernel_;
};

} // namespace

InverseHessian::InverseHessian(const ControlSpace& space, Update update)
    : space_(space), update_(update),
      functions_(std::max<std::int64_t>(
          1, std::count_if(space.components().begin(), space.components().end(),
                           [](const Component& part) { return part.is_control(); }))),
      weighed_(space.size()), image_(space.size()) {}

void InverseHessian::apply(const Vector& element, Vector& result) {
  space_.weigh(element, weighed_);
  result = element;
  add_corrections(weighed_, result);
  space_.mask(result);
}

Denominators InverseHessian::prepare_update(const Vector& step, const Vector& change) {
  apply(change, image_);
  count(2);
  return {sum_of_products(step, weighed_), sum_of_products(image_, weighed_)};
}

void InverseHessian::update(const Vector& step, const Denominators& denominators) {
  add_dyads(dyads_of(update_, denominators.sy, denominators.yhy), step, image_);
}

std::unique_ptr<InverseHessian> make_inverse_hessian(const ControlSpace& space, Update update,
                                                     Representation representation,
                                                     int most_updates) {
  if (representation == Representation::kernel) {
    return std::make_unique<KernelOperator>(space, update);
  }
  return std::make_unique<DyadicOperator>(space, update, most_updates);
}

std::int64_t storage_needed(const ControlSpace& space, Representation representation,
                            int most_updates) {
  const std::int64_t size = space.size();
  if (representation == Representation::dyadic) {
    return 2 * size * most_updates;
  }
  std::int64_t numbers = 0;
  for (const Component& part : space.components()) {
    numbers += part.length * (size - part.start);
  }
  return numbers;
}

} // namespace ocbench::edge_powers
