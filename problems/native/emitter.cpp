#include "native/emitter.hpp"

#include <algorithm>
#include <map>

#include "native/math_calls.hpp"
#include "native/schedule.hpp"

// Xbyak, because it is all headers: Debian's asmjit cannot be linked into a shared library.
#if defined(__x86_64__) && __has_include(<xbyak/xbyak.h>)
#include "native/frame.hpp"

namespace ocbench::native {
namespace {

// The comparisons of vcmppd.
enum Predicate { is_equal = 0, is_less = 1, is_at_most = 2, is_unordered = 3, is_unequal = 4 };

// The modes of vroundpd.
enum Rounding : std::uint8_t { downward = 9, upward = 10 };

/// The operations that have no instruction.
bool is_called(Operation operation) {
  return (operation >= Operation::sin && operation <= Operation::atanh) ||
         operation == Operation::sign || operation == Operation::piece ||
         operation == Operation::lookup || operation == Operation::power ||
         operation == Operation::atan2;
}

class Emitter final : Frame {
public:
  Emitter(const Program& program, int lanes, Assembler& code)
      : Frame(program, lanes, code), done_(steps_.size()) {}

  /// Returns the value with which each slot starts.
  Vector emit() {
    for (int i = 0; i < static_cast<int>(steps_.size()); ++i) {
      const Operation operation = steps_[i].operation;
      if (operation == Operation::constant || (operation == Operation::symbol && !wide_)) {
        allocator_.set_permanent(i);
      } else if (operation == Operation::sin || operation == Operation::cos) {
        circular_[{operation, steps_[i].first}] = i;
      }
    }
    enter(std::any_of(steps_.begin(), steps_.end(),
                      [](const Program::Step& step) { return is_called(step.operation); }));
    for (const Task& task : tasks_) {
      allocator_.next_task();
      task.kind == Task::Kind::store ? store(task) : compute(task);
    }
    leave();
    slot_values_.resize(allocator_.slot_count());
    return slot_values_;
  }

private:
  void compute(const Task& task) {
    if (is_called(steps_[task.target].operation)) {
      return call(task);
    }
    switch (steps_[task.target].operation) {
    case Operation::add:
      return arithmetic(task, pick(&Assembler::vaddsd, &Assembler::vaddpd), true);
    case Operation::subtract:
      return arithmetic(task, pick(&Assembler::vsubsd, &Assembler::vsubpd), false);
    case Operation::multiply:
      return arithmetic(task, pick(&Assembler::vmulsd, &Assembler::vmulpd), true);
    case Operation::divide:
      return arithmetic(task, pick(&Assembler::vdivsd, &Assembler::vdivpd), false);
    case Operation::negate:
    case Operation::abs:
    case Operation::sqrt:
      return unary(task);
    case Operation::min:
      return extreme(task, pick(&Assembler::vminsd, &Assembler::vminpd));
    case Operation::max:
      return extreme(task, pick(&Assembler::vmaxsd, &Assembler::vmaxpd));
    case Operation::floor:
      return round(task, downward);
    case Operation::ceil:
      return round(task, upward);
    case Operation::entry:
      return pick_entry(task);
    case Operation::less:
      return comparison(task, is_less);
    case Operation::at_most:
      return comparison(task, is_at_most);
    case Operation::when_true:
      return branch(task, is_unequal);
    case Operation::when_false:
      return branch(task, is_equal);
    case Operation::weigh:
      return weigh(task);
    case Operation::when_positive:
      return select(task, is_less);
    default:
      return select(task, is_at_most);
    }
  }

  Xmm result_of(const Task& task) {
    allocator_.release(task);
    return reg(allocator_.define(task.target));
  }

  /// The second operand is read straight from memory if it is there.
  void arithmetic(const Task& task, Instruction instruction, bool commutes) {
    const bool swap = commutes && allocator_.register_of(task.first) < 0;
    const int second = swap ? task.first : task.second;
    const Xmm left = reg(allocator_.fetch(swap ? task.second : task.first));
    if (allocator_.register_of(second) >= 0 || is_scattered(second)) {
      const Xmm right = reg(allocator_.fetch(second));
      issue(instruction, result_of(task), left, right);
    } else {
      const Address right = memory_of(second);
      issue(instruction, result_of(task), left, right);
    }
  }

