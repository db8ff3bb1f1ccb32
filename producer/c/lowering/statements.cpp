// Lowers statements. Code after a jump goes into a block that nothing reaches.
#include <algorithm>

#include "producer/c/lowering/lowerer.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_linear_cases = 4;
constexpr std::size_t max_values = 2'000'000;

}  // namespace

void Lowerer::continue_in(BlockId next) {
  jump(next);
  block = next;
}

BlockId Lowerer::label(const std::string& name) {
  const auto [known, is_new] = frame_->labels.try_emplace(name);
  if (is_new) known->second = new_block();
  return known->second;
}

void Lowerer::branch_statement(const Statement& statement) {
  const std::array arms{new_block(), new_block()};
  const BlockId join = new_block();
  test(*statement.value, arms[0], arms[1]);
  for (const std::size_t arm : {0U, 1U}) {
    block = arms.at(arm);
    if (arm < statement.children.size()) this->statement(*statement.children[arm]);
    jump(join);
  }
  block = join;
}

void Lowerer::loop(const Statement& statement) {
  const BlockId head = new_block();
  const Targets outer = std::exchange(frame_->targets, {new_block(), new_block()});
  const auto [after, next_turn] = frame_->targets;
  const std::string outer_loop = std::exchange(frame_->loop, ' ' + std::to_string(head));
  const std::optional<Variant> variant = enter_loop(statement, head);
  if (statement.kind == Statement::loop && statement.value != nullptr) {
    const BlockId body = new_block();
    test(*statement.value, body, after);
    block = body;
  }
  this->statement(*statement.children[0]);
  continue_in(next_turn);
  if (statement.step != nullptr) value(*statement.step);
  if (statement.kind == Statement::do_loop) {
    const BlockId again = new_block();
    test(*statement.value, again, after);
    block = again;
  }
  go_round(variant, head);
  block = after;
  frame_->targets = outer;
  frame_->loop = outer_loop;
}

// A binary search among the cases, which are in ascending order.
void Lowerer::dispatch(const Type& type, Pair value,
                       std::span<const std::pair<const Statement*, BlockId>> cases,
                       BlockId otherwise) {
  const auto unless = [&](Operator op, std::uint64_t limit, BlockId target) {
    const BlockId next = new_block();
    const Pair bound = wide_constant(limit);
    if (type.is_wide())
      test_wide(op, type.is_signed, value, bound, target, next);
    else
      branch(Opcode::beq, compare(op, type.is_signed, value.low, bound.low), constant(0), next,
             target);
    block = next;
  };
  if (cases.size() > max_linear_cases) {
    const std::size_t half = cases.size() / 2;
    const BlockId lower = new_block();
    unless(Operator::less, cases[half].first->low, lower);
    dispatch(type, value, cases.subspan(half), otherwise);
    block = lower;
    return dispatch(type, value, cases.first(half), otherwise);
  }
  for (const auto& [mark, target] : cases) {
    if (mark->low != mark->high) unless(Operator::less, mark->low, otherwise);
    unless(mark->low == mark->high ? Operator::equal : Operator::at_most, mark->high, target);
  }
  jump(otherwise);
}

void Lowerer::select_statement(const Statement& statement) {
  const Type& type = *statement.value->type;
  const Pair selector = value(*statement.value);
  const BlockId start = std::exchange(block, new_block());
  const BlockId after = new_block();
  std::vector<std::pair<const Statement*, BlockId>> cases;
  auto* const outer_cases = std::exchange(frame_->cases, &cases);
  const BlockId outer_end = std::exchange(frame_->targets.leave, after);
  this->statement(*statement.children[0]);
  jump(after);
  frame_->cases = outer_cases;
  frame_->targets.leave = outer_end;

  BlockId otherwise = after;
  for (const auto& [mark, target] : cases)
    if (mark->kind == Statement::default_mark) otherwise = target;
  std::erase_if(cases,
                [](const auto& each) { return each.first->kind == Statement::default_mark; });
  const std::uint64_t sign = std::uint64_t{1} << (8 * type.size - 1);
  std::ranges::sort(cases, {}, [&](const auto& each) {
    return (each.first->low ^ (type.is_signed ? sign : 0)) & (2 * sign - 1);
  });
  block = start;
  at(statement.value->location);
  dispatch(type, selector, cases, otherwise);
  block = after;
}

void Lowerer::statement(const Statement& statement) {
  const Nesting nesting(depth_, sources_, statement.location);
  if (function.values.size() > max_values)
    sources_.fail(function.location,
                  quoted(function.signature.name) + " is too large once its helpers are inlined");
  at(statement.location);
  const auto leave_for = [&](BlockId target) {
    jump(target);
    block = new_block();
  };
  const ScopeId outer = statement.kind == Statement::block ? open_scope() : scope_;
  switch (statement.kind) {
    case Statement::block: break;
    case Statement::declare:
      if (statement.variable != nullptr) initialise(*statement.variable);
      break;
    case Statement::evaluate: value(*statement.value); break;
    case Statement::assertion: require(Demand::assertion, statement.claims, bindings()); break;
    case Statement::branch: return branch_statement(statement);
    case Statement::loop:
    case Statement::do_loop: return loop(statement);
    case Statement::select: return select_statement(statement);
    case Statement::case_mark:
    case Statement::default_mark:
      continue_in(frame_->cases->emplace_back(&statement, new_block()).second);
      break;
    case Statement::label:
      continue_in(label(statement.name));
      function.blocks[block].loop = location;
      remember(statement.name);
      break;
    case Statement::jump: return leave_for(label(statement.name));
    case Statement::leave_loop: return leave_for(frame_->targets.leave);
    case Statement::next_turn: return leave_for(frame_->targets.next_turn);
    case Statement::leave:
      if (statement.value != nullptr) write(frame_->result, value(*statement.value));
      at(statement.location);
      return leave_for(frame_->exit);
  }
  for (const Statement* child : statement.children) this->statement(*child);
  scope_ = outer;
}

}  // namespace fpcc::c
