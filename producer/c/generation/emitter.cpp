// One case for each instruction. Whatever has no register passes through a scratch register.
#include "producer/c/generation/emitter.hpp"

#include <algorithm>

#include "producer/c/generation/frame.hpp"

namespace fpcc::c {
namespace {

using Register = std::uint8_t;

constexpr Word largest_move = 0x1fffff;
constexpr Word largest_immediate = 0xffff;
constexpr std::int64_t largest_displacement = 0x7fff;
constexpr std::int64_t near_statics = 1 << 21;  // bytes that ADR reaches, with room for the code
constexpr std::size_t near_lines = 30'000;      // that a branch is sure to reach
constexpr Register first_scratch = scratch_registers[0];
constexpr Register second_scratch = scratch_registers[1];
constexpr Register last_scratch = scratch_registers[2];

Opcode opposite(Opcode test) {
  return static_cast<Opcode>(((static_cast<int>(test) - static_cast<int>(Opcode::beq)) ^ 1) +
                             static_cast<int>(Opcode::beq));
}

Opcode access_opcode(const Instruction& access) {
  if (access.op == Op::store)
    return access.width == 1 ? Opcode::stb : access.width == 2 ? Opcode::sth : Opcode::stw;
  if (access.width == 1) return access.is_signed ? Opcode::ldsb : Opcode::ldb;
  return access.width == 4 ? Opcode::ldw : access.is_signed ? Opcode::ldsh : Opcode::ldh;
}

class Emitter {
 public:
  Emitter(const Module& module, const Function& function)
      : module_(module),
        function_(function),
        flow_(function),
        homes_(allocate_registers(module, function)),
        frame_(module, function, homes_),
        is_empty_(function.blocks.size()) {}

  Emitted run() {
    for (BlockId block = 1; block < function_.block_count(); ++block)
      is_empty_[block] = leaves_nothing(block);
    const std::vector<BlockId> order = lay_out_blocks(function_, flow_, is_empty_);
    for (const bool is_far : {false, true}) {
      is_far_ = is_far;
      lines_.clear();
      for (std::size_t i = 0; i < order.size(); ++i)
        emit_block(order[i], i + 1 < order.size() ? order[i + 1] : none);
      if (lines_.size() < near_lines) break;
    }
    for (std::size_t i = 0; i < lines_.size(); ++i)
      if (std::int32_t& target = lines_[i].instruction.number; lines_[i].target == Line::block)
        target = static_cast<std::int32_t>(starts_.at(static_cast<BlockId>(target)) - i);
    return {std::move(lines_), frame_.size};
  }

 private:
  // To a home, from another or else from a floating value.
  struct Move {
    Home to;
    Home from;
    Value floating = none;
  };

  void put(fpcc::Instruction instruction, Line::Target target = Line::nothing) {
    lines_.push_back({instruction,
                      location_,
                      target,
                      std::exchange(hints_, {}),
                      {},
                      {},
                      std::exchange(variant_, {}),
                      std::exchange(citations_, {}),
                      std::exchange(variables_, {}),
                      std::exchange(marks_, {})});
  }
  void put(Opcode opcode, Register a, Register b, std::int64_t n) {
    put({opcode, a, b, 0, true, static_cast<std::int32_t>(n)});
  }

  void put_constant(Register to, Word n) {
    put({.opcode = Opcode::mov,
         .a = to,
         .number = static_cast<std::int32_t>(n <= largest_move ? n : n & largest_immediate)});
    if (n > largest_move) put(Opcode::high, to, to, n >> 16);
  }

  // With an operator that stops rather than wraps, which keeps the proof linear.
  void put_sum(Opcode opcode, Register to, Register from, Word n, Register spare) {
    if (n <= largest_immediate) return put(opcode, to, from, n);
    put_constant(spare, n);
    put({opcode, to, from, spare});
  }

  void put_floating(Register to, Value value) {
    const std::optional<Pointer> known = known_pointer(function_, value);
    if (!known) return put_constant(to, static_cast<Word>(function_[value].number));
    const Object& object = module_.objects[known->object];
    if (object.kind == Object::local)
      return put_sum(Opcode::add, to, stack_register,
                     static_cast<Word>(frame_.objects.at(known->object) + known->offset), to);
    const std::int64_t at = object.position + known->offset;
    const std::int64_t near = at < near_statics ? at / 4 : 0;
    put({.opcode = Opcode::adr, .a = to, .number = static_cast<std::int32_t>(near)}, Line::statics);
    for (std::int64_t rest = at / 4 - near; rest > 0; rest -= largest_immediate)
      put(Opcode::add, to, to, std::min<std::int64_t>(rest, largest_immediate));
    put(Opcode::mul, to, to, 4);
    if (at % 4 != 0) put(Opcode::add, to, to, at % 4);
  }

