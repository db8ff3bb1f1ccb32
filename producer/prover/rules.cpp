// One case for each shape of instruction, as in `wp`.
#include <algorithm>

#include "producer/obligations/tables.hpp"
#include "producer/prover/walker.hpp"
#include "producer/solver/operator_facts.hpp"

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

Term address_of(const Instruction& instruction, const State& state) {
  const Operation& access = operation(instruction.opcode);
  Term offset = instruction.immediate ? number(instruction.number)
                                      : mul(number(access.scale), state.registers[instruction.c]);
  return mul(number(access.unit), add(state.registers[instruction.b], offset));
}

// What is known when the branch is taken, and when it is not.
std::pair<Term, Term> conditions(Opcode opcode, Term a, Term b) {
  if (opcode == Opcode::bgts || opcode == Opcode::bles) {
    a = signed_value(a);
    b = signed_value(b);
  }
  switch (opcode) {
    case Opcode::beq: return {eq(a, b), disjunction(lt(a, b), lt(b, a))};
    case Opcode::bne: return {disjunction(lt(a, b), lt(b, a)), eq(a, b)};
    case Opcode::bgt:
    case Opcode::bgts: return {lt(b, a), le(a, b)};
    default: return {le(a, b), lt(b, a)};
  }
}

// Having got past an operator that may stop says something of its operands. A move cannot stop.
bool restricts_operands(const Instruction& instruction, Term right) {
  using enum Opcode;
  constexpr std::array checked{add, sub, mul, adds, subs, muls, divu, remu, divs, rems};
  return std::ranges::count(checked, instruction.opcode) > 0 && right != number(0);
}

// Mirrors `located`.
Term located(Term base, std::int64_t offset) {
  Term sum = add(base, number(offset));
  return offset < 0 ? call("mod", {sum, number(std::int64_t{1} << 32)}) : sum;
}

std::string either_of(const std::vector<Permission>& permissions) {
  std::string text;
  for (std::size_t i = 0; i < permissions.size(); ++i)
    text += (i == 0 ? "" : i + 1 == permissions.size() ? " or " : ", ") + permissions[i].name;
  return text;
}

}  // namespace

Term Walker::execute(std::size_t node, State state) {
  const Instruction instruction = instruction_at(node);
  const Form form = operation(instruction.opcode).form;
  if (form == Form::illegal)
    return require(state, node, std::vector<Route>{},
                   "this ILLEGAL instruction must not be reachable");
  if (instruction.opcode == Opcode::host &&
      static_cast<std::size_t>(instruction.number) >= program.module.imports.size())
    return require(state, node, std::vector<Route>{},
                   "this call of a host function that is not imported must not be reachable");
  if (form == Form::numbered && grants_.is_total)
    return require(state, node, std::vector<Route>{},
                   instruction.opcode == Opcode::trap
                       ? "this trap must not be reachable"
                       : "a host function may stop the call, so this must not be reachable");
  const Procedure* callee = callee_of(node);
  const bool goes_back =
      std::ranges::any_of(flow[node].successors, [&](std::size_t next) { return next <= node; });
  state.has_ticked = !grants_.is_total && (callee != nullptr || goes_back);
  const char* rule = state.has_ticked ? "last" : "next";
  Term target = state.registers[instruction.b];
  const std::int64_t offset = flow[node].offset;
  if (form == Form::constant) state.registers[instruction.a] = number(instruction.number);
  if (form == Form::address)
    state.registers[instruction.a] = located(activation.base, offset + instruction.number);
  if (form == Form::call || form == Form::call_register)
    state.registers[instruction.a] = located(activation.base, offset + 1);
  if (form == Form::address) anchors_[state.registers[instruction.a]] = activation.base;
  Term proof = nullptr;
  switch (form) {
    case Form::compute: proof = compute(node, instruction, state); break;
    case Form::load: proof = load(node, instruction, state); break;
    case Form::store: proof = store(node, instruction, state); break;
    case Form::branch: proof = branch(node, instruction, state); break;
    case Form::jump_register:
    case Form::call_register: proof = jump_indirect(node, target, state); break;
    case Form::numbered:
      proof = instruction.opcode == Opcode::host ? call_host(node, instruction, state)
                                                 : constant("trivial");
      break;
    default:
      proof = callee != nullptr ? call_procedure(node, *callee, state) : proceed(node, state);
  }
  return use(rule, 5, {proof});
}

Term Walker::anchor_of(Term value) const {
  const auto found = anchors_.find(value);
  return found == anchors_.end() ? nullptr : found->second;
}

// Goes on with another term for a register's value.
Term Walker::renamed(std::size_t node, State state, Word r, Term value, Term same) {
  state.registers.at(r) = value;
  return use("rename", 5, {number(r), value, same, proceed(node, state)});
}

