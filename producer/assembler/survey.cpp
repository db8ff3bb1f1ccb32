// Sorts the lines of a source by kind.
#include "producer/assembler/survey.hpp"

#include <set>
#include <utility>

namespace fpcc::assembly {
namespace {

bool is_declaration(const std::string& directive) {
  return directive == ".entry" || directive == ".procedure" || directive == ".import" ||
         directive == ".type" || directive == ".invariant" || directive == ".variant" ||
         directive == ".decreases" || directive == ".export" || directive == ".extern" ||
         directive == ".function" || directive == ".lemma" || directive == ".use";
}

// No statement starts with a symbol or with the keyword of a clause.
bool can_only_continue(const Cursor& line) {
  if (line.at_directive() || line.at_label()) return false;
  const std::string_view first = line.peek();
  return !line.at_name() || first == "requires" || first == "ensures" || first == "stack" ||
         first == "decreases" || first == "then" || first == "else";
}

class Surveyor {
 public:
  explicit Surveyor(const Source& source) : source_(source) {
    result_.symbols.constants["stack_floor"] = stack_floor;
  }

  void predefine(const std::string& definition) {
    const Source text("-D", definition);
    Cursor cursor(text, 0);
    const std::string name = cursor.take_name("NAME or NAME=VALUE");
    result_.symbols.constants[name] =
        cursor.accept("=") ? read_constant(cursor, result_.symbols) : 1;
    cursor.expect_end();
    overridden_.insert(name);
  }

  Survey run() {
    for (; line_ < source_.lines().size(); ++line_) read_line(Cursor(source_, line_));
    if (!conditionals_.empty()) source_.fail(conditionals_.back().place, "this has no .endif");
    for (const Declaration& declaration : result_.declarations) attach(declaration);
    return std::move(result_);
  }

 private:
  struct Conditional {
    Place place;
    bool is_active;
    bool else_is_active;
    bool has_else = false;
  };

  [[nodiscard]] bool is_active() const {
    return conditionals_.empty() || conditionals_.back().is_active;
  }

  DataSection& data_section() {
    return section_ == Region::data ? result_.data : result_.constants;
  }

  void require_code(const Cursor& cursor) const {
    if (section_ != Region::code) cursor.fail("this belongs in the code: put .code before it");
  }

  // The name of an entry point or procedure is a label too, unless the source uses it for something
  // else.
  void attach(const Declaration& declaration) {
    const Cursor& start = declaration.lines.front();
    if (!declaration.marks_code()) return;
    if (declaration.statement == result_.statements.size())
      start.fail("no instruction follows this " + declaration.directive);
    if (declaration.starts_code() && start.at_name() &&
        !result_.symbols.constants.contains(start.peek()))
      result_.symbols.labels.emplace(start.peek(), Label{.position = declaration.statement});
  }

  void read_line(Cursor cursor) {
    if (read_conditional(cursor) || !is_active()) return;
    while (cursor.at_label()) read_label(cursor);
    if (cursor.at_end()) return;
    const Cursor start = cursor;
    const std::string directive = cursor.at_directive() ? lower_case(cursor.take()) : "";
    if (directive.empty() || (directive == ".word" && section_ == Region::code)) {
      require_code(start);
      return result_.statements.push_back(start);
    }
    if (directive == ".extern") read_extern_name(cursor);
    if (is_declaration(directive)) {
      result_.declarations.push_back(
          {directive, continued_lines(cursor), result_.statements.size()});
      if (result_.declarations.back().marks_code()) require_code(start);
      return;
    }
    if (directive == ".code") {
      section_ = Region::code;
    } else if (directive == ".constants") {
      section_ = Region::constants;
    } else if (directive == ".data") {
      section_ = Region::data;
    } else if (directive == ".define") {
      read_definition(cursor);
    } else if (directive == ".auxiliary") {
      if (std::ssize(result_.symbols.auxiliaries) == max_auxiliaries)
        start.fail("a module has at most " + std::to_string(max_auxiliaries) + " of these");
      result_.symbols.auxiliaries.push_back(take_new_name(cursor, "a name"));
    } else if (is_data_directive(directive)) {
      if (section_ == Region::code) start.fail("this is data: put .constants or .data before it");
      data_section().read(directive, cursor, result_.symbols);
    } else {
      start.fail("there is no directive " + directive);
    }
    cursor.expect_end();
  }

