// Instruction selection: addressing modes, immediates, and constants that are worth a register.
#include <algorithm>

#include "producer/c/generation/generate.hpp"
#include "producer/c/optimisation/passes.hpp"

namespace fpcc::c {
namespace {

constexpr Interval displacements{-0x8000, 0x7fff};
constexpr Word largest_immediate = 0xffff;
constexpr Word largest_compared = 31;

// What was proved unreachable needs no code, nor does the test that leads there.
void remove_unreachable(Function& function) {
  for (BlockId block = function.block_count(); block-- > 0;) {
    Instruction& ending = function[function.ending(block)];
    if (ending.op == Op::trap && ending.is_granted) ending.op = Op::unreachable;
    for (const BlockId next : std::vector(function.blocks[block].successors)) {
      if (function[function.ending(next)].op != Op::unreachable) continue;
      remove_edge(function, block, next);
      ending.op = ending.op == Op::branch ? Op::jump : Op::unreachable;
      ending.operands.clear();
    }
  }
  tidy(function);
}

class Selector {
 public:
  Selector(Module& module, Function& function)
      : module_(module), function_(function), builder_(module, function) {}

  void run() {
    for (const Block& block : function_.blocks)
      for (const Value value : block.code)
        if (function_[value].op == Op::load || function_[value].op == Op::store)
          choose_addressing(function_[value]);
    receive_parameters();
    for (BlockId block = 0; block < function_.block_count(); ++block)
      for (const Value value : builder_.reopen(block)) lower(value, function_[value]);
    tidy(function_);
  }

 private:
  [[nodiscard]] Value past_narrowing(Value pointer) const {
    while (function_[pointer].op == Op::narrow) pointer = function_[pointer].operands[0];
    return pointer;
  }

  // The address is inside an object, so a base this near to it cannot have wrapped.
  void choose_addressing(Instruction& access) {
    Value base = past_narrowing(access.operands[0]);
    if (access.is_granted) {
      access.operands.push_back(function_[base].operands[1]);
      access.operands[0] = function_[base].operands[0];
      return;
    }
    while (function_[base].op == Op::offset) {
      const std::optional<Word> step = function_.constant_of(function_[base].operands[1]);
      if (!step || !displacements.contains(access.number + inference::as_signed(*step))) break;
      access.number += inference::as_signed(*step);
      base = past_narrowing(function_[base].operands[0]);
    }
    access.operands[0] = base;
  }

  void receive_parameters() {
    const std::vector<Value> code = builder_.reopen(0);
    builder_.location = function_.location;
    for (const Parameter& parameter : function_.signature.parameters) {
      const Interval range = parameter.kind == Parameter::scalar
                                 ? inference::scalar_range(parameter.size, parameter.is_signed)
                                 : inference::unsigned_words;
      received_.push_back(builder_.append({.op = Op::result,
                                           .number = std::ssize(received_),
                                           .range = range,
                                           .name = parameter.name}));
    }
    for (const Value value : code) builder_.keep(value);
  }

  Value received(Value use) {
    use = resolved(function_, use);
    if (function_[use].op == Op::parameter)
      return received_[static_cast<std::size_t>(function_[use].number)];
    const std::optional<Pointer> known = known_pointer(function_, use);
    if (!known) return use;
    const Object& object = module_.objects[known->object];
    if (object.kind != Object::buffer)
      return builder_.offset(builder_.address(known->object), known->offset);
    return builder_.compute(Opcode::addw, received_[object.parameter],
                            builder_.constant(known->offset));
  }

  void lower(Value value, Instruction& instruction) {
    builder_.location = instruction.location;
    std::vector<Value>& operands = instruction.operands;
    if (instruction.op != Op::phi)
      for (Value& operand : operands) operand = received(operand);
    if (instruction.op == Op::narrow || instruction.op == Op::copy)
      return replace(function_, value, operands[0]);
    if (instruction.op == Op::offset) {
      const Value distance = builder_.compute(Opcode::mulw, operands[1],
                                              builder_.constant(std::abs(instruction.number)));
      return replace(function_, value,
                     builder_.compute(instruction.number > 0 ? Opcode::addw : Opcode::subw,
                                      operands[0], distance));
    }
    if (instruction.is_granted && (instruction.is(Opcode::divs) || instruction.is(Opcode::rems))) {
      instruction.opcode = instruction.is(Opcode::divs) ? Opcode::divu : Opcode::remu;
      instruction.is_granted = false;
    }
    if (instruction.op == Op::jump) {
      const BlockId next = function_.blocks[builder_.block].successors[0];
      const std::size_t edge = edge_index(function_, builder_.block, next);
      for (const Value phi :
           std::vector(phis_of(function_, next).begin(), phis_of(function_, next).end()))
        function_[phi].operands[edge] = received(function_[phi].operands[edge]);
    }
    instruction.is_pinned = false;
    builder_.keep(value);
  }

