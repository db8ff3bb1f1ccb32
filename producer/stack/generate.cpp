// Typing fixes the depth of the stack at each instruction, so every value has a fixed place.
// Values are numbered: the variables in order, then the stack from the bottom. The first ones live
// in registers. Each has a home in the frame, above the saved r7, for calls and for the others.
#include "producer/stack/generate.hpp"

#include <algorithm>

namespace fpcc::bytecode {
namespace {

constexpr Word first_scratch = 29;
constexpr Word second_scratch = 30;
constexpr int halt_trap = 0;
constexpr int stack_trap = 1;

struct Location {
  bool is_home = false;
  Word index = 0;  // a register, or a byte offset from r31
  bool operator==(const Location&) const = default;
};
struct Move {
  Location to;
  Location from;
};

Location home(std::size_t value) { return {true, static_cast<Word>(4 + 4 * value)}; }
Location location(std::size_t value) {
  return value < value_registers ? Location{false, value_register(value)} : home(value);
}
std::size_t count(const Typing& typing) { return typing.store.size() + typing.stack.size(); }
std::size_t variable(const Typing& typing, const std::string& name) {
  return static_cast<std::size_t>(std::distance(typing.store.begin(), typing.store.find(name)));
}
std::string reg(Word number) { return "r" + std::to_string(number); }

// The numbers in `whole` of the values that `part` passes, in the order of their registers.
std::vector<std::size_t> passed(const Typing& part, const Typing& whole) {
  std::vector<std::size_t> values;
  for (std::size_t i = 1; i <= part.stack.size(); ++i) values.push_back(count(whole) - i);
  for (const auto& [name, type] : part.store) values.push_back(variable(whole, name));
  return values;
}

std::vector<Move> passing(const Typing& part, const Typing& whole) {
  std::vector<Move> moves;
  for (const std::size_t value : passed(part, whole))
    moves.push_back({location(moves.size()), location(value)});
  return moves;
}

std::vector<Move> reversed(std::vector<Move> moves) {
  for (Move& move : moves) std::swap(move.to, move.from);
  return moves;
}

class Generator {
 public:
  Generator(const Bytecode& code, const Procedure& procedure, Listing& listing)
      : code_(code),
        procedure_(procedure),
        type_(code.types.at(procedure.label)),
        listing_(listing),
        origin_(&type_.place) {}

  void run() {
    enter();
    std::size_t fused = SIZE_MAX;
    for (const auto& [index, typing] : procedure_.typings) {
      if (index == fused) continue;
      const Step& step = code_.steps[index];
      origin_ = &step.place;
      if (step.is_target || !step.invariants.empty()) {
        emit(name(index) + ":");
        state_frame();
      }
      if (!step.invariants.empty()) annotate(index, typing);
      if (is_test(index))
        test(*step.binary, code_.steps[fused = index + 1], typing);
      else
        translate(step, typing);
    }
    // The jumps to imports, and the failed test of the stack, lie out of the way.
    for (std::size_t i = 0; i < exits_.size(); ++i) {
      const auto [step, typing] = exits_[i];
      origin_ = &step->place;
      emit(local("exit" + std::to_string(i)) + ":");
      leave(call(step->name, typing));
    }
    origin_ = &type_.place;
    if (procedure_.tested > 0) emit(local("full") + ": TRAP " + std::to_string(stack_trap));
  }

 private:
  void emit(const std::string& line) { listing_.add(line, *origin_); }
  [[nodiscard]] std::string local(const std::string& part) const {
    return part + "_of_" + procedure_.label;
  }
  [[nodiscard]] std::string name(std::size_t index) const {
    return local("line" + std::to_string(code_.steps[index].place.place().line + 1));
  }

  void copy(Location to, Location from) {
    const auto cell = [](Location at) { return "m(r31 + " + std::to_string(at.index) + ")"; };
    if (to == from) return;
    if (to.is_home) return emit("STW " + cell(to) + " := " + reg(loaded(from, first_scratch)));
    emit(from.is_home ? "LDW " + reg(to.index) + " := " + cell(from)
                      : "MOV " + reg(to.index) + " := " + reg(from.index));
  }

  Word loaded(Location from, Word scratch) {
    if (from.is_home) copy({false, scratch}, from);
    return from.is_home ? scratch : from.index;
  }

