#include "consumer/reader/declarations.hpp"

#include "consumer/reader/bytes.hpp"

namespace fpcc {
namespace {

using kernel::Term;
using kernel::TermList;

constexpr std::size_t max_constructors = 1000;
constexpr std::size_t max_omitted = 64;
constexpr std::size_t max_integer_digits = 260;

class TermReader {
 public:
  TermReader(Bytes& bytes, kernel::Terms& terms) : bytes_(bytes), terms_(terms) {}

  // Reads to the end, and gives the `count` terms that must be left on the stack.
  TermList read(const TermList& globals, std::size_t count) {
    while (bytes_.left() > 0) {
      const std::uint64_t code = bytes_.number();
      terms_.budget().allocate(4 * sizeof(void*));  // for the two vectors, which may double
      const Term* term = next(static_cast<TermOpcode>(code % 8), code / 8, globals);
      stack_.push_back(earlier_.emplace_back(term));
    }
    if (stack_.size() != count) bytes_.fail("a declaration has the wrong number of terms");
    return stack_;
  }

 private:
  TermList pop(std::size_t count) {
    if (count > stack_.size()) bytes_.fail("a term lacks some of its parts");
    TermList parts(stack_.end() - static_cast<std::ptrdiff_t>(count), stack_.end());
    stack_.resize(stack_.size() - count);
    return parts;
  }

  const Term* next(TermOpcode opcode, std::size_t operand, const TermList& globals) {
    switch (opcode) {
      case TermOpcode::variable: return terms_.variable(operand);
      case TermOpcode::global:
        if (operand >= globals.size()) bytes_.fail("a term uses a constant that is not listed");
        return globals[operand];
      case TermOpcode::integer: return terms_.integer(zigzag(operand));
      case TermOpcode::apply: {
        const TermList arguments = pop(operand + 1);
        return terms_.apply(pop(1)[0], arguments);
      }
      case TermOpcode::lambda: {
        const Term* body = pop(1)[0];
        for (std::size_t i = 0; i <= operand; ++i) body = terms_.lambda(body);
        return body;
      }
      case TermOpcode::earlier:
        if (operand >= earlier_.size()) bytes_.fail("a term refers to one before the first");
        return earlier_[earlier_.size() - 1 - operand];
      case TermOpcode::linear: return terms_.node(Term::linear, pop(2 * operand + 1));
      default: return other(operand);
    }
  }

  const Term* other(std::size_t operand) {
    if (operand > static_cast<std::size_t>(OtherTerm::big_integer))
      bytes_.fail("unknown kind of term");
    switch (static_cast<OtherTerm>(operand)) {
      case OtherTerm::prop: return terms_.sort(kernel::prop_sort);
      case OtherTerm::type: return terms_.sort(kernel::type_sort);
      case OtherTerm::pi: return terms_.node(Term::pi, pop(2));
      case OtherTerm::let: return terms_.node(Term::let, pop(2));
      case OtherTerm::typed_let: return terms_.node(Term::let, pop(3));
      default: break;
    }
    mpz_class value;
    if (value.set_str(std::string(bytes_.text(max_integer_digits)), 16) != 0)
      bytes_.fail("an integer is not hexadecimal");
    return terms_.integer(value);
  }

  Bytes& bytes_;
  kernel::Terms& terms_;
  TermList stack_;
  TermList earlier_;
};

// body := form name (terms: type value)
//       | form name parameters count name* (terms: type, then each constructor's)
kernel::Constants check_declaration(Bytes body, const TermList& globals,
                                    kernel::Environment& environment) {
  const auto form = static_cast<DeclarationForm>(body.number(2, "a declaration's form"));
  const std::string name(body.text(max_name_bytes));
  TermReader reader(body, environment.terms);
  try {
    if (form != DeclarationForm::inductive) {
      const TermList terms = reader.read(globals, 2);
      if (form == DeclarationForm::lemma) return {environment.prove(name, terms[0], terms[1])};
      return {environment.define(name, terms[0], terms[1])};
    }
    kernel::Inductive inductive{name, nullptr, body.number(), {}};
    for (auto count = body.number(max_constructors, "a count"); count > 0; --count)
      inductive.constructors.push_back({std::string(body.text(max_name_bytes)), nullptr});
    const TermList terms = reader.read(globals, 1 + inductive.constructors.size());
    inductive.type = terms[0];
    for (std::size_t i = 1; i < terms.size(); ++i) inductive.constructors[i - 1].type = terms[i];
    return environment.declare(inductive);
  } catch (const Error& error) {
    throw Error(error.failure, "in `" + name + "`: " + error.what());
  }
}

}  // namespace

// section := count name* (count constant* length body)*
// body    := how many arguments each of those constants leaves out, then the declaration
void check_declarations(std::string_view section, const Logic& logic,
                        kernel::Environment& environment, CheckedDeclarations& checked,
                        kernel::Constants& table) {
  Bytes bytes("declarations", section);
  for (auto count = bytes.number(logic.constants.size(), "a count"); count > 0; --count) {
    const std::string name(bytes.text(max_name_bytes));
    if (logic.find(name) == nullptr) bytes.fail("the logic has no constant `" + name + "`");
    table.push_back(logic.find(name));
  }
  Budget& budget = environment.terms.budget();
  while (bytes.left() > 0) {
    CheckedDeclarations::key_type key;
    for (auto count = bytes.number(UINT16_MAX, "a count"); count > 0; --count) {
      const std::size_t index = bytes.number();
      if (index >= table.size())
        bytes.fail("a declaration uses a constant that does not precede it");
      key.first.push_back(table[index]);
    }
    key.second = bytes.text();
    if (!checked.contains(key)) {
      Bytes body("declaration", key.second);
      TermList globals;
      for (const kernel::Constant* used : key.first)
        globals.push_back(environment.terms.global(used, body.number(max_omitted, "a count")));
      const kernel::Constants declared = check_declaration(body, globals, environment);
      checked.emplace(key, declared);
    }
    const kernel::Constants& declared = checked.at(key);
    budget.allocate(declared.size() * 2 * sizeof(void*));
    table.insert(table.end(), declared.begin(), declared.end());
  }
}

}  // namespace fpcc