  void unary(const Task& task) {
    const Operation operation = steps_[task.target].operation;
    const Xmm operand = reg(allocator_.fetch(task.first));
    const Xmm result = result_of(task);
    if (operation != Operation::sqrt) {
      read(spare, slot(sign_bit));
      operation == Operation::abs ? code_.vandnpd(result, reg(spare), operand)
                                  : code_.vxorpd(result, reg(spare), operand);
    } else if (wide_) {
      code_.vsqrtpd(result, operand);
    } else {
      code_.vsqrtsd(result, operand, operand);
    }
  }

  void compare(const Xmm& left, const Xmm& right, Predicate predicate) {
    wide_ ? code_.vcmppd(reg(spare), left, right, predicate)
          : code_.vcmpsd(reg(spare), left, right, predicate);
  }

  /// The instruction drops a NaN in its first operand. A true comparison is itself a NaN.
  void extreme(const Task& task, Instruction instruction) {
    const Xmm first = reg(allocator_.fetch(task.first));
    const Xmm second = reg(allocator_.fetch(task.second));
    compare(first, first, is_unordered);
    issue(instruction, reg(other_spare), first, second);
    code_.vorpd(result_of(task), reg(other_spare), reg(spare));
  }

  void select(const Task& task, Predicate zero_to_condition) {
    const Xmm condition = reg(allocator_.fetch(task.first));
    const Xmm value = reg(allocator_.fetch(task.second));
    read(spare, slot(zero));
    compare(reg(spare), condition, zero_to_condition);
    code_.vandpd(result_of(task), reg(spare), value);
  }

  void round(const Task& task, Rounding mode) {
    const Xmm operand = reg(allocator_.fetch(task.first));
    code_.vroundpd(result_of(task), operand, mode);
  }

  /// Ends a task with the value in `other_spare`, or with NaN if either of two registers has one.
  void unless_unordered(const Task& task, const Xmm& first, const Xmm& second) {
    compare(first, second, is_unordered);
    code_.vorpd(result_of(task), reg(other_spare), reg(spare));
  }

  void comparison(const Task& task, Predicate predicate) {
    const Xmm first = reg(allocator_.fetch(task.first));
    const Xmm second = reg(allocator_.fetch(task.second));
    compare(first, second, predicate);
    read(other_spare, slot(one));
    code_.vandpd(reg(other_spare), reg(other_spare), reg(spare));
    unless_unordered(task, first, second);
  }

  void branch(const Task& task, Predicate zero_to_condition) {
    const Xmm condition = reg(allocator_.fetch(task.first));
    const Xmm value = reg(allocator_.fetch(task.second));
    read(spare, slot(zero));
    compare(reg(spare), condition, zero_to_condition);
    code_.vandpd(reg(other_spare), reg(spare), value);
    unless_unordered(task, condition, condition);
  }

  void weigh(const Task& task) {
    const Xmm weight = reg(allocator_.fetch(task.first));
    const Xmm value = reg(allocator_.fetch(task.second));
    issue(pick(&Assembler::vmulsd, &Assembler::vmulpd), reg(other_spare), weight, value);
    read(spare, slot(zero));
    compare(reg(spare), weight, is_unequal);
    code_.vandpd(result_of(task), reg(other_spare), reg(spare));
  }

  /// NaN converts to the lowest integer, so one unsigned comparison finds every bad position.
  void pick_entry(const Task& task) {
    const Vector& numbers = steps_[task.target].source->node().numbers();
    spill(allocator_.fetch(task.first), call_first);
    for (int lane = 0; lane < lanes_; ++lane) {
      const Address place = x86::qword[slots_ + (call_first * lanes_ + lane) * 8];
      code_.vcvttsd2si(x86::rax, place);
      code_.cmp(x86::rax, static_cast<std::uint32_t>(numbers.size()));
      code_.mov(x86::r9, reinterpret_cast<std::uintptr_t>(numbers.data()));
      code_.lea(x86::r9, x86::ptr[x86::r9 + x86::rax * 8]);
      code_.lea(x86::rax, slot(not_a_number));
      code_.cmovb(x86::rax, x86::r9);
      code_.mov(x86::rax, x86::ptr[x86::rax]);
      code_.mov(place, x86::rax);
    }
    read(result_of(task).getIdx(), slot(call_first));
  }

