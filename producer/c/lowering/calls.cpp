// Calls that leave no call behind: inlined helpers and the compiler's own functions.
#include "producer/c/lowering/lowerer.hpp"

namespace fpcc::c {
namespace {

constexpr Word max_unrolled_bytes = 32;

// The type that an argument pointed to before it became a `void *`.
const Type* pointee_type(const Expression* argument) {
  while (argument->kind == Expression::convert &&
         argument->operands[0]->type->kind == Type::pointer)
    argument = argument->operands[0];
  return argument->kind == Expression::decay ? argument->operands[0]->type : argument->type->target;
}

}  // namespace

Pair Lowerer::call(const Expression& expression) {
  const Definition& callee = *expression.callee;
  if (callee.is_built_in && callee.name == "__fpcc_assert") {
    const BlockId holds = new_block();
    const BlockId fails = new_block();
    test(*expression.operands[0], holds, fails);
    block = fails;
    at(expression.location);
    require(Demand::assertion, never(), location);
    append({Op::unreachable});
    block = holds;
    return {};
  }
  Arguments arguments;
  for (const Expression* operand : expression.operands) arguments.push_back(value(*operand));
  at(expression.location);
  if (callee.is_built_in)
    if (const std::optional<Pair> result = intrinsic(expression, arguments)) return *result;
  if (const Procedure* procedure = lowering_.called_by_contract(callee))
    return call_procedure(*procedure, arguments, expression);
  if (callee.body == nullptr) return call_host(expression, arguments);
  return inline_call(callee, arguments);
}

Pair Lowerer::call_built_in(const std::string& name, const Arguments& arguments) {
  return inline_call(lowering_.built_in(name), arguments);
}

std::optional<Pair> Lowerer::intrinsic(const Expression& call, const Arguments& arguments) {
  const std::string& name = call.callee->name;
  if (name == "__fpcc_bswap32") return Pair{compute(Opcode::swap, arguments[0].low, 0)};
  if (name == "__fpcc_readable" || name == "__fpcc_writable") {
    demand_access(name == "__fpcc_readable" ? Demand::read : Demand::write, arguments[0].low,
                  word(arguments[1].low), location);
    return Pair{};
  }
  if (name == "__fpcc_trap") {
    trap(Trap::abort);
    block = new_block();
    return Pair{};
  }
  if ((name == "__fpcc_memcpy" || name == "__fpcc_memset") && fill_or_copy(call, arguments))
    return arguments[0];
  return std::nullopt;
}

// A copy or a clearing of a whole object, or of a few bytes, is written out so that it can be
// promoted.
bool Lowerer::fill_or_copy(const Expression& call, const Arguments& arguments) {
  const bool copies = call.callee->name == "__fpcc_memcpy";
  const Word size = function.constant_of(arguments[2].low).value_or(0);
  if (size == 0 || (!copies && function.constant_of(arguments[1].low) != 0U)) return false;
  const Type* type = pointee_type(call.operands[0]);
  if (copies && (type->size != size || type->kind == Type::array))
    type = pointee_type(call.operands[1]);
  const bool is_whole = type->size == size && (type->kind != Type::array || !copies);
  if (!is_whole && size > max_unrolled_bytes) return false;

  const Value to = arguments[0].low;
  const Value from = copies ? arguments[1].low : none;
  demand_access(Demand::write, to, number(size), location);
  if (copies) demand_access(Demand::read, from, number(size), location);
  if (is_whole) copy(*type, to, from);
  for (Word done = 0; !is_whole && done < size; done += 4) {
    const Word count = std::min<Word>(size - done, 4);
    write_bytes(offset(to, done), count,
                copies ? read_bytes(offset(from, done), count) : constant(0));
  }
  return true;
}

Pair Lowerer::inline_call(const Definition& callee, const Arguments& arguments) {
  const Location site = location;
  Frame frame{&callee};
  frame.result = new_place(callee.result);
  frame.exit = new_block();
  const bool is_root = frame_ == nullptr;
  const bool is_noted = !is_root && !callee.is_built_in;
  Frame* const caller = std::exchange(frame_, &frame);
  const ScopeId outer = open_scope();
  if (is_noted) calls_.push_back(site);

  for (std::size_t i = 0; i < arguments.size(); ++i)
    write(place_of(*callee.parameters[i]), arguments[i]);
  const Bindings names = given_bindings(callee, arguments);
  if (!is_root) require(Demand::precondition, callee.contract.preconditions, names, callee.name);
  require(Demand::assertion, callee.contract.coverage, names);
  remember("Pre");
  if (is_root)
    for (const Term& clause : callee.contract.frames)
      assignable_.push_back(assignable_by(clause, read_by(names).at("Pre")));
  if (is_root && callee.contract.measure)
    own_measure_ = read_by(names).at("Pre").expression(callee.contract.measure->operands[0]);
  statement(*callee.body);
  at({callee.body->location.file, callee.body->location.offset + callee.body->location.length - 1,
      1});
  continue_in(frame.exit);
  require(Demand::postcondition, callee.contract.postconditions, names, callee.name);

  if (is_noted) calls_.pop_back();
  scope_ = outer;
  frame_ = caller;
  if (!is_root) location = site;
  return read(frame.result);
}

}  // namespace fpcc::c