  // As if at once. None is from a home to a home.
  void move_all(std::vector<Move> moves) {
    std::erase_if(moves, [](const Move& move) { return move.to == move.from; });
    std::ranges::stable_sort(moves, {}, [](const Move& move) { return !move.to.is_home; });
    while (!moves.empty()) {
      const auto ready = std::ranges::find_if(moves, [&](const Move& move) {
        return std::ranges::count(moves, move.to, &Move::from) == 0;
      });
      if (ready == moves.end()) {
        const Location blocked = moves[0].to;
        copy({false, second_scratch}, blocked);
        std::ranges::find(moves, blocked, &Move::from)->from = {false, second_scratch};
      } else {
        copy(ready->to, ready->from);
        moves.erase(ready);
      }
    }
  }

  void enter() {
    if (procedure_.tested > 0) {
      emit("MOV " + reg(first_scratch) + " := stack_floor + " + std::to_string(procedure_.tested));
      emit("BLT (r31 < " + reg(first_scratch) + ") " + local("full"));
    }
    if (procedure_.frame > 0) emit("SUB r31 := r31 - " + std::to_string(procedure_.frame));
    if (!procedure_.callees.empty()) emit("STW m(r31 + 0) := r7");
    move_all(reversed(passing(type_.before, type_.before)));
    const std::size_t first = code_.labels.at(procedure_.label);
    if (first != procedure_.typings.begin()->first) emit("BR " + name(first));
  }

  // Stated at each call and label, it keeps the proof from looking far back.
  void state_frame() {
    if (procedure_.frame == 0) return;
    const std::string bottom = "entry_r31 - " + std::to_string(procedure_.frame);
    emit(".invariant r31 == " + bottom +
         (procedure_.callees.empty() ? "" : ", m32[" + bottom + "] == entry_r7"));
  }

  // The bools that are passed are 0 or 1 already. This shows it, wherever they have been kept.
  void show_bools(const std::vector<Parameter>& passed) {
    for (const Parameter& each : passed)
      if (!each.is_signed) compute(Opcode::sne, each.reg, each.reg, "0");
  }

  void leave(const Typing& typing) {
    move_all(passing(typing, typing));
    show_bools(type_.signature.results);
    if (!procedure_.callees.empty()) emit("LDW r7 := m(r31 + 0)");
    if (procedure_.frame > 0) emit("ADDC r31 := r31 + " + std::to_string(procedure_.frame));
    emit("RET");
  }

  // The frame rule: what the callee's type does not mention waits in the caller's frame.
  Typing call(const std::string& label, const Typing& before) {
    const LabelType& callee = code_.types.at(label);
    const std::vector<std::size_t> arguments = passed(callee.before, before);
    std::vector<Move> saved;
    for (std::size_t value = 0; value < std::min(count(before), value_registers); ++value)
      if (std::ranges::count(arguments, value) == 0)
        saved.push_back({home(value), location(value)});
    const auto with_saved = [&](std::vector<Move> moves) {
      moves.insert(moves.end(), saved.begin(), saved.end());
      return moves;
    };
    Typing after = after_call(before, callee);
    move_all(with_saved(passing(callee.before, before)));
    show_bools(callee.signature.parameters);
    emit("CALL " + assembly_name(label));
    state_frame();
    move_all(reversed(with_saved(passing(callee.after, after))));
    return after;
  }

  std::string target(const Step& step, Typing typing, std::size_t popped) {
    if (!code_.is_import(step.name)) return name(code_.labels.at(step.name));
    typing.stack.resize(typing.stack.size() - popped);
    exits_.emplace_back(&step, typing);
    return local("exit" + std::to_string(exits_.size() - 1));
  }

  void compute(Opcode opcode, Word to, Word left, const std::string& right) {
    const Operation& row = operation(opcode);
    emit(std::string(row.mnemonic) + " " + reg(to) + " := " + reg(left) + " " +
         std::string(row.symbol) + " " + right);
  }

  std::pair<Word, Word> operands(const Operator& op, std::size_t end) {
    const Word left = loaded(location(end - 2), first_scratch);
    const Word right = loaded(location(end - 1), second_scratch);
    return op.swaps ? std::pair{right, left} : std::pair{left, right};
  }

  // A comparison whose only use is the branch after it.
  [[nodiscard]] bool is_test(std::size_t index) const {
    const Step& step = code_.steps[index];
    return step.kind == Step::binop &&
           (step.binary->opcode == Opcode::slts || step.binary->opcode == Opcode::seq) &&
           code_.steps[index + 1].kind == Step::brtrue &&
           code_.steps[index + 1].invariants.empty() && !code_.steps[index + 1].is_target;
  }

