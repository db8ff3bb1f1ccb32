#include "consumer/reader/formula_text.hpp"

#include <charconv>

namespace fpcc {
namespace {

constexpr std::size_t max_formula_nodes = 10'000;

Formula number(std::int64_t value) { return {Formula::number, value}; }
Formula binary(Formula::Kind kind, const Formula& a, const Formula& b) { return {kind, 0, {a, b}}; }
Formula field(std::int64_t at, const Formula& shape) {
  return {Formula::offset_shape, at, {{Formula::ref_shape, 0, {shape}}}};
}

Formula record(const std::vector<Formula>& fields, std::size_t first = 0) {
  Formula head = field(static_cast<std::int64_t>(first), fields[first]);
  if (first + 1 == fields.size()) return head;
  return binary(Formula::intersection_shape, head, record(fields, first + 1));
}

Formula compare(std::string_view symbol, const Formula& a, const Formula& b) {
  if (symbol == "==") return binary(Formula::same, a, b);
  if (symbol == "!=") return {Formula::negation, 0, {binary(Formula::same, a, b)}};
  if (symbol[0] == '>') return compare(symbol == ">" ? "<" : "<=", b, a);
  return binary(Formula::at_most, symbol == "<" ? binary(Formula::plus, a, number(1)) : a, b);
}

// The number of nodes, or more than the limit if the formula is nested too deeply.
std::size_t weight(const Formula& formula, std::size_t depth = 1) {
  std::size_t total = depth > max_formula_depth ? max_formula_nodes + 1 : 1;
  for (const Formula& operand : formula.operands) total += weight(operand, depth + 1);
  return total;
}

struct Infix {
  int level;  // higher binds tighter
  Formula::Kind kind;
};
constexpr int comparison_level = 3;
constexpr int sum_level = 4;
constexpr int prefix_level = 6;
const std::map<std::string_view, Infix> infixes{
    {"||", {1, Formula::disjunction}}, {"&&", {2, Formula::conjunction}},
    {"==", {3, Formula::same}},        {"!=", {3, Formula::same}},
    {"<", {3, Formula::at_most}},      {"<=", {3, Formula::at_most}},
    {">", {3, Formula::at_most}},      {">=", {3, Formula::at_most}},
    {"+", {4, Formula::plus}},         {"-", {4, Formula::minus}},
    {"*", {5, Formula::times}},        {"/", {5, Formula::quotient}},
    {"%", {5, Formula::remainder}}};

class Reader {
 public:
  Reader(Tokens& tokens, const Scope& scope) : tokens_(tokens), scope_(scope) {}

  Formula condition(int lowest = 0) { return expect(true, formula(lowest)); }
  Formula expression(int lowest = sum_level) { return expect(false, formula(lowest)); }

  // shape := factor ['|' shape]    factor := simple ['&' factor]
  Formula shape(bool is_factor = false) {
    nest();
    Formula result = is_factor ? simple_shape() : shape(true);
    if (tokens_.accept(is_factor ? "&" : "|"))
      result = binary(is_factor ? Formula::intersection_shape : Formula::union_shape, result,
                      shape(is_factor));
    --depth_;
    return limited(result);
  }

 private:
  void nest() {
    if (++depth_ > max_formula_depth) tokens_.fail("this is nested too deeply");
  }
  Formula limited(const Formula& formula) {
    if (weight(formula) > max_formula_nodes) tokens_.fail("this is too large or nested too deeply");
    return formula;
  }
  Formula expect(bool is_condition, const Formula& formula) {
    if ((formula.kind >= Formula::always) != is_condition)
      tokens_.fail(is_condition ? "expected a condition before this, found a number"
                                : "expected a number before this, found a condition");
    return formula;
  }
  Formula closed_by(std::string_view token, const Formula& formula) {
    tokens_.expect(token);
    return formula;
  }

  // formula := prefix (infix formula)*, with C's operators on unbounded integers
  Formula formula(int lowest) {
    nest();
    Formula left = prefix();
    while (infixes.contains(tokens_.peek()) && infixes.at(tokens_.peek()).level >= lowest) {
      const auto [level, kind] = infixes.at(tokens_.peek());
      expect(level < comparison_level, left);
      const std::string symbol = tokens_.take();
      const Formula right = expect(level < comparison_level, formula(level + 1));
      left = limited(level == comparison_level ? compare(symbol, left, right)
                                               : binary(kind, left, right));
    }
    --depth_;
    return limited(left);
  }