  Register fetch(const Move& move, Register spare) {
    if (move.from < register_count) return static_cast<Register>(move.from);
    if (move.floating != none)
      put_floating(spare, move.floating);
    else
      put(Opcode::ldw, spare, stack_register, Frame::offset_of(move.from));
    return spare;
  }

  [[nodiscard]] Move move_of(Home to, Value value) const {
    return function_[value].floats() ? Move{to, none, value} : Move{to, homes_[value]};
  }
  Register fetch(Value value, Register spare) { return fetch(move_of(none, value), spare); }

  void put_move(const Move& move) {
    const Register from =
        fetch(move, move.to < register_count ? static_cast<Register>(move.to) : last_scratch);
    if (move.to >= register_count)
      put(Opcode::stw, from, stack_register, Frame::offset_of(move.to));
    else if (from != move.to)
      put(Opcode::add, static_cast<Register>(move.to), from, 0);
  }

  // All at once. A cycle is broken through a scratch register.
  void put_moves(std::vector<Move> moves) {
    std::erase_if(moves, [](const Move& move) { return move.to == move.from; });
    while (!moves.empty()) {
      const auto ready = std::ranges::find_if(moves, [&](const Move& move) {
        return std::ranges::count(moves, move.to, &Move::from) == 0;
      });
      if (ready != moves.end()) {
        put_move(*ready);
        moves.erase(ready);
        continue;
      }
      const Home saved = moves[0].to;
      put_move({first_scratch, saved});
      for (Move& move : moves)
        if (move.from == saved) move.from = first_scratch;
    }
  }

  [[nodiscard]] std::vector<Move> edge_moves(BlockId from) const {
    const BlockId to = function_.blocks[from].successors[0];
    std::vector<Move> moves;
    for (const Value phi : phis_of(function_, to))
      if (const Move move =
              move_of(homes_[phi], function_[phi].operands[edge_index(function_, from, to)]);
          move.to != move.from)
        moves.push_back(move);
    return moves;
  }

  // A loop's head must have an address of its own, or its invariant would have to cover the join
  // too.
  [[nodiscard]] bool needs_own_address(BlockId block) const {
    return function_.blocks[block].predecessors.size() != 1 &&
           (flow_.is_loop_head(block) || flow_.is_loop_head(function_.blocks[block].successors[0]));
  }

  [[nodiscard]] bool leaves_nothing(BlockId block) const {
    const auto is_silent = [&](Value value) {
      return function_[value].op == Op::phi ||
             (function_[value].op == Op::hint && !function_[value].is_given) ||
             function_[value].op == Op::jump;
    };
    const bool enters_loop = function_.blocks[block].successors.size() == 1 &&
                             function_.blocks[block].successors[0] > block;
    return std::ranges::all_of(function_.blocks[block].code, is_silent) &&
           edge_moves(block).empty() &&
           !(needs_own_address(block) && (enters_loop || flow_.is_loop_head(block)));
  }

  [[nodiscard]] BlockId destination(BlockId block) const {
    while (is_empty_[block]) block = function_.blocks[block].successors[0];
    return block;
  }

  void put_jump(BlockId to) {
    put({.opcode = Opcode::br, .number = static_cast<std::int32_t>(to)}, Line::block);
  }

  void put_branch(const Instruction& branch, BlockId next) {
    fpcc::Instruction test{branch.opcode};
    if (const auto form = immediate_form(function_, branch)) {
      test = form->first;
      test.a = fetch(form->second, first_scratch);
    } else {
      test.a = fetch(branch.operands[0], first_scratch);
      test.b = fetch(branch.operands[1], second_scratch);
    }
    BlockId taken = destination(function_.blocks[branch.block].successors[0]);
    BlockId other = destination(function_.blocks[branch.block].successors[1]);
    if (taken == next || (other != next && flow_.depth(other) > flow_.depth(taken))) {
      std::swap(taken, other);
      test.opcode = opposite(test.opcode);
    }
    test.number = is_far_ ? 2 : static_cast<std::int32_t>(taken);
    if (is_far_) test.opcode = opposite(test.opcode);
    put(test, is_far_ ? Line::nothing : Line::block);
    if (is_far_) put_jump(taken);
    if (other != next) put_jump(other);
  }

