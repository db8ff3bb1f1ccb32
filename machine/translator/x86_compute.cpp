// The thirty operators. One that may stop leaves with its destination unchanged.
#include <bit>
#include <utility>

#include "machine/translator/x86_writer.hpp"

namespace fpcc::translator {
namespace {

using asmjit::InstId;
using asmjit::Operand;
using x86::CondCode;
using x86::eax;
using x86::ecx;
using x86::rax;
using x86::rcx;
using Id = x86::Inst::Id;

bool commutes(Opcode opcode) {
  using enum Opcode;
  return opcode == add || opcode == addw || opcode == adds || opcode == mulw || opcode == bit_and ||
         opcode == bit_or || opcode == bit_xor;
}

class ComputeWriter {
 public:
  ComputeWriter(X86Writer& out, const Instruction& instruction, Position position)
      : out_(out),
        position_(position),
        opcode_(instruction.opcode),
        number_(static_cast<Word>(instruction.number)),
        destination_(out.home(instruction.a)),
        left_(out.home(instruction.b)),
        right_(instruction.immediate ? Operand(asmjit::Imm(number_)) : out.home(instruction.c)) {
    if (commutes(opcode_) && right_ == destination_) std::swap(left_, right_);
  }

  void write() {
    switch (opcode_) {
      case Opcode::add: return checked_sum(Id::kIdAdd, Id::kIdSub, CondCode::kC);
      case Opcode::sub: return checked_sum(Id::kIdSub, Id::kIdAdd, CondCode::kC);
      case Opcode::mul: return checked_product();
      case Opcode::addw: return wrapping_sum(Id::kIdAdd);
      case Opcode::subw: return wrapping_sum(Id::kIdSub);
      case Opcode::mulw: return give(product(workspace()));
      case Opcode::adds: return checked_sum(Id::kIdAdd, Id::kIdSub, CondCode::kO);
      case Opcode::subs: return checked_sum(Id::kIdSub, Id::kIdAdd, CondCode::kO);
      case Opcode::muls:
        product(eax);
        out_.jo(out_.exit_to(position_));
        return give(eax);
      case Opcode::mulhu: return high_product(false);
      case Opcode::mulhs: return high_product(true);
      case Opcode::divu: return divide(false, false);
      case Opcode::remu: return divide(false, true);
      case Opcode::divs: return divide(true, false);
      case Opcode::rems: return divide(true, true);
      case Opcode::bit_and: return binary(Id::kIdAnd);
      case Opcode::bit_or: return binary(Id::kIdOr);
      case Opcode::bit_xor: return binary(Id::kIdXor);
      case Opcode::shl: return shift(Id::kIdShl);
      case Opcode::shr:
      case Opcode::swap: return shift(Id::kIdShr);
      case Opcode::sar: return shift(Id::kIdSar);
      case Opcode::ror: return shift(Id::kIdRor);
      case Opcode::seq: return set_if(CondCode::kE);
      case Opcode::sne: return set_if(CondCode::kNE);
      case Opcode::sltu: return set_if(CondCode::kB);
      case Opcode::slts: return set_if(CondCode::kL);
      case Opcode::keep: return keep_if(CondCode::kNE);
      case Opcode::drop: return keep_if(CondCode::kE);
      case Opcode::high: return join_halves();
      default: return out_.leave_at(position_);
    }
  }

 private:
  void give(const Operand& result) { out_.copy(destination_, result); }

  // A register that can receive the left operand while the right one is still needed.
  [[nodiscard]] x86::Gpd workspace() const {
    const bool is_free = destination_.isReg() && (destination_ != right_ || destination_ == left_);
    return is_free ? destination_.as<x86::Gpd>() : eax;
  }

  [[nodiscard]] bool fits_in_place() const {
    return destination_ == left_ && !(left_.isMem() && right_.isMem());
  }

  void binary(InstId id) {
    const Operand result = fits_in_place() ? destination_ : Operand(workspace());
    out_.copy(result, left_);
    out_.emit(id, result, right_);
    give(result);
  }

  void wrapping_sum(InstId id) {
    if (right_.isImm() && number_ == 0) return give(left_);
    const bool suits_lea = right_.isImm() || (right_.isReg() && id == Id::kIdAdd);
    if (destination_ == left_ || !destination_.isReg() || !left_.isReg() || !suits_lea) {
      return binary(id);
    }
    const x86::Gpq base = left_.as<x86::Gp>().r64();
    const auto offset = static_cast<std::int32_t>(id == Id::kIdAdd ? number_ : 0 - number_);
    out_.lea(destination_.as<x86::Gp>(),
             right_.isImm() ? x86::ptr(base, offset) : x86::ptr(base, right_.as<x86::Gp>().r64()));
  }

  void checked_sum(InstId id, InstId inverse, CondCode overflow) {
    if (right_.isImm() && number_ == 0) return give(left_);
    if (fits_in_place() && right_ != left_) {
      out_.emit(id, left_, right_);
      auto undo = [&out = out_, inverse, left = left_, right = right_] {
        out.emit(inverse, left, right);
      };
      out_.j(overflow, out_.exit_to(position_, undo));
      return;
    }
    out_.copy(eax, left_);
    out_.emit(id, eax, right_);
    out_.j(overflow, out_.exit_to(position_));
    give(eax);
  }

