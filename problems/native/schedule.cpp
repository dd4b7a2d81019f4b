#include "native/schedule.hpp"

#include <algorithm>
#include <utility>

namespace ocbench::native {

std::vector<Task> schedule(const Program& program) {
  std::vector<Task> stores;
  const int outputs = static_cast<int>(program.results.size());
  for (int i = 0; i < outputs; i += 2) {
    stores.push_back(
        {Task::Kind::store, i, program.results[i], i + 1 < outputs ? program.results[i + 1] : -1});
  }
  const auto ready_after = [](const Task& store) { return std::max(store.first, store.second); };
  std::stable_sort(stores.begin(), stores.end(),
                   [&](const Task& a, const Task& b) { return ready_after(a) < ready_after(b); });

  std::vector<Task> tasks;
  auto store = stores.begin();
  for (int i = 0; i < static_cast<int>(program.steps.size()); ++i) {
    const Program::Step& step = program.steps[i];
    if (operand_count(step.operation) > 0) {
      tasks.push_back({Task::Kind::compute, i, step.first, step.second});
    }
    for (; store != stores.end() && ready_after(*store) == i; ++store) {
      tasks.push_back(*store);
    }
  }
  return tasks;
}

Allocator::Allocator(const std::vector<Task>& tasks, int values, int registers, int first_slot,
                     Moves& moves)
    : places_(values), holders_(registers, -1), pinned_(registers), slot_count_(first_slot),
      moves_(moves) {
  for (auto i = static_cast<int>(tasks.size()) - 1; i >= 0; --i) {
    for (const int operand : {tasks[i].first, tasks[i].second}) {
      if (operand >= 0) {
        places_[operand].uses.push_back(i);
      }
    }
  }
}

int Allocator::fetch(int value) {
  if (places_[value].reg < 0) {
    moves_.load(define(value), value);
  }
  pinned_[places_[value].reg] = true;
  return places_[value].reg;
}

void Allocator::release(const Task& task) {
  for (const int operand : {task.first, task.second}) {
    if (operand < 0) {
      continue;
    }
    Place& place = places_[operand];
    place.uses.pop_back();
    if (place.uses.empty() && place.reg >= 0) {
      holders_[place.reg] = -1;
    }
    if (place.uses.empty() && place.slot >= 0) {
      released_slots_.push_back(place.slot);
    }
  }
  std::fill(pinned_.begin(), pinned_.end(), false);
}

int Allocator::define(int value) {
  const int reg = free_register();
  holders_[reg] = value;
  return places_[value].reg = reg;
}

int Allocator::define_in_memory(int value) {
  Place& place = places_[value];
  place.in_memory = true;
  if (free_slots_.empty()) {
    return place.slot = slot_count_++;
  }
  place.slot = free_slots_.back();
  free_slots_.pop_back();
  return place.slot;
}

void Allocator::next_task() {
  free_slots_.insert(free_slots_.end(), released_slots_.begin(), released_slots_.end());
  released_slots_.clear();
}

void Allocator::spill_all() {
  for (int reg = 0; reg < static_cast<int>(holders_.size()); ++reg) {
    if (holders_[reg] >= 0) {
      evict(reg);
    }
  }
}

int Allocator::free_register() {
  int victim = -1;
  int latest_use = -1;
  for (int reg = 0; reg < static_cast<int>(holders_.size()); ++reg) {
    if (holders_[reg] < 0) {
      return reg;
    }
    const int next_use = places_[holders_[reg]].uses.back();
    if (!pinned_[reg] && next_use > latest_use) {
      victim = reg;
      latest_use = next_use;
    }
  }
  evict(victim);
  return victim;
}

void Allocator::evict(int reg) {
  const int value = std::exchange(holders_[reg], -1);
  if (!places_[value].in_memory) {
    moves_.spill(reg, define_in_memory(value));
  }
  places_[value].reg = -1;
}

} // namespace ocbench::native