// Gives the variable that stands for the constants being in memory.
Term Walker::assume_tables(std::size_t node, const State& state, Term address, Term value,
                           Term is_loaded) {
  const auto found = program.tables.find(static_cast<Word>(flow[node].offset));
  if (found == program.tables.end()) return nullptr;
  Term held = fresh_variable("constants");
  Term start = mul(number(4), add(activation.base, number(program.module.segments.at(0).size)));
  for (const TableFact& fact : found->second) {
    Terms arguments{held, constant("no_deeper"), number(fact.first)};
    for (Word count = 2 * fact.count; count > 0; count /= 2)
      arguments[1] = call("deeper", {arguments[1]});
    if (fact.stride > 1) arguments.push_back(number(fact.stride));
    for (const Word each :
         {fact.count, fact.width, fact.low, fact.high, fact.gap_low, fact.gap_high})
      arguments.push_back(number(each));
    arguments.insert(arguments.end(), {use("refl", 2), address, value, is_loaded});
    graph.define(state.point, value->parts.empty() ? value : nullptr,
                 use(fact.stride > 1 ? "table_cell" : "table_byte", 4, arguments),
                 table_claim(fact, start, address, value));
  }
  return held;
}

Term Walker::compute(std::size_t node, const Instruction& instruction, State state) {
  Term a = state.registers[instruction.b];
  Term b = instruction.immediate ? number(instruction.number) : state.registers[instruction.c];
  Term completes =
      grants_.is_total ? require_completion(state, node, instruction.opcode, a, b) : nullptr;
  state.point = graph.below(state.point);
  Term value = graph.integer_variable(state.point, "r" + std::to_string(instruction.a));
  Term computes = fresh_variable("computes");
  for (const solver::Fact& fact :
       solver::operator_facts(static_cast<unsigned>(instruction.opcode), a, b, value, computes))
    if (!graph.symbols_of(fact.claim).empty())
      graph.define(state.point, restricts_operands(instruction, b) ? nullptr : value, fact.proof,
                   fact.claim);
  anchors_[value] = anchor_of(a) != nullptr ? anchor_of(a) : anchor_of(b);
  if (b == number(0))
    types_.set(value, types_.of(a));
  else if (anchor_of(value) == register_of(activation.registers, allocation_register))
    types_.set_fresh(value);
  state.registers[instruction.a] = value;
  // A wide constant becomes a literal, so that products and masks with it are linear.
  const bool is_constant =
      instruction.opcode == Opcode::high && a->kind == Kind::integer && b->kind == Kind::integer;
  Term literal =
      is_constant ? integer(a->number % 0x10000 + 0x10000 * (b->number % 0x10000)) : nullptr;
  Term rest = lambdas({value, computes}, is_constant ? renamed(node, state, instruction.a, literal,
                                                               use("high_value", 3, {computes}))
                                                     : proceed(node, state));
  return completes == nullptr ? rest : both(completes, rest);
}

Term Walker::permitted(const State& state, std::size_t node, Range range, Term anchor,
                       bool for_writing, const std::string& what, bool may_be_empty) {
  std::vector<Permission> permissions = for_writing ? activation.writable : activation.readable;
  const std::string demand =
      permissions.empty() ? what + " must not be reachable, since the policy allows no such access"
                          : what + " must stay inside " + either_of(permissions);
  std::stable_partition(permissions.begin(), permissions.end(),
                        [&](const Permission& each) { return each.anchor == anchor; });
  std::vector<Route> routes;
  for (const Permission& each : permissions)
    routes.push_back({conjunction(le(each.range.low, range.low), le(range.high, each.range.high)),
                      use("inside", 5, {each.variable})});
  if (may_be_empty) routes.push_back({le(range.high, range.low), use("covers_nothing", 3)});
  NamedValues shown;
  const std::uint32_t read = may_be_empty ? 0 : registers_read(instruction_at(node));
  for (std::size_t r = 0; r < register_count; ++r)
    if ((read >> r & 1) != 0) shown.emplace_back("r" + std::to_string(r), state.registers[r]);
  shown.emplace_back("the first byte's address", range.low);
  if (!permissions.empty() && permissions[0].anchor == anchor &&
      permissions[0].region == Region::arguments)
    shown.emplace_back("its offset in " + permissions[0].name,
                       sub(range.low, permissions[0].range.low));
  return require(state, node, routes, demand, shown);
}