  bool read_conditional(Cursor cursor) {
    const Cursor start = cursor;
    const std::string directive = lower_case(cursor.take());
    if (directive == ".if" || directive == ".ifdef" || directive == ".ifndef") {
      if (!is_active()) {
        conditionals_.push_back({start.place(), false, false});
        return true;
      }
      const bool holds = directive == ".if"
                             ? read_constant(cursor, result_.symbols) != 0
                             : result_.symbols.constants.contains(cursor.take_name("a name")) ==
                                   (directive == ".ifdef");
      conditionals_.push_back({start.place(), holds, !holds});
    } else if (directive == ".else") {
      if (conditionals_.empty() || conditionals_.back().has_else) start.fail("this has no .if");
      conditionals_.back().has_else = true;
      conditionals_.back().is_active = conditionals_.back().else_is_active;
    } else if (directive == ".endif") {
      if (conditionals_.empty()) start.fail("this has no .if");
      conditionals_.pop_back();
    } else {
      return false;
    }
    cursor.expect_end();
    return true;
  }

  std::string take_new_name(Cursor& cursor, const std::string& wanted) {
    const Cursor start = cursor;
    std::string name = cursor.take_name(wanted);
    if (name == "stack_floor") start.fail("the machine defines stack_floor");
    const auto [first, is_new] = defined_at_.try_emplace(name, line_ + 1);
    if (!is_new)
      start.fail("'" + name + "' is already defined on line " + std::to_string(first->second));
    return name;
  }

  void read_label(Cursor& cursor) {
    const Cursor start = cursor;
    const std::string name = take_new_name(cursor, "a label");
    if (overridden_.contains(name)) start.fail("'" + name + "' is already defined by -D");
    cursor.expect(":");
    Label& label = result_.symbols.labels[name] = {section_, result_.statements.size()};
    if (section_ != Region::code) data_section().place(label);
  }

  void read_extern_name(Cursor cursor) {
    auto& externs = result_.symbols.externs;
    const std::int64_t offset = -1 - std::ssize(externs);
    externs[take_new_name(cursor, "a name")] = offset;
  }

  // definition := '.define' name '=' constant
  void read_definition(Cursor& cursor) {
    const std::string name = take_new_name(cursor, "a name");
    cursor.expect("=");
    const std::int64_t value = read_constant(cursor, result_.symbols);
    if (!overridden_.contains(name)) result_.symbols.constants[name] = value;
  }

  // A declaration also goes on while a bracket is open, or after a line that ends in an operator.
  std::vector<Cursor> continued_lines(const Cursor& first) {
    std::vector<Cursor> lines;
    int open_brackets = 0;
    bool ends_in_operator = false;
    for (std::size_t line = line_; line < source_.lines().size(); ++line) {
      Cursor cursor = line == line_ ? first : Cursor(source_, line);
      if (!lines.empty()) {
        if (cursor.at_end()) continue;
        const bool is_unfinished = open_brackets > 0 || ends_in_operator;
        if (cursor.at_directive() || !(is_unfinished || can_only_continue(cursor))) break;
      }
      lines.push_back(cursor);
      for (; !cursor.at_end(); cursor.take()) {
        const bool closes = cursor.peek() == ")" || cursor.peek() == "]";
        const bool opens = cursor.peek() == "(" || cursor.peek() == "[";
        open_brackets += opens ? 1 : closes ? -1 : 0;
        ends_in_operator = !closes && !cursor.at_name() && !cursor.at_number();
      }
    }
    line_ = lines.back().place().line;
    return lines;
  }

  const Source& source_;
  Survey result_;
  std::size_t line_ = 0;
  Region section_ = Region::code;
  std::vector<Conditional> conditionals_;
  std::map<std::string, std::size_t> defined_at_;
  std::set<std::string> overridden_;
};

}  // namespace

Survey survey(const Source& source, const std::vector<std::string>& definitions) {
  Surveyor surveyor(source);
  for (const std::string& definition : definitions) surveyor.predefine(definition);
  return surveyor.run();
}

}  // namespace fpcc::assembly
