// Walks the calls from the entry points.
#include "producer/c/lowering/call_graph.hpp"

#include <algorithm>

#include "producer/c/lowering/interface.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_copied_expressions = 20'000;
constexpr std::size_t max_borrowed_words = 10;
constexpr std::size_t max_limits = 10;

class CallWalker {
 public:
  explicit CallWalker(const Unit& unit) : unit_(unit) {
    for (const Definition& definition : unit.definitions)
      for (const Expression* call : definition.calls) ++notes_[call->callee].calls;
    for (const Definition& definition : unit.definitions)
      if (definition.is_entry) visit(definition);
  }

  std::vector<const Definition*> procedures;  // in postorder

 private:
  struct Note {
    std::size_t calls = 0;
    std::size_t size = 0;  // with all that is inlined
    bool is_seen = false;
    bool is_open = false;
    bool is_procedure = false;
  };

  void visit(const Definition& definition) {
    const Nesting nesting(depth_, unit_.sources, definition.location);
    Note& note = notes_[&definition];
    note.is_procedure |= note.is_open;
    if (std::exchange(note.is_seen, true)) return;
    note.is_open = true;
    note.size = definition.size;
    for (const Expression* call : definition.calls) {
      visit(*call->callee);
      if (const Note& callee = notes_[call->callee]; !callee.is_procedure) note.size += callee.size;
    }
    note.is_open = false;
    note.is_procedure |= !definition.is_built_in && note.calls > 1 &&
                         note.size * note.calls > max_copied_expressions;
    note.is_procedure |= definition.is_modular && definition.body != nullptr && note.calls > 0;
    if (note.is_procedure) procedures.push_back(&definition);
  }

  const Unit& unit_;
  std::map<const Definition*, Note> notes_;
  std::size_t depth_ = 0;
};

// Passing it on counts as dereferencing if the callee does no more than that.
bool is_only_dereferenced(const Unit& unit, const Variable* pointer,
                          std::set<const Variable*>& assumed) {
  if (!assumed.insert(pointer).second) return true;
  const auto is_use = [&](const Expression* operand) {
    while (operand->kind == Expression::convert && operand->type->target == pointer->type->target)
      operand = operand->operands[0];
    return operand->kind == Expression::named && operand->variable == pointer;
  };
  for (const Expression& user : unit.expressions) {
    for (std::size_t i = 0; i < user.operands.size(); ++i) {
      if (!is_use(user.operands[i]) || user.kind == Expression::pointee || is_use(&user)) continue;
      if (user.kind != Expression::call || user.callee->body == nullptr ||
          !is_only_dereferenced(unit, user.callee->parameters[i], assumed))
        return false;
    }
  }
  const auto escapes = [&](const Statement& statement) {
    return statement.value != nullptr && is_use(statement.value);
  };
  const auto is_copied = [&](const Variable& variable) {
    return std::ranges::any_of(variable.initialisers,
                               [&](const Initialiser& each) { return is_use(each.value); });
  };
  return std::ranges::none_of(unit.statements, escapes) &&
         std::ranges::none_of(unit.variables, is_copied);
}

}  // namespace

std::vector<const Definition*> choose_procedures(const Unit& unit) {
  std::vector<const Definition*> procedures = CallWalker(unit).procedures;
  std::ranges::reverse(procedures);
  return procedures;
}

bool reaches(const Definition& caller, const Definition& callee) {
  std::set<const Definition*> seen{&caller};
  for (std::vector pending{&caller}; !pending.empty();) {
    const Definition* next = pending.back();
    pending.pop_back();
    for (const Expression* call : next->calls)
      if (seen.insert(call->callee).second) pending.push_back(call->callee);
  }
  return seen.contains(&callee);
}

std::set<std::size_t> borrowable_parameters(Unit& unit, const Definition& definition) {
  std::set<std::size_t> found;
  std::size_t room = max_borrowed_words;
  for (std::size_t i = 0; i < definition.parameters.size() && definition.contract.empty(); ++i) {
    const Type& type = *definition.parameters[i]->type;
    if (type.kind != Type::pointer || type.target->size == 0) continue;
    const auto leaves = leaves_of(unit.types, *type.target, room);
    std::set<const Variable*> assumed;
    if (!leaves || !is_only_dereferenced(unit, definition.parameters[i], assumed)) continue;
    room -= leaves->size();
    found.insert(i);
  }
  return found;
}

std::vector<std::int64_t> likely_limits(const Unit& unit) {
  std::vector<std::int64_t> limits;
  const auto add = [&](std::uint64_t limit) {
    if (limit > 1 && limit < INT32_MAX && limits.size() < max_limits &&
        std::ranges::count(limits, limit) == 0)
      limits.push_back(static_cast<std::int64_t>(limit));
  };
  for (const Expression& each : unit.expressions)
    if (each.kind == Expression::decay && each.type->target->size > 0 &&
        !each.operands[0]->type->is_scalar())
      add(each.operands[0]->type->size / each.type->target->size);
  for (const Expression& each : unit.expressions) {
    if (each.kind != Expression::binary || !compares(each.op) || each.location.file != 0) continue;
    for (const Expression* side : each.operands)
      add(side->kind == Expression::convert ? side->operands[0]->value : side->value);
  }
  return limits;
}

}  // namespace fpcc::c
