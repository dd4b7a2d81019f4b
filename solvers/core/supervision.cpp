#include "core/supervision.hpp"

#include <utility>

namespace ocbench {
namespace {

thread_local const Supervisor* innermost = nullptr;

} // namespace

Supervision::Supervision(Supervisor supervisor)
    : supervisor_(std::move(supervisor)), outer_(std::exchange(innermost, &supervisor_)) {}

Supervision::~Supervision() { innermost = outer_; }

const Supervisor& current_supervisor() {
  static const Supervisor nobody;
  return innermost != nullptr ? *innermost : nobody;
}

} // namespace ocbench