  // prefix := '(' formula ')' | '!' prefix | '-' prefix | number | name ['[' expression ']']
  //         | name '(' expressions ')' | 'true' | 'signed' prefix | 'old' prefix
  //         | ('forall' | 'exists') name 'in' low '..' high ':' condition
  //         | 'if' comparison 'then' expression 'else' expression
  Formula prefix() {
    if (tokens_.accept("(")) return closed_by(")", formula(0));
    if (tokens_.accept("!")) return {Formula::negation, 0, {condition(prefix_level)}};
    if (tokens_.accept("-")) return binary(Formula::minus, number(0), expression(prefix_level));
    if (tokens_.accept("true")) return {Formula::always};
    if (tokens_.accept("signed"))
      return {Formula::extended, 0x80000000, {expression(prefix_level)}};
    if (tokens_.at_number()) return number(read_integer(tokens_));
    if (tokens_.accept("old")) return {Formula::earlier, 0, {expression(prefix_level)}};
    if (tokens_.accept("forall")) return quantifier(Formula::every);
    if (tokens_.accept("exists")) return quantifier(Formula::some_of);
    if (tokens_.accept("if")) return choice();
    for (std::size_t i = bound_.size(); i > 0; --i)
      if (tokens_.accept(bound_[i - 1]))
        return {Formula::slot, bound_slots + static_cast<std::int64_t>(i) - 1};
    const Meaning& meaning = known("a number or a declared name");
    if (meaning.arguments > 0) return call(meaning);
    if (meaning.size == 0 || !tokens_.accept("[")) return meaning.formula;
    const Formula offset =
        binary(Formula::times, number(meaning.stride), closed_by("]", expression()));
    Formula element{
        Formula::element, meaning.size, {binary(Formula::plus, meaning.formula, offset)}};
    if (!meaning.is_signed) return element;
    return {Formula::extended, std::int64_t{1} << (8 * meaning.size - 1), {element}};
  }

  Formula call(const Meaning& function) {
    Formula result = function.formula;
    for (std::size_t i = 0; i < function.arguments; ++i) {
      tokens_.expect(i == 0 ? "(" : ",");
      result = limited(binary(Formula::push, expression(), result));
    }
    return closed_by(")", result);
  }

  Formula choice() {
    const Formula test = condition();
    if (test.kind != Formula::at_most) tokens_.fail("the test of an `if` must be <, <=, > or >=");
    tokens_.expect("then");
    return {Formula::choice,
            0,
            {test.operands[0], test.operands[1], closed_by("else", expression()), expression()}};
  }

  Formula quantifier(Formula::Kind kind) {
    const std::string name = tokens_.take_name();
    tokens_.expect("in");
    Formula result{kind,
                   bound_slots + std::ssize(bound_),
                   {closed_by("..", expression()), closed_by(":", expression())}};
    bound_.push_back(name);
    result.operands.push_back(condition());
    bound_.pop_back();
    return result;
  }

  const Meaning& known(const std::string& wanted) {
    const auto found = scope_.find(tokens_.peek());
    if (found == scope_.end()) tokens_.fail_expecting(wanted);
    tokens_.take();
    return found->second;
  }

  // simple := '(' shape ')' | 'int' | 'const' integer | name | constructor '(' arguments ')'
  Formula simple_shape() {
    if (tokens_.accept("(")) return closed_by(")", shape());
    if (tokens_.accept("int")) return {Formula::int_shape};
    if (tokens_.accept("const")) return {Formula::con_shape, read_integer(tokens_)};
    for (std::size_t depth = 0; depth < bound_.size(); ++depth)
      if (tokens_.accept(bound_[bound_.size() - 1 - depth]))
        return {Formula::self_shape, static_cast<std::int64_t>(depth)};
    for (const char* constructor : {"ref", "offset", "field", "record", "rec", "list"})
      if (tokens_.accept(constructor)) {
        tokens_.expect("(");
        return closed_by(")", constructed(constructor));
      }
    return known("a type").formula;
  }

  Formula constructed(std::string_view constructor) {
    if (constructor == "ref") return {Formula::ref_shape, 0, {shape()}};
    if (constructor == "offset" || constructor == "field") {
      const std::int64_t at = closed_by(",", number(read_integer(tokens_))).value;
      return constructor == "field" ? field(at, shape())
                                    : Formula{Formula::offset_shape, at, {shape()}};
    }
    if (constructor == "record") {
      std::vector<Formula> fields{shape()};
      while (fields.size() < max_formula_depth && tokens_.accept(",")) fields.push_back(shape());
      return record(fields);
    }
    bound_.push_back(constructor == "rec" ? tokens_.take_name() : "#");  // no token is `#`
    if (constructor == "rec") tokens_.expect(",");
    Formula body = shape();
    bound_.pop_back();
    if (constructor == "list")
      body = binary(Formula::union_shape, record({{Formula::con_shape, 0}}),
                    record({{Formula::con_shape, 1}, body, {Formula::self_shape, 0}}));
    return {Formula::rec_shape, 0, {body}};
  }

  Tokens& tokens_;
  const Scope& scope_;
  std::vector<std::string> bound_;
  std::size_t depth_ = 0;
};

}  // namespace

Formula read_condition(Tokens& tokens, const Scope& scope) {
  return Reader(tokens, scope).condition();
}
Formula read_expression(Tokens& tokens, const Scope& scope) {
  return Reader(tokens, scope).expression();
}
Formula read_shape(Tokens& tokens, const Scope& types) { return Reader(tokens, types).shape(); }

std::int64_t read_integer(Tokens& tokens) {
  const bool is_negative = tokens.accept("-");
  const bool is_hex = tokens.peek().starts_with("0x") || tokens.peek().starts_with("0X");
  const std::string_view digits = tokens.peek().substr(is_hex ? 2 : 0);
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, is_hex ? 16 : 10);
  if (error != std::errc() || end != digits.end()) tokens.fail_expecting("an integer below 2^63");
  tokens.take();
  return is_negative ? -value : value;
}

}  // namespace fpcc
