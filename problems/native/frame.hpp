#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <vector>

#include <xbyak/xbyak.h>

#include "native/schedule.hpp"

namespace ocbench::native {

namespace x86 = Xbyak::util;
using Xbyak::Address;
using Xbyak::Reg64;
using Xbyak::Xmm;
using Assembler = Xbyak::CodeGenerator;
using Instruction = void (Assembler::*)(const Xmm&, const Xbyak::Operand&, const Xbyak::Operand&);

// Vector registers 0 to 13 hold values, and the last two are for use within one task.
constexpr int value_registers = 14;
constexpr int spare = 14;
constexpr int other_spare = 15;

// The work space is in slots of one number for each lane. The constants follow these.
enum Slot { call_first, call_second, sign_bit, zero, one, not_a_number, first_constant };

/// The half of the emitter that moves values: a routine's entry and exit, and the loads and stores
/// among its inputs, outputs, registers and work space. emitter.cpp adds the operations.
class Frame : Allocator::Moves {
protected:
  Frame(const Program& program, int lanes, Assembler& code)
      : steps_(program.steps), lanes_(lanes), wide_(lanes > 1), code_(code),
        tasks_(schedule(program)), constant_slots_(place_constants()),
        allocator_(tasks_, static_cast<int>(steps_.size()), value_registers,
                   static_cast<int>(slot_values_.size()), *this) {}

  // These do not survive a call, and are worked out again after one.
  static inline const Reg64 three_input_strides = x86::r10;
  static inline const Reg64 three_output_strides = x86::r11;

  std::vector<int> place_constants() {
    slot_values_ = {0, 0, -0.0, 0, 1, std::numeric_limits<double>::quiet_NaN()};
    std::vector<int> places(steps_.size(), -1);
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      if (steps_[i].operation == Operation::constant) {
        places[i] = static_cast<int>(slot_values_.size());
        slot_values_.push_back(steps_[i].value);
      }
    }
    return places;
  }

  /// Code that calls out moves its arguments to registers that survive. Three or five pushes also
  /// leave the stack aligned for a call.
  void enter(bool calls_out) {
    const std::pair<Reg64*, Reg64> moves[] = {{&inputs_, x86::rbx},
                                              {&outputs_, x86::r13},
                                              {&slots_, x86::rbp},
                                              {&input_stride_, x86::r12},
                                              {&output_stride_, x86::r14}};
    for (int i = 0; calls_out && i < (wide_ ? 5 : 3); ++i) {
      const auto& [argument, kept] = moves[i];
      code_.push(kept);
      code_.mov(kept, *argument);
      *argument = kept;
      pushed_.push_back(kept);
    }
    find_fourth_lane();
  }

  void leave() {
    std::for_each(pushed_.rbegin(), pushed_.rend(), [&](const Reg64& kept) { code_.pop(kept); });
    if (wide_) {
      code_.vzeroupper();
    }
    code_.ret();
  }

  void find_fourth_lane() {
    if (wide_) {
      code_.lea(three_input_strides, x86::ptr[input_stride_ + input_stride_ * 2]);
      code_.lea(three_output_strides, x86::ptr[output_stride_ + output_stride_ * 2]);
    }
  }

  Xmm reg(int id) const {
    return Xmm(id, wide_ ? Xbyak::Operand::YMM : Xbyak::Operand::XMM, wide_ ? 256 : 128);
  }
  Address slot(int index) const { return x86::ptr[slots_ + index * lanes_ * 8]; }
  Instruction pick(Instruction scalar, Instruction packed) const { return wide_ ? packed : scalar; }
  /// GCC 12 miscompiles the operator .* on a member under its sanitizers.
  void issue(Instruction instruction, const Xmm& result, const Xbyak::Operand& first,
             const Xbyak::Operand& second) {
    std::invoke(instruction, code_, result, first, second);
  }
  void read(int id, const Address& from) {
    wide_ ? code_.vmovupd(reg(id), from) : code_.vmovsd(reg(id), from);
  }

  /// Entry `index` of a lane's inputs or outputs.
  Address entry(bool input, int index, int lane) const {
    const Reg64 base = input ? inputs_ : outputs_;
    if (lane == 3) {
      return x86::ptr[base + (input ? three_input_strides : three_output_strides) + index * 8];
    }
    return lane == 0 ? x86::ptr[base + index * 8]
                     : x86::ptr[base + (input ? input_stride_ : output_stride_) * lane + index * 8];
  }

  /// An input of the vector code is in four places until it is first spilled.
  bool is_scattered(int value) const {
    return wide_ && steps_[value].operation == Operation::symbol && allocator_.slot_of(value) < 0;
  }

  Address memory_of(int value) const {
    if (!wide_ && steps_[value].operation == Operation::symbol) {
      return entry(true, steps_[value].first, 0);
    }
    return slot(std::max(constant_slots_[value], allocator_.slot_of(value)));
  }

  void load(int id, int value) override {
    if (!is_scattered(value)) {
      read(id, memory_of(value));
      return;
    }
    for (const auto& [half, lane] : {std::pair(id, 0), std::pair(spare, 2)}) {
      code_.vmovsd(Xmm(half), entry(true, steps_[value].first, lane));
      code_.vmovhpd(Xmm(half), Xmm(half), entry(true, steps_[value].first, lane + 1));
    }
    code_.vinsertf128(Xbyak::Ymm(id), Xbyak::Ymm(id), Xmm(spare), 1);
  }

  void spill(int id, int index) override {
    wide_ ? code_.vmovupd(slot(index), reg(id)) : code_.vmovsd(slot(index), reg(id));
  }

  /// Two outputs are interleaved, so that each lane takes one store for both.
  void store(const Task& task) {
    const int first = allocator_.fetch(task.first);
    if (task.second < 0) {
      for (int lane = 0; lane < lanes_; ++lane) {
        if (lane == 2) {
          code_.vextractf128(Xmm(spare), Xbyak::Ymm(first), 1);
        }
        const Address to = entry(false, task.target, lane);
        const Xmm from(lane < 2 ? first : spare);
        lane % 2 == 0 ? code_.vmovsd(to, from) : code_.vmovhpd(to, from);
      }
    } else {
      const int second = allocator_.fetch(task.second);
      for (int lane = 0; lane < std::min(lanes_, 2); ++lane) {
        lane == 0 ? code_.vunpcklpd(reg(spare), reg(first), reg(second))
                  : code_.vunpckhpd(reg(spare), reg(first), reg(second));
        code_.vmovupd(entry(false, task.target, lane), Xmm(spare));
        if (wide_) {
          code_.vextractf128(entry(false, task.target, lane + 2), Xbyak::Ymm(spare), 1);
        }
      }
    }
    allocator_.release(task);
  }

  const std::vector<Program::Step>& steps_;
  int lanes_;
  bool wide_;
  Assembler& code_;
  Reg64 inputs_ = x86::rdi;
  Reg64 outputs_ = x86::rsi;
  Reg64 slots_ = x86::rdx;
  Reg64 input_stride_ = x86::rcx;
  Reg64 output_stride_ = x86::r8;
  std::vector<Reg64> pushed_;
  std::vector<Task> tasks_;
  Vector slot_values_;
  std::vector<int> constant_slots_;
  Allocator allocator_;
};

} // namespace ocbench::native
