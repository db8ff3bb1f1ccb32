// Reads classic BPF into steps.
#include "producer/filter/steps.hpp"

#include <bit>
#include <string>

#include "consumer/error.hpp"

namespace fpcc::bpf {
namespace {

[[noreturn]] void refuse(std::size_t at, const std::string& cause) {
  throw Error(Failure::unusable, "BPF instruction " + std::to_string(at) + ' ' + cause);
}

Variable scratch(const bpf_insn& instruction, std::size_t at) {
  if (instruction.k >= BPF_MEMWORDS) refuse(at, "names a scratch word that does not exist");
  return first_scratch + instruction.k;
}

Step load(Step::Kind kind, Word k, Word width, bool is_indexed) {
  Step step{.kind = kind, .k = k, .width = width, .is_indexed = is_indexed};
  if (kind == Step::header_length) step.target = index_register;
  (is_indexed ? step.needs.indexed : step.needs.absolute) = std::uint64_t{k} + width;
  return step;
}

Step move(Variable target, Variable source) {
  return {.kind = Step::move, .target = target, .source = source};
}

Step operation_step(Step::Kind kind, const bpf_insn& instruction) {
  Step step{.kind = kind, .operation = BPF_OP(unsigned{instruction.code})};
  if (BPF_SRC(instruction.code) == BPF_X)
    step.source = index_register;
  else
    step.k = instruction.k;
  return step;
}

Step computation(const bpf_insn& instruction, std::size_t at) {
  Step step = operation_step(Step::compute, instruction);
  const bool shifts = step.operation == BPF_LSH || step.operation == BPF_RSH;
  if (shifts && step.k >= 32) refuse(at, "shifts by a constant above 31");
  if (step.operation != BPF_DIV && step.operation != BPF_MOD) return step;
  step.needs_divisor = step.source.has_value();
  if (!step.source && step.k == 0) return {.kind = Step::verdict};
  if (std::has_single_bit(step.k)) {
    step.k = step.operation == BPF_DIV ? static_cast<Word>(std::countr_zero(step.k)) : step.k - 1;
    step.operation = step.operation == BPF_DIV ? BPF_RSH : BPF_AND;
  }
  return step;
}

Step read_step(const bpf_insn& instruction, std::size_t at) {
  const Word k = instruction.k;
  switch (instruction.code) {
    case BPF_LD | BPF_W | BPF_ABS: return load(Step::load, k, 4, false);
    case BPF_LD | BPF_H | BPF_ABS: return load(Step::load, k, 2, false);
    case BPF_LD | BPF_B | BPF_ABS: return load(Step::load, k, 1, false);
    case BPF_LD | BPF_W | BPF_IND: return load(Step::load, k, 4, true);
    case BPF_LD | BPF_H | BPF_IND: return load(Step::load, k, 2, true);
    case BPF_LD | BPF_B | BPF_IND: return load(Step::load, k, 1, true);
    case BPF_LDX | BPF_B | BPF_MSH: return load(Step::header_length, k, 1, false);
    case BPF_LD | BPF_LEN: return move(accumulator, wire_length);
    case BPF_LDX | BPF_LEN: return move(index_register, wire_length);
    case BPF_LD: return {.kind = Step::move, .k = k};
    case BPF_LDX: return {.kind = Step::move, .target = index_register, .k = k};
    case BPF_LD | BPF_MEM: return move(accumulator, scratch(instruction, at));
    case BPF_LDX | BPF_MEM: return move(index_register, scratch(instruction, at));
    case BPF_ST: return move(scratch(instruction, at), accumulator);
    case BPF_STX: return move(scratch(instruction, at), index_register);
    case BPF_MISC | BPF_TAX: return move(index_register, accumulator);
    case BPF_MISC | BPF_TXA: return move(accumulator, index_register);
    case BPF_RET | BPF_K: return {.kind = Step::verdict, .k = k};
    case BPF_RET | BPF_A: return {.kind = Step::verdict, .source = accumulator};
    case BPF_ALU | BPF_NEG: return {.kind = Step::compute, .operation = BPF_NEG};
    case BPF_JMP | BPF_JA: return {};
    default: break;
  }
  const int operation = BPF_OP(instruction.code);
  const int rest = instruction.code & ~(operation | BPF_X);
  if (rest == BPF_ALU && operation <= BPF_XOR && operation != BPF_NEG)
    return computation(instruction, at);
  if (rest == BPF_JMP && operation >= BPF_JEQ && operation <= BPF_JSET)
    return operation_step(Step::branch, instruction);
  refuse(at, "has the unknown opcode " + std::to_string(instruction.code));
}

}  // namespace

std::vector<std::size_t> Step::successors() const {
  if (kind == verdict) return {};
  if (kind == branch) return {taken, next};
  return {next};
}

Steps read_steps(const std::vector<bpf_insn>& code) {
  if (code.empty()) refuse(0, "is missing");
  Steps steps;
  for (std::size_t at = 0; at < code.size(); ++at) {
    Step& step = steps.emplace_back(read_step(code[at], at));
    step.next = at + 1;
    // The sum wraps: that is how libpcap's code for `protochain` jumps backward.
    if (code[at].code == (BPF_JMP | BPF_JA)) step.next = static_cast<Word>(step.next + code[at].k);
    if (step.kind == Step::branch) {
      step.taken = step.next + code[at].jt;
      step.next += code[at].jf;
    }
    for (const std::size_t next : step.successors())
      if (next >= code.size()) refuse(at, "leads out of the program");
  }
  return steps;
}

std::vector<bool> loop_heads(const Steps& steps) {
  std::vector<bool> is_head(steps.size());
  for (std::size_t at = 0; at < steps.size(); ++at)
    if (steps[at].kind == Step::skip && steps[at].next <= at) is_head[steps[at].next] = true;
  return is_head;
}

}  // namespace fpcc::bpf
