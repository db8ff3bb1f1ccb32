#include "producer/stack/assertions.hpp"

#include <algorithm>
#include <array>

#include "producer/assembler/symbols.hpp"
#include "producer/program/auxiliaries.hpp"

namespace fpcc::bytecode {
namespace {

// Replacing quantified variables by their values must leave a formula that a binary can hold.
constexpr std::size_t max_depth = 60;
constexpr std::size_t max_nodes = 1000;
constexpr std::size_t max_quantified = 32;
constexpr std::int64_t quantified_slots = 1000;

Formula number(std::int64_t value) { return {Formula::number, value}; }
Formula binary(Formula::Kind kind, const Formula& a, const Formula& b) { return {kind, 0, {a, b}}; }
Formula negated(const Formula& condition) { return {Formula::negation, 0, {condition}}; }

bool is_condition(const Formula& formula) { return formula.kind >= Formula::always; }
Formula as_condition(const Formula& truth) {
  if (truth.kind == Formula::number) return truth.value == 1 ? Formula{} : negated({});
  return is_condition(truth) ? truth : binary(Formula::same, truth, number(1));
}

// More than the limit if the formula is too deep.
std::size_t weight(const Formula& formula, std::size_t levels) {
  std::size_t total = levels == 0 ? max_nodes + 1 : 1;
  for (const Formula& operand : formula.operands)
    if (total <= max_nodes) total += weight(operand, levels - 1);
  return total;
}

Formula equal(const Formula& a, const Formula& b) {
  if (!is_condition(a) && !is_condition(b)) return binary(Formula::same, a, b);
  const Formula p = as_condition(a);
  const Formula q = as_condition(b);
  return binary(Formula::disjunction, binary(Formula::conjunction, p, q),
                binary(Formula::conjunction, negated(p), negated(q)));
}

struct Infix {
  int level;  // higher binds tighter
  Formula::Kind kind;
};
constexpr int negation_level = 4;
constexpr int comparison_level = 5;
constexpr int prefix_level = 8;
const std::map<std::string_view, Infix> infixes{{"implies", {1, Formula::disjunction}},
                                                {"or", {2, Formula::disjunction}},
                                                {"and", {3, Formula::conjunction}},
                                                {"=", {5, Formula::same}},
                                                {"==", {5, Formula::same}},
                                                {"!=", {5, Formula::same}},
                                                {"<", {5, Formula::at_most}},
                                                {"<=", {5, Formula::at_most}},
                                                {">", {5, Formula::at_most}},
                                                {">=", {5, Formula::at_most}},
                                                {"+", {6, Formula::plus}},
                                                {"-", {6, Formula::minus}},
                                                {"*", {7, Formula::times}},
                                                {"/", {7, Formula::quotient}},
                                                {"%", {7, Formula::remainder}}};

class Reader {
 public:
  using Value = Context::Value;

  // With no source, it stays on the cursor's line.
  Reader(const Source* source, Cursor& cursor) : source_(source), cursor_(cursor) {}

  Formula assertion(const Context& context) {
    context_ = &context;
    const Cursor start = ahead();
    return as_condition(expect(Type::boolean, expression(0), start));
  }

  // type := ['forall' name ':' base (',' name ':' base)* '.'] '(' side '->' side ')'
  // side := store ';' stack ';' assertion
  void label_type(const Context& module, LabelType& type) {
    Context context = module;
    std::vector<Cursor> binders;
    while (binders.empty() ? ahead().accept("forall") : ahead().accept(",")) {
      if (binders.size() == max_quantified) ahead().fail("too many variables are quantified");
      const Cursor start = ahead();
      const std::string name = read_variable(cursor_);
      ahead().expect(":");
      declare(context, start, name,
              {read_type(ahead()), {Formula::slot, quantified_slots + std::ssize(binders)}});
      binders.push_back(start);
    }
    if (!binders.empty()) ahead().expect(".");
    ahead().expect("(");
    Signature& signature = type.signature;
    signature.precondition = side(context, type.before, signature.parameters, 0);
    if (!at_arrow()) cursor_.fail_expecting("'->'");
    cursor_ = cursor_.next().next();
    const Cursor second = ahead();
    signature.postcondition = side(context, type.after, signature.results, result_slots);
    ahead().expect(")");
    const auto name = [](const auto& variable) { return variable.first; };
    if (!std::ranges::equal(type.before.store, type.after.store, {}, name, name))
      second.fail(
          "both store types must name the same variables: no instruction adds or drops one");
    instantiate(binders, context, type);
  }

