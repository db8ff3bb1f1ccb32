// Evaluates constant expressions.
#include "producer/assembler/symbols.hpp"

#include <charconv>
#include <limits>

namespace fpcc::assembly {
namespace {

constexpr int max_nesting = 200;
constexpr std::int64_t lowest = std::numeric_limits<std::int64_t>::min();

std::int64_t read_number(Cursor& cursor) {
  const std::string text = lower_case(cursor.peek());
  const int base = text.starts_with("0x") ? 16 : text.starts_with("0b") ? 2 : 10;
  const char* last = text.data() + text.size();
  std::int64_t value = 0;
  const auto [end, problem] =
      std::from_chars(text.data() + (base == 10 ? 0 : 2), last, value, base);
  if (problem == std::errc::result_out_of_range) cursor.fail("this number is too large");
  if (problem != std::errc() || end != last) cursor.fail_expecting("a number");
  cursor.take();
  return value;
}

std::int64_t combine(const Cursor& at, std::int64_t left, std::int64_t right) {
  const std::string_view symbol = at.peek();
  if (symbol == "&") return left & right;
  if (symbol == "|") return left | right;
  if (symbol == "^") return left ^ right;
  if (symbol == "/" || symbol == "%") {
    if (right <= 0 || left < 0) at.fail("only a natural number divides, and by a positive one");
    return symbol == "/" ? left / right : left % right;
  }
  if (symbol == "<<" || symbol == ">>") {
    require_range(at, right, 0, 62, "a shift count");
    if (symbol == ">>") return left >> right;
    right = std::int64_t{1} << right;
  }
  std::int64_t result = 0;
  const bool overflows = symbol == "+"   ? __builtin_add_overflow(left, right, &result)
                         : symbol == "-" ? __builtin_sub_overflow(left, right, &result)
                                         : __builtin_mul_overflow(left, right, &result);
  if (overflows) at.fail("the result does not fit in 64 bits");
  return result;
}

std::int64_t read_binary(Cursor& cursor, const Symbols& symbols, int loosest, int depth);

// size := 'sizeof' '(' label ')'
std::int64_t read_size(Cursor& cursor, const Symbols& symbols) {
  cursor.expect("(");
  const auto label = symbols.labels.find(cursor.peek());
  if (label == symbols.labels.end() || label->second.section == Region::code)
    cursor.fail_expecting("a label defined in .constants or .data");
  cursor.take();
  cursor.expect(")");
  return static_cast<std::int64_t>(label->second.size);
}

// unary := ('-' | '+' | '~') unary | '(' constant ')' | number | character | size | name
std::int64_t read_unary(Cursor& cursor, const Symbols& symbols, int depth) {
  const Cursor start = cursor;
  if (depth > max_nesting) cursor.fail("this expression is nested too deeply");
  if (cursor.accept("-")) {
    const std::int64_t value = read_unary(cursor, symbols, depth + 1);
    if (value == lowest) start.fail("the result does not fit in 64 bits");
    return -value;
  }
  if (cursor.accept("+")) return read_unary(cursor, symbols, depth + 1);
  if (cursor.accept("~")) return ~read_unary(cursor, symbols, depth + 1);
  if (cursor.accept("(")) {
    const std::int64_t value = read_binary(cursor, symbols, 1, depth + 1);
    cursor.expect(")");
    return value;
  }
  if (cursor.at_number()) return read_number(cursor);
  if (cursor.peek().starts_with('\'')) {
    const std::string bytes = cursor.take_quoted();
    if (bytes.size() != 1) start.fail("a character constant holds exactly one byte");
    return static_cast<unsigned char>(bytes[0]);
  }
  if (cursor.accept("sizeof")) return read_size(cursor, symbols);
  const std::string name = cursor.take_name("a number");
  if (const auto found = symbols.constants.find(name); found != symbols.constants.end())
    return found->second;
  if (symbols.labels.contains(name))
    start.fail("the label '" + name + "' is no constant, as modules can move; take it with ADR");
  start.fail("'" + name + "' is not defined");
}

// constant := unary (operator unary)*
std::int64_t read_binary(Cursor& cursor, const Symbols& symbols, int loosest, int depth) {
  std::int64_t value = read_unary(cursor, symbols, depth);
  while (precedence(cursor.peek()) >= loosest) {
    const Cursor at = cursor;
    const int tighter = precedence(cursor.take()) + 1;
    value = combine(at, value, read_binary(cursor, symbols, tighter, depth + 1));
  }
  return value;
}

}  // namespace

int precedence(std::string_view symbol) {
  if (symbol == "*" || symbol == "/" || symbol == "%") return 6;
  if (symbol == "+" || symbol == "-") return 5;
  if (symbol == "<<" || symbol == ">>") return 4;
  return symbol == "&" ? 3 : symbol == "^" ? 2 : symbol == "|" ? 1 : 0;
}

std::int64_t read_constant(Cursor& cursor, const Symbols& symbols, int loosest) {
  return read_binary(cursor, symbols, loosest, 0);
}

void require_range(const Cursor& where, std::int64_t value, std::int64_t low, std::int64_t high,
                   const std::string& what, const std::string& advice) {
  if (low <= value && value <= high) return;
  where.fail(what + " must be from " + std::to_string(low) + " to " + std::to_string(high) +
             ", but is " + std::to_string(value) + (advice.empty() ? "" : "; " + advice));
}

Word read_sized_constant(Cursor& cursor, const Symbols& symbols, unsigned bytes) {
  const Cursor start = cursor;
  const std::int64_t value = read_constant(cursor, symbols);
  const std::int64_t count = std::int64_t{1} << (8 * bytes);
  require_range(start, value, -count / 2, count - 1, "this value");
  return static_cast<Word>(value & (count - 1));
}

}  // namespace fpcc::assembly
