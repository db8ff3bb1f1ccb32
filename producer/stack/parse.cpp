// Reads the lines of a source: declarations, labels and instructions.
#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "consumer/error.hpp"
#include "producer/assembler/symbols.hpp"
#include "producer/stack/assertions.hpp"

namespace fpcc::bytecode {
namespace {

constexpr Word assumed_stack = 4096;  // bytes, for an import that does not say
constexpr std::int64_t max_assumed_stack = 1 << 24;

constexpr std::array<std::string_view, 11> mnemonics{
    "pushc", "pushv", "pop", "dup", "binop", "unop", "brtrue", "call", "ret", "halt", "br"};

// On 0 and 1, `a or b` is b + DROP(a, b).
constexpr std::array<Operator, 14> operators{{
    {"+", Type::integer, Type::integer, Opcode::adds},
    {"-", Type::integer, Type::integer, Opcode::subs},
    {"*", Type::integer, Type::integer, Opcode::muls},
    {"/", Type::integer, Type::integer, Opcode::divs},
    {"%", Type::integer, Type::integer, Opcode::rems},
    {"<", Type::integer, Type::boolean, Opcode::slts},
    {">", Type::integer, Type::boolean, Opcode::slts, true},
    {"<=", Type::integer, Type::boolean, Opcode::slts, true, true},
    {">=", Type::integer, Type::boolean, Opcode::slts, false, true},
    {"=", std::nullopt, Type::boolean, Opcode::seq},
    {"==", std::nullopt, Type::boolean, Opcode::seq},
    {"!=", std::nullopt, Type::boolean, Opcode::seq, false, true},
    {"and", Type::boolean, Type::boolean, Opcode::keep},
    {"or", Type::boolean, Type::boolean, Opcode::drop},
}};

std::optional<std::uint32_t> number_of(std::string_view label) {
  std::uint32_t number = 0;
  const auto [end, problem] = std::from_chars(label.begin(), label.end(), number);
  return problem == std::errc() && end == label.end() ? std::optional(number) : std::nullopt;
}

std::string read_label(Cursor& cursor) {
  const std::optional<std::uint32_t> number = number_of(cursor.peek());
  if (!number && !cursor.at_name()) cursor.fail_expecting("a label");
  if (cursor.peek().size() > max_name_length) cursor.fail("this name is too long");
  const std::string name = cursor.take();
  return number ? std::to_string(*number) : name;
}

class Parser {
 public:
  explicit Parser(const Source& source) : source_(source) {}

  Bytecode run() {
    for (; line_ < source_.lines().size(); ++line_) read_line(Cursor(source_, line_));
    if (unattached_) unattached_->fail("no instruction follows this");
    if (!code_.steps.empty()) code_.steps.back().has_next = false;
    check_declarations();

    for (const auto& [label, type] : code_.types)
      if (!code_.is_import(label)) code_.steps[code_.labels.at(label)].is_target = true;
    for (const Step& step : code_.steps) {
      if (step.kind != Step::brtrue && step.kind != Step::call && step.kind != Step::jump) continue;
      if (code_.labels.contains(step.name))
        code_.steps[code_.labels.at(step.name)].is_target = true;
      else if (!code_.types.contains(step.name))
        refuse(step.place.next(), "a jump out of the program: no instruction has the label '" +
                                      step.name + "', and it is not imported");
    }
    find_jumps();
    return std::move(code_);
  }

 private:
  // line := (label ':')* [instruction | declaration | 'aux' name ':' base | 'invariant' assertion]
  void read_line(Cursor cursor) {
    while (!cursor.at_end() && cursor.next().peek() == ":") define_label(cursor);
    const Cursor start = cursor;
    if (cursor.at_end()) return;
    if (cursor.accept("invariant")) {
      invariants_.push_back(cursor);
      unattached_ = start;
      return;
    }
    if (cursor.accept("export")) {
      read_declaration(cursor, LabelType::exported);
    } else if (cursor.accept("import")) {
      read_declaration(cursor, LabelType::imported);
    } else if (cursor.accept("label")) {
      read_declaration(cursor, LabelType::internal);
    } else if (cursor.accept("aux")) {
      read_auxiliary(cursor);
    } else {
      read_step(cursor);
    }
    cursor.expect_end();
  }

  void define_label(Cursor& cursor) {
    unattached_ = cursor;
    const std::string name = read_label(cursor);
    cursor.expect(":");
    if (!code_.labels.emplace(name, code_.steps.size()).second)
      unattached_->fail("the label '" + name + "' is already defined");
    const std::optional<std::uint32_t> number = number_of(name);
    if (!number) return;
    // As in the paper, control passes from label l to label l + 1.
    if (expected_ && *expected_ != *number && !code_.steps.empty())
      code_.steps.back().has_next = false;
    expected_ = number;
  }

  void read_auxiliary(Cursor& cursor) {
    const Cursor start = cursor;
    const std::string name = read_variable(cursor);
    cursor.expect(":");
    if (module_context(code_).names.contains(name))
      start.fail("'" + name + "' is already declared");
    if (std::ssize(code_.auxiliaries) == max_auxiliaries)
      start.fail("a module has at most " + std::to_string(max_auxiliaries) + " of these");
    code_.auxiliaries.emplace_back(name, read_type(cursor));
    first_auxiliary_ = first_auxiliary_.value_or(start);
  }