  // Writes the value through a scratch register if its home is in the frame.
  void put_result(fpcc::Instruction instruction, Value value) {
    instruction.a =
        homes_[value] < register_count ? static_cast<Register>(homes_[value]) : first_scratch;
    put(instruction);
    lines_.back().tables = function_[value].tables;
    put_move({homes_[value], instruction.a});
  }

  void put_compute(Value value, const Instruction& compute) {
    const auto form = immediate_form(function_, compute);
    fpcc::Instruction instruction = form ? form->first : fpcc::Instruction{compute.opcode};
    instruction.b = fetch(compute.operands[0], first_scratch);
    if (!form) instruction.c = fetch(compute.operands[1], second_scratch);
    put_result(instruction, value);
  }

  void put_access(Value value, const Instruction& access) {
    const bool is_indexed = access.operands.size() > (access.op == Op::load ? 1U : 2U);
    fpcc::Instruction instruction{access_opcode(access), 0,
                                  stack_register,        0,
                                  !is_indexed,           static_cast<std::int32_t>(access.number)};
    const std::optional<Pointer> known =
        is_indexed ? std::nullopt : known_pointer(function_, access.operands[0]);
    const auto local = known ? frame_.objects.find(known->object) : frame_.objects.end();
    if (local != frame_.objects.end() &&
        local->second + known->offset + access.number <= largest_displacement)
      instruction.number += static_cast<std::int32_t>(local->second + known->offset);
    else
      instruction.b = fetch(access.operands[0], first_scratch);
    if (is_indexed) instruction.c = fetch(access.operands.back(), second_scratch);
    if (access.op == Op::load) return put_result(instruction, value);
    instruction.a = fetch(access.operands[1], last_scratch);
    put(instruction);
  }

  void pass(const std::vector<Parameter>& registers, const std::vector<Value>& values) {
    std::vector<Move> moves;
    for (std::size_t i = 0; i < values.size(); ++i)
      moves.push_back(move_of(registers[i].reg, values[i]));
    put_moves(std::move(moves));
  }

  // The results of a call, or with no call the parameters.
  void receive(const std::vector<Parameter>& registers, BlockId block,
               const std::vector<Value>& call) {
    std::vector<Move> moves;
    for (const Value value : function_.blocks[block].code) {
      const Instruction& result = function_[value];
      if (result.op != Op::result || result.operands != call) continue;
      const Word reg = registers[static_cast<std::size_t>(result.number)].reg;
      moves.push_back({homes_[value], reg});
    }
    put_moves(std::move(moves));
  }

  void put_call(Value value, const Instruction& call) {
    const Signature& callee = module_.callee_of(call);
    pass(callee.parameters, call.operands);
    const auto index = static_cast<std::int32_t>(call.number);
    for (const Parameter& parameter : callee.parameters)
      if (parameter.kind == Parameter::label)
        put({.opcode = Opcode::adr, .a = static_cast<Register>(parameter.reg), .number = index},
            Line::function);
    if (call.op == Op::host)
      put({.opcode = Opcode::host, .number = index});
    else
      put({.opcode = Opcode::call, .a = return_register, .number = index}, Line::function);
    receive(callee.results, call.block, {value});
  }

  // Only a host says how much stack it gives. A procedure has to look.
  void put_prologue() {
    Word for_imports = 0;
    for (const Instruction& each : function_.values)
      if (each.op == Op::call) for_imports = std::max(for_imports, module_.callee_of(each).stack);
    if ((function_.is_called || for_imports > 0) && frame_.size > 0 && !module_.must_return) {
      put_constant(first_scratch, static_cast<Word>(stack_floor + frame_.size + for_imports));
      put({.opcode = Opcode::ble, .a = first_scratch, .b = stack_register, .number = 2});
      put({.opcode = Opcode::trap, .number = static_cast<std::int32_t>(Trap::stack)});
    }
    if (frame_.size > 0)
      put_sum(Opcode::sub, stack_register, stack_register, frame_.size, first_scratch);
    if (frame_.slots > 0) lines_.back().spills = {frame_.size, frame_.slots};
    if (frame_.link != none) put_move({frame_.link, return_register});
    receive(function_.signature.parameters, 0, {});
  }