Term Walker::load(std::size_t node, const Instruction& instruction, State state) {
  const Operation& access = operation(instruction.opcode);
  Term address = address_of(instruction, state);
  Term width = number(access.width);
  Term anchor = anchor_of(state.registers[instruction.b]);
  if (anchor == nullptr && !instruction.immediate)
    anchor = anchor_of(state.registers[instruction.c]);
  if (anchor == nullptr && access.unit == 4)
    anchor = register_of(activation.registers, allocation_register);
  Term allowed = permitted(state, node, {address, add(address, width)}, anchor, false, "the load");
  state.point = graph.below(state.point);
  Term value = graph.integer_variable(state.point, "r" + std::to_string(instruction.a));
  Term loads = fresh_variable("loads");
  if (const std::optional<std::size_t> spilled = spill_cell(state.spills, instruction))
    return both(allowed, lambdas({value, loads}, reload(node, state, *spilled, loads)));
  Term cell = read(state.memory, address, width);
  const std::string size = access.width == 1 ? "byte" : access.width == 2 ? "half" : "word";
  const std::int64_t count = std::int64_t{1} << (8 * access.width);
  constexpr std::int64_t words = std::int64_t{1} << 32;
  graph.define(state.point, value, use("loaded_low", 5, {loads}), le(number(0), value));
  if (access.is_signed) {
    graph.define(state.point, value, use("loaded_signed_" + size, 3, {loads}),
                 conjunction(le(value, number(words - 1)),
                             disjunction(le(value, number(count / 2 - 1)),
                                         le(number(words - count / 2), value))));
    graph.define(state.point, value, use("loaded_extended_" + size, 3, {loads}),
                 disjunction(eq(value, cell), eq(value, add(cell, number(words - count)))),
                 Tier::memory);
  } else {
    graph.define(state.point, value, use("loaded_" + size, 3, {loads}),
                 le(value, number(count - 1)));
    graph.define(state.point, value, use("loaded_value", 4, {loads}), eq(value, cell),
                 Tier::memory);
  }
  // An address stands for the value last stored there.
  anchors_[value] = anchor_of(address);
  types_.set(value, access.unit == 4
                        ? types_.of_field(state.registers[instruction.b], instruction.number)
                        : types_.of(address));
  state.registers[instruction.a] = value;
  Term held = access.is_signed
                  ? assume_tables(node, state, address, cell, call("refl", {constant("Z"), cell}))
                  : assume_tables(node, state, address, value, use("loaded_value", 4, {loads}));
  Term rest = proceed(node, state);
  if (held != nullptr)
    rest = skeleton.if_mentioned(held, rest, [held, calling = activation.calling](Term body) {
      return use("know_tables", 15, {calling, lambda(held, body)});
    });
  return both(allowed, lambdas({value, loads}, rest));
}

Term Walker::store(std::size_t node, const Instruction& instruction, State state) {
  Term address = address_of(instruction, state);
  Term width = number(operation(instruction.opcode).width);
  Term anchor = anchor_of(state.registers[instruction.b]);
  if (anchor == nullptr && !instruction.immediate)
    anchor = anchor_of(state.registers[instruction.c]);
  const Range range{address, add(address, width)};
  Term allowed = permitted(state, node, range, anchor, true, "the store");
  Term value = state.registers[instruction.a];
  Term stores = fresh_variable("stores");
  anchors_[address] = anchor_of(value);
  types_.set(address, types_.of(value));
  state.point = graph.below(state.point);
  state.memory = graph.memory_after(
      state.point, {MemoryStep::store, state.memory, stores, {range}, width, value});
  return both(allowed, lambdas({state.memory, stores}, proceed(node, state)));
}

Term Walker::branch(std::size_t node, const Instruction& instruction, const State& state) {
  Term b = instruction.immediate ? number(instruction.b) : state.registers[instruction.b];
  const auto [taken, not_taken] = conditions(instruction.opcode, state.registers[instruction.a], b);
  const auto side = [&](std::size_t edge, Term condition) {
    Term known = fresh_variable("branch");
    State there = state;
    there.point = graph.branch(state.point, known, condition);
    return lambda(known, arrive(node, flow[node].successors.at(edge), there));
  };
  Term first = side(0, taken);
  return both(first, side(1, not_taken));
}

// The goal is about the offset `target - base`, which must be shown to be one of the successors.
Term Walker::jump_indirect(std::size_t node, Term target, const State& state) {
  const std::vector<std::size_t>& successors = flow[node].successors;
  if (successors.empty()) return leave(node, target, state);
  Terms equations;
  for (const std::size_t next : successors)
    equations.push_back(eq(sub(target, activation.base), number(flow[next].offset)));
  Term any = equations.back();
  for (std::size_t i = equations.size() - 1; i > 0; --i) any = disjunction(equations[i - 1], any);
  const std::string name = "r" + std::to_string(instruction_at(node).b);
  Term known =
      require(state, node, {{any}},
              "the jump must go to a code address that " + name + " was given", {{name, target}});
  Term h = fresh_variable("goes");
  Terms cases;
  for (std::size_t i = 0; i < successors.size(); ++i) {
    State there = state;
    if (successors.size() > 1) there.point = graph.branch(state.point, h, equations[i]);
    cases.push_back(use("goto", 5,
                        {number(flow[successors[i]].offset), successors.size() > 1 ? h : known,
                         arrive(node, successors[i], there)}));
  }
  Term proof = cases.back();
  for (std::size_t i = cases.size() - 1; i > 0; --i)
    proof = use("or_cases", 3, {h, lambda(h, cases[i - 1]), lambda(h, proof)});
  return successors.size() > 1 ? let(h, known, proof, any) : proof;
}

}  // namespace fpcc::prover