 private:
  Cursor& ahead() {
    while (source_ != nullptr && cursor_.at_end() &&
           cursor_.place().line + 1 < source_->lines().size())
      cursor_ = Cursor(*source_, cursor_.place().line + 1);
    return cursor_;
  }
  bool at_arrow() { return ahead().peek() == "-" && cursor_.next().peek() == ">"; }

  static void declare(Context& context, const Cursor& place, const std::string& name, Value value) {
    if (!context.names.emplace(name, std::move(value)).second)
      place.fail("'" + name + "' is already declared");
  }

  // store := '-' | name ':' base (',' name ':' base)*     stack := '-' | base (',' base)*
  Formula side(Context context, Typing& typing, std::vector<Parameter>& parameters,
               std::int64_t first_slot) {
    const Cursor start = ahead();
    for (bool more = !ahead().accept("-"); more; more = ahead().accept(",")) {
      const Cursor place = ahead();
      const std::string name = read_variable(cursor_);
      ahead().expect(":");
      declare(context, place, name, {});
      typing.store[name] = read_type(ahead());
    }
    ahead().expect(";");
    for (bool more = !ahead().accept("-"); more; more = ahead().accept(","))
      typing.stack.push_back(read_type(ahead()));
    ahead().expect(";");
    if (typing.store.size() + typing.stack.size() > value_registers)
      start.fail("a label takes and gives at most " + std::to_string(value_registers) +
                 " stack items and variables");
    Formula ranges;
    const auto pass = [&](const std::string& name, Type type) {
      const Word reg = value_register(parameters.size());
      const bool is_int = type == Type::integer;
      parameters.push_back({Parameter::scalar, name, reg, is_int ? 4U : 1U, is_int});
      const Formula word{Formula::slot, first_slot + reg};
      if (!is_int) ranges = conjoined(ranges, binary(Formula::at_most, word, number(1)));
      return value_of(type, word);
    };
    for (auto type = typing.stack.rbegin(); type != typing.stack.rend(); ++type)
      context.stack.push_back(pass("s" + std::to_string(parameters.size()), *type));
    for (const auto& [name, type] : typing.store) context.names[name] = pass(name, type);
    const Formula claim = assertion(context);
    return conjoined(ranges, claim);
  }

  // A signature has no quantifier of its own, so each variable is replaced by its value.
  static void instantiate(const std::vector<Cursor>& binders, const Context& context,
                          LabelType& type) {
    Signature& signature = type.signature;
    const SlotFormulas values = fixed_by_equations(signature.precondition, quantified_slots,
                                                   quantified_slots + std::ssize(binders));
    for (const Cursor& binder : binders) {
      const std::string name(binder.peek());
      const auto& [base, slot] = context.names.at(name);
      if (values.contains(slot.value))
        type.quantified[name] = {base, values.at(slot.value)};
      else if (mentions_slot(signature, slot.value))
        binder.fail("the precondition must fix '" + name +
                    "' by an equation, such as s(0) = " + name);
    }
    signature = with_slots(signature, values);
    for (const Formula* claim : {&signature.precondition, &signature.postcondition})
      if (weight(*claim, 2 * max_depth) > max_nodes)
        type.place.fail("this type is too large or nested too deeply");
  }

  static Formula expect(Type wanted, const Value& value, const Cursor& place) {
    if (value.first != wanted)
      refuse(place, "type error: expected " + name_of(wanted) + ", found " + name_of(value.first));
    return value.second;
  }

  static Value combine(const Cursor& at, const Value& left, const Value& right) {
    const std::string_view symbol = at.peek();
    const auto [level, kind] = infixes.at(symbol);
    if (kind == Formula::same) {
      const Formula same = equal(left.second, expect(left.first, right, at));
      return {Type::boolean, symbol == "!=" ? negated(same) : same};
    }
    const Type type = level < comparison_level ? Type::boolean : Type::integer;
    Formula a = expect(type, left, at);
    Formula b = expect(type, right, at);
    if (level > comparison_level) return {type, binary(kind, a, b)};
    if (type == Type::boolean)
      return {type, binary(kind, symbol == "implies" ? negated(as_condition(a)) : as_condition(a),
                           as_condition(b))};
    if (symbol[0] == '>') std::swap(a, b);
    return {Type::boolean,
            binary(kind, symbol.size() == 1 ? binary(Formula::plus, a, number(1)) : a, b)};
  }