  Module& module_;
  Function& function_;
  Builder builder_;
  std::vector<Value> received_;
};

bool is_worth_a_register(const Module& module, const Function& function, const Instruction& user,
                         std::size_t position) {
  const Value operand = user.operands[position];
  if (!function[operand].floats()) return false;
  if (user.op == Op::compute || user.op == Op::branch) {
    const auto form = immediate_form(function, user);
    return !form || form->second == operand;
  }
  if (user.op != Op::load && user.op != Op::store) return false;
  const bool is_indexed = user.operands.size() > (user.op == Op::load ? 1U : 2U);
  const std::optional<Pointer> known = known_pointer(function, operand);
  return position > 0 || is_indexed || !known ||
         module.objects[known->object].kind != Object::local;
}

// A constant or address that a loop needs in a register is made once, before the outermost loop
// that calls nothing.
void hoist_constants(Module& module, Function& function) {
  const ControlFlow flow(function);
  const std::vector<BlockId> loops = loops_without_calls(function, flow);
  Builder builder(module, function);
  std::map<std::pair<BlockId, Value>, Value> copies;
  for (BlockId block = 0; block < function.block_count(); ++block) {
    const BlockId outermost = loops[block];
    if (outermost == none) continue;
    builder.block = flow.dominator(outermost);
    for (const Value value : function.blocks[block].code) {
      Instruction& user = function[value];
      for (std::size_t i = 0; i < user.operands.size(); ++i) {
        if (!is_worth_a_register(module, function, user, i)) continue;
        const auto [copy, is_new] = copies.try_emplace({outermost, user.operands[i]});
        if (is_new) {
          copy->second = builder.append(
              {.op = Op::copy, .operands = {user.operands[i]}, .location = user.location});
          std::vector<Value>& code = function.blocks[builder.block].code;
          std::swap(code.back(), code[code.size() - 2]);
        }
        user.operands[i] = copy->second;
      }
    }
  }
}

// `(unsigned char)text[i]` is one load, where nothing else needs the signed value.
void load_unsigned(Function& function) {
  std::vector<std::size_t> uses(function.values.size());
  for (const Block& block : function.blocks)
    for (const Value value : block.code)
      for_each_use(function[value], [&](Value use) { ++uses[use]; });
  for (const Block& block : function.blocks)
    for (const Value value : block.code) {
      const Instruction& mask = function[value];
      if (!mask.is(Opcode::bit_and) || uses[mask.operands[0]] != 1) continue;
      Instruction& load = function[mask.operands[0]];
      if (load.op != Op::load || load.width == 4 || !load.tables.empty()) continue;
      const Word all_ones = (Word{1} << 8 * load.width) - 1;
      if (function.constant_of(mask.operands[1]) != all_ones) continue;
      load.is_signed = false;
      load.range = {0, all_ones};
      replace(function, value, mask.operands[0]);
    }
  tidy(function);
}

// In `*p++ = x`, doing the store first lets the old and the new p share a register.
void delay_steps(Function& function) {
  for (Block& block : function.blocks) {
    for (auto step = block.code.end() - 1; step-- != block.code.begin();) {
      const Instruction& instruction = function[*step];
      if (instruction.op != Op::compute) continue;
      const Instruction& counter = function[instruction.operands[0]];
      if (counter.op != Op::phi || std::ranges::count(counter.operands, *step) == 0) continue;
      const auto stops = [&](Value later) {
        return function[later].op == Op::call || function[later].op == Op::host ||
               std::ranges::count(function[later].operands, *step) > 0;
      };
      std::rotate(step, step + 1, std::find_if(step + 1, block.code.end() - 1, stops));
    }
  }
}

}  // namespace

std::optional<std::pair<fpcc::Instruction, Value>> immediate_form(const Function& function,
                                                                  const Instruction& instruction) {
  const std::optional<Word> left = function.constant_of(instruction.operands[0]);
  const std::optional<Word> right = function.constant_of(instruction.operands[1]);
  const Opcode opcode = instruction.opcode;
  const auto operation = [&](Opcode chosen, Word n) {
    return std::pair(fpcc::Instruction{chosen, 0, 0, 0, true, static_cast<std::int32_t>(n)},
                     instruction.operands[0]);
  };
  const auto test = [&](Opcode chosen, Word n, std::size_t other) {
    return std::pair(fpcc::Instruction{chosen, 0, static_cast<std::uint8_t>(n), 0, true},
                     instruction.operands[other]);
  };
  if (instruction.op == Op::branch) {
    if (right && *right <= largest_compared) return test(opcode, *right, 0);
    if (left && *left - 1 <= largest_compared && opcode != Opcode::beq)
      return test(opcode == Opcode::bgt ? Opcode::ble : Opcode::bles, *left - 1, 1);
    return std::nullopt;
  }
  if (right && *right <= largest_immediate) return operation(opcode, *right);
  if (!right || 0 - *right > largest_immediate) return std::nullopt;
  if (opcode == Opcode::addw) return operation(Opcode::subw, 0 - *right);
  if (opcode == Opcode::adds || opcode == Opcode::subs)
    return operation(opcode == Opcode::adds ? Opcode::subs : Opcode::adds, 0 - *right);
  return std::nullopt;
}

void select_instructions(Module& module, Function& function, bool optimises) {
  remove_unreachable(function);
  make_edges_simple(module, function);
  Selector(module, function).run();
  simplify(module, function, false);
  make_edges_simple(module, function);
  if (!optimises) return;
  hoist_invariants(function);
  fold_values(module, function);
  load_unsigned(function);
  make_edges_simple(module, function);
  hoist_constants(module, function);
  delay_steps(function);
  split_at_loops(module, function);
}

}  // namespace fpcc::c
