#pragma once

#include <vector>

#include "expression/program.hpp"

namespace ocbench::native {

/// One thing for the machine code to do.
struct Task {
  enum class Kind {
    compute, ///< the step `target`
    store,   ///< `first` and, unless it is -1, `second`, to the outputs from `target` on
  };
  Kind kind = Kind::compute;
  int target = 0;
  int first = -1; ///< the values that it reads
  int second = -1;
};

/// The steps in order, with each two neighbouring outputs stored as soon as both are known.
std::vector<Task> schedule(const Program& program);

/// Decides which values are in registers, by keeping those that are needed soonest (Belady's rule).
/// It is told of each task in order, and asks its owner for the moves.
class Allocator {
public:
  class Moves {
  public:
    virtual ~Moves() = default;
    virtual void load(int reg, int value) = 0;
    virtual void spill(int reg, int slot) = 0;
  };

  /// Slots below `first_slot` are the owner's.
  Allocator(const std::vector<Task>& tasks, int values, int registers, int first_slot,
            Moves& moves);

  /// Says that a value can always be loaded, and so need never be spilled.
  void set_permanent(int value) { places_[value].in_memory = true; }

  int register_of(int value) const { return places_[value].reg; } ///< or -1
  int slot_of(int value) const { return places_[value].slot; }    ///< or -1
  int slot_count() const { return slot_count_; }

  void next_task();
  /// A register with the value, which stays there until `release`.
  int fetch(int value);
  /// Ends a task's use of its operands. Their registers hold their values until the next write.
  void release(const Task& task);
  /// A register for a new value.
  int define(int value);
  /// A slot for a new value that a called function writes.
  int define_in_memory(int value);
  /// Empties all registers, as before a call.
  void spill_all();

private:
  struct Place {
    int reg = -1;
    int slot = -1;
    bool in_memory = false;
    std::vector<int> uses; ///< the tasks that will read it, the next one last
  };

  int free_register();
  void evict(int reg);

  std::vector<Place> places_;
  std::vector<int> holders_; ///< the value in each register, or -1
  std::vector<bool> pinned_;
  std::vector<int> free_slots_;
  std::vector<int>
      released_slots_; ///< free from the next task on, since this one may still read them
  int slot_count_;
  Moves& moves_;
};

} // namespace ocbench::native