  // expression := prefix (infix expression)*
  Value expression(int lowest) {
    if (++depth_ > max_depth) ahead().fail("this is nested too deeply");
    Value left = prefix();
    while (!at_arrow() && infixes.contains(cursor_.peek()) &&
           infixes.at(cursor_.peek()).level >= lowest) {
      const Cursor at = cursor_;
      const int level = infixes.at(cursor_.take()).level;
      left = combine(at, left, expression(at.peek() == "implies" ? level : level + 1));
      if (weight(left.second, max_depth) > max_nodes)
        at.fail("this is too large or nested too deeply");
    }
    --depth_;
    return left;
  }

  // prefix := '(' expression ')' | 'not' expression | '-' prefix | number | 'true' | 'false'
  //         | 's' '(' number ')' | name
  Value prefix() {
    const Cursor start = ahead();
    if (cursor_.accept("(")) {
      Value inner = expression(0);
      ahead().expect(")");
      return inner;
    }
    if (cursor_.accept("not"))
      return {Type::boolean,
              negated(as_condition(expect(Type::boolean, expression(negation_level), start)))};
    if (cursor_.accept("-"))
      return {Type::integer, binary(Formula::minus, number(0),
                                    expect(Type::integer, expression(prefix_level), start))};
    if (cursor_.at_number()) return {Type::integer, number(read_number())};
    if (cursor_.accept("true")) return {Type::boolean, number(1)};
    if (cursor_.accept("false")) return {Type::boolean, number(0)};
    if (!cursor_.at_name()) cursor_.fail_expecting("an expression");
    const std::string name = cursor_.take();
    if (name == "s" && cursor_.accept("(")) return stack_item(start);
    if (!context_->names.contains(name))
      refuse(start, "undefined variable: '" + name + "' is not declared here");
    return context_->names.at(name);
  }

  std::int64_t read_number() {
    if (!cursor_.at_number()) cursor_.fail_expecting("a number");
    return assembly::read_constant(cursor_, {}, assembly::precedence("*") + 1);
  }

  Value stack_item(const Cursor& start) {
    const auto index = static_cast<std::size_t>(read_number());
    cursor_.expect(")");
    if (index >= context_->stack.size())
      refuse(start, "stack underflow: the stack's depth here is " +
                        std::to_string(context_->stack.size()));
    return context_->stack[index];
  }

  const Source* source_;
  Cursor& cursor_;
  const Context* context_ = nullptr;
  std::size_t depth_ = 0;
};

}  // namespace

Context module_context(const Bytecode& code) {
  Context context;
  std::int64_t slot = auxiliary_slots;
  for (const auto& [name, type] : code.auxiliaries)
    context.names[name] = {type, {Formula::slot, slot++}};
  return context;
}

Context::Value value_of(Type type, Formula word) {
  if (type == Type::boolean) return {type, std::move(word)};
  return {type, {Formula::extended, 0x80000000, {std::move(word)}}};
}

Type read_type(Cursor& cursor) {
  if (cursor.accept("int")) return Type::integer;
  if (!cursor.accept("bool")) cursor.fail_expecting("int or bool");
  return Type::boolean;
}

std::string read_variable(Cursor& cursor) {
  constexpr std::array<std::string_view, 7> keywords{"true", "false",   "not",   "and",
                                                     "or",   "implies", "forall"};
  const std::string_view name = cursor.peek();
  if (!cursor.at_name() || std::ranges::count(keywords, name) > 0)
    cursor.fail_expecting("a variable");
  if (name.size() > 1 && name[0] == 's' && name.find_first_not_of("0123456789", 1) == name.npos)
    cursor.fail("s0, s1 and so on are the names of the stack's items in a signature");
  if (name.size() > max_name_length) cursor.fail("this name is too long");
  return cursor.take();
}

Formula read_invariant(Cursor cursor, const Context& context) {
  Formula claim = Reader(nullptr, cursor).assertion(context);
  cursor.expect_end();
  return claim;
}

void read_label_type(const Source& source, Cursor& cursor, const Context& module, LabelType& type) {
  Reader(&source, cursor).label_type(module, type);
}

}  // namespace fpcc::bytecode