  /// The cosine of a sine's angle, or the reverse, if the scalar code needs both; or else -1.
  int partner_of(const Program::Step& step) const {
    if (wide_ || (step.operation != Operation::sin && step.operation != Operation::cos)) {
      return -1;
    }
    const auto found = circular_.find(
        {step.operation == Operation::sin ? Operation::cos : Operation::sin, step.first});
    return found == circular_.end() ? -1 : found->second;
  }

  /// Leaves a task's operands in registers 0 and 1, and nothing of value in the others.
  void pass_operands(const Task& task) {
    const int first = allocator_.fetch(task.first);
    const int second = task.second >= 0 ? allocator_.fetch(task.second) : first;
    allocator_.release(task);
    allocator_.spill_all();
    code_.vmovapd(reg(spare), reg(second));
    code_.vmovapd(reg(0), reg(first));
    code_.vmovapd(reg(1), reg(spare));
  }

  void call(const Task& task) {
    if (done_[task.target]) {
      allocator_.release(task);
      return;
    }
    const Program::Step& step = steps_[task.target];
    pass_operands(task);
    if (const int partner = partner_of(step); partner >= 0) {
      const bool is_sine = step.operation == Operation::sin;
      code_.lea(x86::rdi, slot(allocator_.define_in_memory(is_sine ? task.target : partner)));
      code_.lea(x86::rsi, slot(allocator_.define_in_memory(is_sine ? partner : task.target)));
      call_address(reinterpret_cast<const void*>(sine_and_cosine));
      done_[partner] = true;
    } else if (const void* function = math_function(step.operation, lanes_)) {
      call_address(function);
      allocator_.define(task.target); // the first free register, 0, where the result is
    } else {
      call_by_lanes(step);
      read(allocator_.define(task.target), slot(call_first));
    }
  }

  void call_by_lanes(const Program::Step& step) {
    spill(0, call_first);
    spill(1, call_second);
    if (wide_) {
      code_.vzeroupper();
    }
    code_.mov(x86::rdi, reinterpret_cast<std::uintptr_t>(&step));
    code_.lea(x86::rsi, slot(call_first));
    code_.mov(x86::edx, lanes_);
    call_address(reinterpret_cast<const void*>(compute_lanes));
  }

  void call_address(const void* function) {
    code_.mov(x86::rax, reinterpret_cast<std::uintptr_t>(function));
    code_.call(x86::rax);
    find_fourth_lane();
  }

  std::map<std::pair<Operation, int>, int> circular_; ///< sines and cosines by their angle
  std::vector<bool> done_;                            ///< computed already, with a partner
};

/// The code is assembled on the heap. It has no label, so it can run wherever it is copied to.
struct Heap final : Xbyak::Allocator {
  std::uint8_t* alloc(std::size_t size) override { return new std::uint8_t[size]; }
  void free(std::uint8_t* bytes) override { delete[] bytes; }
  bool useProtect() const override { return false; }
};

} // namespace

Routine::Routine(const Program& program, int lanes) {
  Vector slot_values;
  try {
    Heap heap;
    Assembler assembler(Xbyak::DEFAULT_MAX_CODE_SIZE, Xbyak::AutoGrow, &heap);
    slot_values = Emitter(program, lanes, assembler).emit();
    entry_ =
        reinterpret_cast<decltype(entry_)>(code_.load({assembler.getCode(), assembler.getSize()}));
  } catch (const Xbyak::Error&) {
    return;
  }
  constexpr std::size_t vector_bytes = vector_lanes * sizeof(double);
  storage_.resize(slot_values.size() * lanes + vector_lanes);
  const std::size_t misalignment = reinterpret_cast<std::uintptr_t>(storage_.data()) % vector_bytes;
  slots_ = storage_.data() + (vector_bytes - misalignment) / sizeof(double);
  for (std::size_t i = 0; i < slot_values.size(); ++i) {
    std::fill_n(slots_ + i * lanes, lanes, slot_values[i]);
  }
}

} // namespace ocbench::native

#else

ocbench::native::Routine::Routine(const Program& /*program*/, int /*lanes*/) {}

#endif