  x86::Gpd product(const x86::Gpd& result) {
    if (right_.isImm()) {
      out_.emit(Id::kIdImul, result, left_, right_);
    } else {
      out_.copy(result, left_);
      out_.emit(Id::kIdImul, result, right_);
    }
    return result;
  }

  // Immediates are never negative, so they need no sign extension.
  void widen(const x86::Gpq& to, const Operand& value, bool is_signed) {
    if (is_signed && !value.isImm()) {
      out_.emit(Id::kIdMovsxd, to, value);
    } else {
      out_.copy(to.r32(), value);
    }
  }

  void wide_product(bool is_signed) {
    widen(rax, left_, is_signed);
    widen(rcx, right_, is_signed);
    out_.imul(rax, rcx);
  }

  void checked_product() {
    wide_product(false);
    out_.mov(rcx, rax);
    out_.shr(rcx, 32);
    out_.jnz(out_.exit_to(position_));
    give(eax);
  }

  void high_product(bool is_signed) {
    wide_product(is_signed);
    out_.shr(rax, 32);
    give(eax);
  }

  void divide(bool is_signed, bool wants_remainder) {
    if (right_.isImm() && number_ != 0) return divide_by_constant(is_signed, wants_remainder);
    out_.copy(ecx, right_);
    if (is_signed) {
      // The stepper also divides by -1, where the processor would trap on the least integer.
      out_.lea(eax, x86::ptr(rcx, 1));
      out_.cmp(eax, 1);
      out_.jbe(out_.exit_to(position_));
    } else {
      out_.test(ecx, ecx);
      out_.jz(out_.exit_to(position_));
    }
    out_.copy(eax, left_);
    out_.push(x86::rdx);
    if (is_signed) {
      out_.cdq();
      out_.idiv(ecx);
    } else {
      out_.xor_(x86::edx, x86::edx);
      out_.div(ecx);
    }
    if (wants_remainder) out_.mov(eax, x86::edx);
    out_.pop(x86::rdx);
    give(eax);
  }

  // Multiplies by a reciprocal. With 2^(s-1) < d <= 2^s and m = floor(2^(n+s) / d) + 1, the number
  // m / 2^(n+s) exceeds 1/d by at most 1 / (d 2^n). So the floor of x m / 2^(n+s) is the truncated
  // quotient for 0 <= x < 2^n, and is one below it for -2^n <= x < 0.
  void divide_by_constant(bool is_signed, bool wants_remainder) {
    const auto s = static_cast<unsigned>(std::bit_width(number_ - 1));
    const unsigned n = is_signed ? 31 : 32;
    const std::uint64_t m = (std::uint64_t{1} << (n + s)) / number_ + 1;
    widen(rcx, left_, is_signed);
    out_.mov(eax, word_immediate(static_cast<std::int64_t>(m)));
    out_.imul(rax, rcx);
    if (is_signed) {
      out_.sar(rax, n + s);
      out_.shr(rcx, 63);
      out_.add(eax, ecx);
    } else {
      // m has 33 bits here, and the multiplication saw only the low 32.
      out_.shr(rax, 32);
      out_.add(rax, rcx);
      out_.shr(rax, s);
    }
    if (wants_remainder) {
      out_.imul(eax, eax, -static_cast<std::int32_t>(number_));
      out_.emit(Id::kIdAdd, eax, left_);
    }
    give(eax);
  }

  // The processor, like the machine, takes a count modulo 32.
  void shift(InstId id) {
    if (!right_.isImm()) out_.copy(ecx, right_);
    const x86::Gpd result = destination_.isReg() ? destination_.as<x86::Gpd>() : eax;
    out_.copy(result, left_);
    if (opcode_ == Opcode::swap) out_.bswap(result);
    if (!right_.isImm()) {
      out_.emit(id, result, x86::cl);
    } else if (number_ % 32 != 0) {
      out_.emit(id, result, asmjit::Imm(number_ % 32));
    }
    give(result);
  }

  void set_if(CondCode condition) {
    out_.xor_(eax, eax);
    out_.compare(left_, right_);
    out_.set(condition, x86::al);
    give(eax);
  }

  void keep_if(CondCode compared_with_zero) {
    const x86::Gpd selector = out_.in_register(right_, ecx);
    out_.xor_(eax, eax);
    out_.test(selector, selector);
    out_.emit(x86::Inst::cmovccFromCond(compared_with_zero), eax, left_);
    give(eax);
  }

  void join_halves() {
    out_.movzx(eax, out_.in_register(left_, eax).r16());
    if (right_.isImm()) {
      out_.or_(eax, word_immediate(number_ << 16));
    } else {
      out_.copy(ecx, right_);
      out_.shl(ecx, 16);
      out_.or_(eax, ecx);
    }
    give(eax);
  }

  X86Writer& out_;
  Position position_;
  Opcode opcode_;
  Word number_;
  Operand destination_;
  Operand left_;
  Operand right_;
};

}  // namespace

void write_compute(X86Writer& out, const Instruction& instruction, Position position) {
  ComputeWriter(out, instruction, position).write();
}

}  // namespace fpcc::translator