  void put_return(const Instruction& leave) {
    pass(function_.signature.results, leave.operands);
    if (frame_.link != none) put_move({return_register, frame_.link});
    if (frame_.size > 0)
      put_sum(Opcode::add, stack_register, stack_register, frame_.size, first_scratch);
    put({.opcode = Opcode::jmp, .b = return_register});
  }

  // A value that is kept in the frame is there now, whichever memory the claim is reading.
  [[nodiscard]] Formula described(Formula claim, bool is_earlier = false) const {
    if (claim.kind == Formula::invoke) return claim;
    if (claim.kind == Formula::earlier && std::ranges::count(marks_, claim.value) > 0)
      claim.value = at_present;
    if (claim.kind == Formula::slot && claim.value < first_bound) {
      const Formula home = frame_.describe(static_cast<Value>(claim.value));
      return is_earlier && home.kind == Formula::element
                 ? Formula{Formula::earlier, at_present, {home}}
                 : home;
    }
    for (Formula& part : claim.operands)
      part = described(std::move(part), is_earlier || claim.kind == Formula::earlier);
    return claim;
  }

  void add_hint(const Instruction& hint) {
    if (hint.role == Instruction::mark) return marks_.push_back(hint.number);
    const Assertion assertion{with_signature_binders(normalised(described(hint.claim))),
                              std::nullopt, module_.sources->line(hint.location), !hint.is_given};
    if (hint.role == Instruction::fact) hints_.push_back(assertion);
    if (hint.role == Instruction::variant) variant_ = assertion;
    if (hint.role == Instruction::citation)
      citations_.push_back(citation_of(hint.number, assertion.claim));
  }

  void put_instruction(Value value, BlockId next, std::size_t start) {
    const Instruction& instruction = function_[value];
    if (instruction.op != Op::phi && instruction.op != Op::result) location_ = instruction.location;
    switch (instruction.op) {
      case Op::hint: return add_hint(instruction);
      case Op::copy: return put_move(move_of(homes_[value], instruction.operands[0]));
      case Op::compute: return put_compute(value, instruction);
      case Op::load:
      case Op::store: return put_access(value, instruction);
      case Op::call:
      case Op::host: return put_call(value, instruction);
      case Op::branch: return put_branch(instruction, next);
      case Op::leave: return put_return(instruction);
      case Op::trap:
      case Op::unreachable:
        return put({.opcode = Opcode::trap,
                    .number = static_cast<std::int32_t>(
                        instruction.op == Op::trap ? instruction.number : 0)});
      case Op::jump: {
        put_moves(edge_moves(instruction.block));
        const BlockId to = destination(function_.blocks[instruction.block].successors[0]);
        return to != next || lines_.size() == start || !hints_.empty() || !citations_.empty() ||
                       !marks_.empty()
                   ? put_jump(to)
                   : void();
      }
      default: return;
    }
  }

  void emit_block(BlockId block, BlockId next) {
    const std::size_t start = starts_[block] = lines_.size();
    location_ = function_.location;
    if (block == 0) put_prologue();
    variables_.clear();
    for (const Value value : function_.blocks[block].code) {
      put_instruction(value, next, start);
      note_variable(value);
    }
  }

  void note_variable(Value value) {
    const Instruction& made = function_[value];
    const auto is_in_name = [](unsigned char c) {
      return std::isalnum(c) != 0 || c == '_' || c == '.';
    };
    if ((made.op == Op::phi || made.op == Op::compute || made.op == Op::load) &&
        homes_[value] < register_count && !made.name.empty() &&
        std::ranges::all_of(made.name, is_in_name))
      variables_[homes_[value]] = made.name;
  }

  const Module& module_;
  const Function& function_;
  ControlFlow flow_;
  std::vector<Home> homes_;
  Frame frame_;
  std::vector<bool> is_empty_;
  bool is_far_ = false;
  std::map<BlockId, std::size_t> starts_;
  std::vector<Line> lines_;
  std::vector<Assertion> hints_;  // for the next line
  std::optional<Assertion> variant_;
  std::vector<Citation> citations_;
  std::map<Word, std::string> variables_;
  std::vector<std::int64_t> marks_;
  Location location_;
};

}  // namespace

Emitted emit(const Module& module, const Function& function) {
  return Emitter(module, function).run();
}

}  // namespace fpcc::c