  // declaration := ('export' | 'label') label ':' type | 'import' label ':' type ['stack' bytes]
  void read_declaration(Cursor& cursor, LabelType::Role role) {
    LabelType type{role, cursor};
    const std::string name = type.signature.name = read_label(cursor);
    if (code_.types.contains(name)) type.place.fail("the label '" + name + "' has a type already");
    cursor.expect(":");
    read_label_type(source_, cursor, module_context(code_), type);
    type.text = text_from(type.place, cursor);
    line_ = cursor.place().line;
    if (role == LabelType::imported) type.signature.stack = assumed_stack;
    if (role == LabelType::imported && cursor.accept("stack")) {
      const Cursor start = cursor;
      const std::int64_t bytes = assembly::read_constant(cursor, {});
      assembly::require_range(start, bytes, 0, max_assumed_stack, "the stack");
      type.signature.stack = static_cast<Word>(bytes);
    }
    code_.types.emplace(name, std::move(type));
    code_.declared.push_back(name);
  }

  // On one line, with no comments.
  [[nodiscard]] std::string text_from(const Cursor& first, const Cursor& last) const {
    std::string text;
    for (std::size_t line = first.place().line; line <= last.place().line; ++line) {
      const Cursor start = line == first.place().line ? first : Cursor(source_, line);
      Cursor end = start;
      while (!end.at_end()) end.take();
      const std::size_t column = start.place().column;
      text += (text.empty() ? "" : " ") +
              source_.lines()[line].substr(column, end.place().column - column);
    }
    return text;
  }

  static void read_constant(Cursor& cursor, Step& step) {
    if (cursor.peek() == "true" || cursor.peek() == "false") {
      step.type = Type::boolean;
      step.constant = cursor.take() == "true" ? 1 : 0;
      return;
    }
    const Cursor start = cursor;
    step.constant = assembly::read_constant(cursor, {});
    assembly::require_range(start, step.constant, INT32_MIN, INT32_MAX, "an int");
  }

  void read_step(Cursor& cursor) {
    const auto* mnemonic = std::ranges::find(mnemonics, assembly::lower_case(cursor.peek()));
    if (mnemonic == mnemonics.end()) cursor.fail_expecting("an instruction or a declaration");
    Step step{static_cast<Step::Kind>(mnemonic - mnemonics.begin()), cursor};
    cursor.take();
    switch (step.kind) {
      case Step::pushc: read_constant(cursor, step); break;
      case Step::pushv:
      case Step::pop: step.name = read_variable(cursor); break;
      case Step::binop:
        step.binary = std::ranges::find(operators, cursor.peek(), &Operator::symbol);
        if (step.binary == operators.end())
          cursor.fail_expecting("one of + - * / % < <= > >= = != and or");
        cursor.take();
        break;
      case Step::unop:
        if (cursor.peek() != "-" && cursor.peek() != "not") cursor.fail_expecting("- or not");
        step.type = cursor.take() == "not" ? Type::boolean : Type::integer;
        break;
      case Step::brtrue:
      case Step::call:
      case Step::jump: step.name = read_label(cursor); break;
      default: break;
    }
    step.invariants = std::exchange(invariants_, {});
    code_.steps.push_back(std::move(step));
    unattached_.reset();
    if (expected_) ++*expected_;
  }

  void check_declarations() const {
    const auto has = [&](LabelType::Role role) {
      return std::ranges::any_of(code_.types,
                                 [&](const auto& each) { return each.second.role == role; });
    };
    for (const auto& [label, type] : code_.types)
      if ((type.role == LabelType::imported) != code_.is_import(label))
        type.place.fail(type.role == LabelType::imported
                            ? "'" + label + "' is imported, and labels an instruction too"
                            : "no instruction has the label '" + label + "'");
    if (!has(LabelType::exported))
      throw Error(
          Failure::unusable,
          source_.name() + ": nothing is exported: declare a label with `export LABEL: TYPE`");
    if (first_auxiliary_ && !has(LabelType::imported))
      first_auxiliary_->fail(
          "this relates exports to imports, and nothing is imported: use forall");
  }

  // Otherwise the instruction after such a pair would have to be there, and be well typed.
  void find_jumps() {
    for (std::size_t i = 0; i + 1 < code_.steps.size(); ++i) {
      Step& push = code_.steps[i];
      const Step& branch = code_.steps[i + 1];
      if (push.kind != Step::pushc || push.type != Type::boolean || push.constant != 1 ||
          !push.has_next || branch.kind != Step::brtrue || branch.is_target ||
          !branch.invariants.empty())
        continue;
      push.kind = Step::jump;
      push.name = branch.name;
      push.place = branch.place;
    }
  }

  const Source& source_;
  Bytecode code_;
  std::size_t line_ = 0;
  std::optional<std::uint64_t> expected_;  // the number of the next instruction
  std::vector<Cursor> invariants_;
  std::optional<Cursor> unattached_;  // a label or invariant that waits for its instruction
  std::optional<Cursor> first_auxiliary_;
};

}  // namespace

Bytecode parse(const Source& source) { return Parser(source).run(); }

void refuse(const Cursor& place, const std::string& cause) {
  try {
    place.fail(cause);
  } catch (const Error& error) {
    throw Error(Failure::rejected, error.what());
  }
}

}  // namespace fpcc::bytecode