  void test(const Operator& op, const Step& branch, const Typing& typing) {
    const auto [left, right] = operands(op, count(typing));
    const Operation& row =
        operation(op.opcode == Opcode::seq ? (op.negates ? Opcode::bne : Opcode::beq)
                                           : (op.negates ? Opcode::bles : Opcode::bgts));
    emit(std::string(row.mnemonic) + " (" + reg(right) + " " + std::string(row.symbol) + " " +
         reg(left) + ") " + target(branch, typing, 2));
  }

  // Gives the register of the result.
  Word evaluate(const Step& step, std::size_t end, Word to) {
    if (step.kind == Step::pushc) {
      emit("MOV " + reg(to) + " := " + std::to_string(step.constant));
    } else if (step.kind == Step::binop) {
      const auto [left, right] = operands(*step.binary, end);
      compute(step.binary->opcode, to, left, reg(right));
      if (step.binary->opcode == Opcode::drop) compute(Opcode::addw, to, to, reg(right));
      if (step.binary->negates) compute(Opcode::seq, to, to, "0");
    } else if (step.type == Type::boolean) {
      compute(Opcode::seq, to, loaded(location(end - 1), first_scratch), "0");
    } else {
      emit("MOV " + reg(second_scratch) + " := 0");
      compute(Opcode::subs, to, second_scratch, reg(loaded(location(end - 1), first_scratch)));
    }
    return to;
  }

  void translate(const Step& step, const Typing& typing) {
    const std::size_t end = count(typing);
    switch (step.kind) {
      case Step::pushv: return copy(location(end), location(variable(typing, step.name)));
      case Step::pop: return copy(location(variable(typing, step.name)), location(end - 1));
      case Step::dup: return copy(location(end), location(end - 1));
      case Step::brtrue: {
        const Word truth = loaded(location(end - 1), first_scratch);
        return emit("BNE (" + reg(truth) + " != 0) " + target(step, typing, 1));
      }
      case Step::jump: return emit("BR " + target(step, typing, 0));
      case Step::call: call(step.name, typing); return;
      case Step::ret: return leave(typing);
      case Step::halt: return emit("TRAP " + std::to_string(halt_trap));
      default: break;
    }
    const Location to = location(step.kind == Step::pushc   ? end
                                 : step.kind == Step::binop ? end - 2
                                                            : end - 1);
    copy(to, {false, evaluate(step, end, to.is_home ? first_scratch : to.index)});
  }

  void annotate(std::size_t index, const Typing& typing) {
    const auto value = [](Type type, std::size_t number) {
      const Location at = location(number);
      const Formula frame{Formula::slot, current_slots + stack_register};
      const Formula address{Formula::plus, 0, {frame, {Formula::number, at.index}}};
      return value_of(type, at.is_home ? Formula{Formula::element, 4, {address}}
                                       : Formula{Formula::slot, current_slots + at.index});
    };
    Context context = module_context(code_);
    context.names.insert(type_.quantified.begin(), type_.quantified.end());
    for (const auto& [name, type] : typing.store)
      context.names[name] = value(type, variable(typing, name));
    for (std::size_t i = typing.stack.size(); i > 0; --i)
      context.stack.push_back(value(typing.stack[i - 1], typing.store.size() + i - 1));
    listing_.annotated.push_back({index, name(index), std::move(context)});
  }

  const Bytecode& code_;
  const Procedure& procedure_;
  const LabelType& type_;
  Listing& listing_;
  const Cursor* origin_;
  std::vector<std::pair<const Step*, Typing>> exits_;
};

}  // namespace

Procedure make_procedure(const Bytecode& code, const std::string& label) {
  Procedure procedure{label, infer_typings(code, label)};
  std::size_t values = 0;
  for (const auto& [index, typing] : procedure.typings) {
    const Step& step = code.steps[index];
    const bool jumps = step.kind == Step::brtrue || step.kind == Step::jump;
    if (step.kind == Step::call || (jumps && code.is_import(step.name)))
      procedure.callees.push_back(step.name);
    values = std::max(values, count(typing));
  }
  if (!procedure.callees.empty() || values > value_registers) procedure.frame = home(values).index;
  return procedure;
}

void generate(const Bytecode& code, const Procedure& procedure, Listing& listing) {
  Generator(code, procedure, listing).run();
}

}  // namespace fpcc::bytecode
