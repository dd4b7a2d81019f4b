#include "referee/restarts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "referee/instability.hpp"

namespace ocbench::referee {
namespace {

/// A direction that never grows by this much is not unstable, and gets no jumps. Growth like a
/// power of time, as of a position under an error in speed, stays below it.
constexpr double unstable_growth = 1e3;
/// An unstable direction gets a jump only where it has grown by this much since its last one.
constexpr double growth_for_jump = 2;
/// So much of every direction is added to the probes at each cut, so that they find one that turns
/// unstable late.
constexpr double mixed_in = 1e-3;
constexpr int first_direction_count = 8;
constexpr int most_directions = 64;

double inner(const double* a, const double* b, int size) {
  return std::inner_product(a, a + size, b, 0.0);
}

void subtract(double* from, double factor, const double* values, int size) {
  for (int i = 0; i < size; ++i) {
    from[i] -= factor * values[i];
  }
}

/// Gram and Schmidt's method, run twice. Returns the triangular factor. A row that the earlier ones
/// already span is replaced by a new direction, with no growth.
Matrix orthonormalise(Matrix& rows, Scatter& scatter) {
  const int size = rows.columns();
  Matrix factor(rows.rows(), rows.rows());
  const auto remainder = [&](int j, bool record) {
    for (int pass = 0; pass < 2; ++pass) {
      for (int i = 0; i < j; ++i) {
        const double part = inner(rows[i], rows[j], size);
        subtract(rows[j], part, rows[i], size);
        factor[i][j] += record ? part : 0;
      }
    }
    return std::sqrt(inner(rows[j], rows[j], size));
  };
  for (int j = 0; j < rows.rows(); ++j) {
    double length = factor[j][j] = remainder(j, true);
    if (!(length > 1e-12 && length < infinity)) {
      factor[j][j] = 0;
      std::generate_n(rows[j], size, std::ref(scatter));
      length = remainder(j, false);
    }
    std::transform(rows[j], rows[j] + size, rows[j], [&](double value) { return value / length; });
  }
  return factor;
}

/// right = left * right, for upper triangles.
void multiply_triangles(const Matrix& left, Matrix& right) {
  for (int i = 0; i < left.rows(); ++i) {
    for (int j = i; j < left.rows(); ++j) {
      double sum = 0;
      for (int k = i; k <= j; ++k) {
        sum += left[i][k] * right[k][j];
      }
      right[i][j] = sum;
    }
  }
}

} // namespace

Restarts::Restarts(const NormalForm& form, const Schedule& schedule, const Vector& units)
    : schedule_(schedule), units_(units), probe_(form, schedule, units, 1) {
  std::vector<int> rows = cuts_for_instability(form, schedule, units);
  if (rows.empty()) {
    return;
  }
  rows.push_back(schedule.rows() - 1);
  const int most = std::min(form.own_states, most_directions);
  for (int count = first_direction_count;; count *= 2) {
    follow_directions(form, rows, std::min(count, most));
    if (choose_amplified() || count >= most) {
      break;
    }
  }
}

void Restarts::follow_directions(const NormalForm& form, const std::vector<int>& rows, int count) {
  const int states = form.own_states;
  Probes probes(form, schedule_, units_, count);
  Scatter scatter;
  Matrix directions(count, states);
  orthonormalise(directions, scatter);
  cuts_.clear();
  int from = 0;
  while (!schedule_.is_complete(from)) {
    ++from;
  }
  for (const int row : rows) {
    for (double& value : directions) {
      value += mixed_in * scatter();
    }
    Cut cut{row, {}, Matrix(count, count), Vector(count, 1)};
    for (int j = 0; j < count; ++j) {
      cut.growth[j][j] = 1;
    }
    for (int to = from + 1; to <= row; ++to) {
      if (to < row && !schedule_.is_complete(to)) {
        continue;
      }
      std::copy(directions.begin(), directions.end(), probes[0]);
      if (probes.carry(std::exchange(from, to), to)) {
        std::copy_n(probes[0], directions.size(), directions.begin());
      }
      const Matrix factor = orthonormalise(directions, scatter);
      multiply_triangles(factor, cut.growth);
      for (int j = 0; j < count; ++j) {
        cut.latest_growth[j] = std::max(1.0, cut.latest_growth[j] * factor[j][j]);
      }
    }
    cut.directions = directions;
    cuts_.push_back(std::move(cut));
  }
}

/// Returns false if every direction that was followed is unstable, so that there may be more.
bool Restarts::choose_amplified() {
  bool unstable = false;
  for (int j = 0; j < cuts_.front().growth.rows(); ++j) {
    double total = 1;
    unstable = std::any_of(cuts_.begin(), cuts_.end(), [&](const Cut& cut) {
      total = std::max(cut.latest_growth[j], total * cut.growth[j][j]);
      return total > unstable_growth;
    });
    double since_jump = 1;
    for (std::size_t k = 0; unstable && k + 1 < cuts_.size(); ++k) {
      since_jump = std::max(cuts_[k].latest_growth[j], since_jump * cuts_[k].growth[j][j]);
      if (since_jump >= growth_for_jump) {
        cuts_[k].amplified = j + 1;
        since_jump = 1;
      }
    }
  }
  return !unstable;
}

int Restarts::count() const {
  return static_cast<int>(
      std::count_if(cuts_.begin(), cuts_.end(), [](const Cut& cut) { return cut.amplified > 0; }));
}

void Restarts::apply(int row, double* states) {
  const auto cut = std::lower_bound(cuts_.begin(), cuts_.end(), row,
                                    [](const Cut& each, int wanted) { return each.row < wanted; });
  if (cut == cuts_.end() || cut->row != row || cut->amplified == 0) {
    return;
  }
  const int size = static_cast<int>(units_.size());
  const double* returned = schedule_.trajectory.states[row];
  Vector rest(size);
  for (int i = 0; i < size; ++i) {
    rest[i] = (states[i] - returned[i]) / units_[i];
  }
  for (int j = 0; j < cut->amplified; ++j) {
    subtract(rest.data(), inner(cut->directions[j], rest.data(), size), cut->directions[j], size);
  }
  const Vector amounts = correction(*cut, *(cut + 1), rest);
  for (int j = 0; j < cut->amplified; ++j) {
    subtract(rest.data(), amounts[j], cut->directions[j], size);
  }
  for (int i = 0; i < size; ++i) {
    states[i] = returned[i] + rest[i] * units_[i];
  }
}

/// What is perpendicular to the unstable directions may still excite them. This finds how much of
/// each to take away as well, so that the next piece does not amplify the `rest`.
Vector Restarts::correction(const Cut& cut, const Cut& next, const Vector& rest) {
  const int size = static_cast<int>(rest.size());
  Vector amounts(cut.amplified);
  const double length = std::sqrt(inner(rest.data(), rest.data(), size));
  if (cut.amplified == size || !(length > 0)) {
    return amounts;
  }
  std::transform(rest.begin(), rest.end(), probe_[0], [&](double value) { return value / length; });
  if (!probe_.carry(cut.row, next.row)) {
    return amounts;
  }
  for (int j = cut.amplified - 1; j >= 0; --j) {
    double arrived = length * inner(next.directions[j], probe_[0], size);
    for (int later = j + 1; later < cut.amplified; ++later) {
      arrived -= next.growth[j][later] * amounts[later];
    }
    amounts[j] = next.growth[j][j] > 1 ? arrived / next.growth[j][j] : 0;
  }
  return amounts;
}

} // namespace ocbench::referee
