// The typing rules of ACSL terms.
#include "producer/c/acsl/terms.hpp"

#include <algorithm>
#include <functional>

namespace fpcc::c::acsl {
namespace {

constexpr Word max_compared_bytes = 128;

bool is_record(const Term& term) { return term.type != nullptr && term.type->kind == Type::record; }

// Quantified variables are numbered in the order of their binders.
bool mentions_from(const Term& term, std::int64_t first) {
  return (term.kind == Term::bound && term.value >= first) ||
         std::ranges::any_of(term.operands,
                             [&](const Term& part) { return mentions_from(part, first); });
}

// `low + gap <= high`
struct Order {
  Term low;
  Term high;
  std::int64_t gap;
};

// The comparisons that hold whenever the term has the given truth.
void collect_orders(const Term& term, bool truth, std::vector<Order>& orders) {
  if (term.kind == Term::negation) return collect_orders(term.operands[0], !truth, orders);
  if (term.kind == (truth ? Term::both : Term::either))
    for (const Term& part : term.operands) collect_orders(part, truth, orders);
  if (term.kind != Term::binary || !compares(term.op) || term.op >= Operator::equal) return;
  const bool rises = (term.op == Operator::less || term.op == Operator::at_most) == truth;
  const bool is_strict = (term.op == Operator::less || term.op == Operator::greater) == truth;
  orders.push_back({term.operands[rises ? 0 : 1], term.operands[rises ? 1 : 0], is_strict ? 1 : 0});
}

// A bound in terms of outer variables only, perhaps by way of inner ones, as in `0 <= i < j < n`.
std::optional<Term> find_bound(const std::vector<Order>& orders, std::int64_t variable,
                               std::int64_t first_inner, bool is_upper, std::size_t steps) {
  for (const Order& order : orders) {
    const Term& own = is_upper ? order.low : order.high;
    const Term& other = is_upper ? order.high : order.low;
    if (own.kind != Term::bound || own.value != variable) continue;
    std::optional<Term> found = other;
    if (mentions_from(other, first_inner))
      found = other.kind == Term::bound && steps > 0
                  ? find_bound(orders, other.value, first_inner, is_upper, steps - 1)
                  : std::nullopt;
    if (found)
      return TermBuilder::make(
          Term::binary, other.location,
          {*found, TermBuilder::number(is_upper ? -order.gap : order.gap, other.location)});
  }
  return std::nullopt;
}

}  // namespace

Location spanning(Location first, Location last) {
  if (last.offset >= first.offset)
    first.length = std::max(first.length, last.offset + last.length - first.offset);
  return first;
}

bool is_predicate(const Term& term) {
  if (term.kind == Term::choice || term.kind == Term::let) return is_predicate(term.operands[1]);
  if (term.kind == Term::at) return is_predicate(term.operands[0]);
  if (term.kind == Term::call) return term.definition->kind == LogicDefinition::predicate;
  return term.kind >= Term::both || (term.kind == Term::binary && compares(term.op));
}

Term TermBuilder::make(Term::Kind kind, Location location, std::vector<Term> operands,
                       const Type* type) {
  return {kind, type, location, std::move(operands)};
}

Term TermBuilder::value(Term term) {
  const Location location = term.location;
  if (is_predicate(term))
    return make(Term::choice, location,
                {std::move(term), number(1, location), number(0, location)});
  if (term.type == nullptr || term.type->is_scalar()) return term;
  if (term.type->kind != Type::array)
    unit_.sources.fail(location, "a number or a pointer is needed here");
  if (term.kind == Term::at)
    unit_.sources.fail(location,
                       "an earlier array as a whole is not supported; write `\\at(a[i], L)`");
  const Type* pointer = unit_.types.pointer_to(term.type->target, term.type->is_target_const);
  return make(Term::address, location, {std::move(term)}, pointer);
}

Term TermBuilder::integer(Term term) {
  term = value(std::move(term));
  if (is_pointer(term)) unit_.sources.fail(term.location, "a number is needed here, not a pointer");
  return term;
}

Term TermBuilder::predicate(Term term) {
  if (is_predicate(term)) return term;
  const Location location = term.location;
  return binary(Operator::unequal, std::move(term), number(0, location));
}

// Of two structs or arrays of one type.
Term TermBuilder::same_parts(const Term& left, const Term& right) {
  const Type& type = *left.type;
  if (type.is_scalar()) return binary(Operator::equal, left, right);
  if (type.size > max_compared_bytes)
    unit_.sources.fail(left.location, "this is too large to compare as a whole");
  Term all = predicate(number(1, left.location));
  for (const Field& field : type.fields)
    all = connective(Term::both, std::move(all),
                     same_parts(member(left, field.name, left.location),
                                member(right, field.name, right.location)));
  const std::function<Term(const Term&, Word)> element = [&](const Term& array, Word index) {
    if (array.kind == Term::at)
      return at(element(array.operands[0], index), array.name, array.location);
    return pointee(binary(Operator::add, array, number(index, array.location)));
  };
  for (Word i = 0; type.kind == Type::array && i * type.target->size < type.size; ++i)
    all = connective(Term::both, std::move(all), same_parts(element(left, i), element(right, i)));
  return all;
}

Term TermBuilder::binary(Operator op, Term left, Term right) {
  const Location location = spanning(left.location, right.location);
  if (op >= Operator::equal && is_record(left) && left.type == right.type) {
    Term same = make(Term::titled, location, {same_parts(left, right)});
    return op == Operator::equal ? same : negation(std::move(same));
  }
  left = value(std::move(left));
  right = value(std::move(right));
  if (op == Operator::add && is_pointer(right)) std::swap(left, right);
  const Type* type = nullptr;
  if (is_pointer(left) && !is_pointer(right) && (op == Operator::add || op == Operator::subtract)) {
    type = left.type;
  } else if (!compares(op) && !(op == Operator::subtract && is_pointer(left))) {
    left = integer(std::move(left));
    right = integer(std::move(right));
  }
  Term made = make(Term::binary, location, {}, type);
  made.operands.push_back(std::move(left));
  made.operands.push_back(std::move(right));
  made.op = op;
  return made;
}

Term TermBuilder::connective(Term::Kind kind, Term left, Term right) {
  Term made = make(kind, spanning(left.location, right.location), {});
  made.operands.push_back(predicate(std::move(left)));
  made.operands.push_back(predicate(std::move(right)));
  return made;
}

Term TermBuilder::negation(Term term) {
  const Location location = term.location;
  return make(Term::negation, location, {predicate(std::move(term))});
}

Term TermBuilder::pointee(Term pointer) {
  pointer = value(std::move(pointer));
  const Location location = pointer.location;
  if (!is_pointer(pointer) || pointer.type->target->kind == Type::nothing)
    unit_.sources.fail(location, "a pointer to an object is needed here");
  const Type* type = pointer.type->target;
  return make(Term::pointee, location, {std::move(pointer)}, type);
}

Term TermBuilder::address(Term object) {
  if (object.kind == Term::pointee) return object.operands[0];
  const Location location = object.location;
  if (object.kind != Term::named && object.kind != Term::member)
    unit_.sources.fail(location, "this has no address");
  const Type* type = unit_.types.pointer_to(object.type);
  return make(Term::address, location, {std::move(object)}, type);
}

Term TermBuilder::member(const Term& whole, const std::string& name, Location location) {
  if (whole.kind == Term::at)
    return at(member(whole.operands[0], name, location), whole.name, whole.location);
  if (whole.type != nullptr) {
    for (const Field& field : whole.type->fields) {
      if (field.name != name) continue;
      if (field.bits != 0)
        unit_.sources.fail(location, "bit-fields in annotations are not supported");
      Term part = make(Term::member, spanning(whole.location, location), {whole}, field.type);
      part.field = &field;
      return part;
    }
  }
  unit_.sources.fail(location, "there is no member " + quoted(name) + " here");
}

Term TermBuilder::at(Term inner, const std::string& label, Location location) {
  const Type* type = inner.type;
  Term made = make(Term::at, location, {std::move(inner)}, type);
  made.name = label;
  return made;
}

Term TermBuilder::choice(const Term& test, Term yes, Term no, Location location) {
  const bool gives_truth = is_predicate(yes) || is_predicate(no);
  for (Term* arm : {&yes, &no}) *arm = gives_truth ? predicate(*arm) : value(*arm);
  return make(Term::choice, location, {predicate(test), yes, no},
              is_pointer(yes) ? yes.type : nullptr);
}

Term TermBuilder::every(const std::vector<Term>& variables, const Term& body, Location location) {
  std::vector<Order> orders;
  collect_orders(body, false, orders);
  Term result = body;
  for (auto variable = variables.rbegin(); variable != variables.rend(); ++variable) {
    const auto low = find_bound(orders, variable->value, variable->value, false, variables.size());
    const auto high = find_bound(orders, variable->value, variable->value, true, variables.size());
    if (!low || !high)
      unit_.sources.fail(variable->location,
                         "a quantified variable needs both bounds, as in `0 <= k < n`");
    result = make(Term::every, location,
                  {*low, binary(Operator::add, *high, number(1, location)), result});
    result.value = variable->value;
  }
  return result;
}

}  // namespace fpcc::c::acsl
