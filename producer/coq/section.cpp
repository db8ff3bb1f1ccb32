#include "producer/coq/section.hpp"

namespace fpcc::coq {
namespace {

using kernel::Term;
using kernel::TermList;

// The stack machine of consumer/reader/declarations.hpp.
class StackMachine {
 public:
  StackMachine(Bytes& code, const TermList& globals, kernel::Terms& terms)
      : code_(code), globals_(globals), terms_(terms) {}

  TermList run(std::size_t results) {
    while (code_.left() > 0) {
      made_.push_back(instruction(code_.number()));
      stack_.push_back(made_.back());
      terms_.budget().allocate(sizeof(Term));
    }
    if (stack_.size() != results) code_.fail("a declaration has the wrong number of terms");
    return stack_;
  }

 private:
  const Term* item(const TermList& list, std::size_t index) {
    if (index >= list.size()) code_.fail("a term refers to something that is not there");
    return list[index];
  }
  TermList top(std::size_t count) {
    item(stack_, count - 1);
    const auto parts = std::span(stack_).last(count);
    TermList taken(parts.begin(), parts.end());
    stack_.resize(stack_.size() - count);
    return taken;
  }

  const Term* instruction(std::uint64_t code) {
    std::size_t operand = code / 8;
    switch (static_cast<TermOpcode>(code % 8)) {
      case TermOpcode::variable: return terms_.variable(operand);
      case TermOpcode::global: return item(globals_, operand);
      case TermOpcode::integer: return terms_.integer(zigzag(operand));
      case TermOpcode::earlier: return item(made_, made_.size() - 1 - operand);
      case TermOpcode::linear: return terms_.node(Term::linear, top(2 * operand + 1));
      case TermOpcode::apply: {
        const TermList parts = top(operand + 2);
        return terms_.apply(parts[0], {parts.begin() + 1, parts.end()});
      }
      case TermOpcode::lambda: {
        const Term* function = terms_.lambda(top(1)[0]);
        while (operand-- > 0) function = terms_.lambda(function);
        return function;
      }
      case TermOpcode::other: break;
    }
    const auto is = [&](OtherTerm kind) { return operand == static_cast<std::size_t>(kind); };
    if (is(OtherTerm::prop)) return terms_.sort(kernel::prop_sort);
    if (is(OtherTerm::type)) return terms_.sort(kernel::type_sort);
    if (is(OtherTerm::pi)) return terms_.node(Term::pi, top(2));
    if (is(OtherTerm::let)) return terms_.node(Term::let, top(2));
    if (is(OtherTerm::typed_let)) return terms_.node(Term::let, top(3));
    mpz_class number;
    if (!is(OtherTerm::big_integer) ||
        number.set_str(std::string(code_.text(kernel::max_integer_bits)), 16) != 0)
      code_.fail("unknown kind of term");
    return terms_.integer(number);
  }

  Bytes& code_;
  const TermList& globals_;
  kernel::Terms& terms_;
  TermList made_;
  TermList stack_;
};

}  // namespace

Section::Section(std::string_view bytes, const Logic& logic, kernel::Constants& table)
    : bytes_("declarations", bytes), table_(table) {
  for (std::size_t left = bytes_.number(logic.constants.size(), "a count"); left > 0; --left)
    if (table.emplace_back(logic.find(bytes_.text(max_name_bytes))) == nullptr)
      bytes_.fail("the logic has no such constant");
}

std::optional<Unchecked> Section::next(kernel::Terms& terms) {
  if (bytes_.left() == 0) return std::nullopt;
  kernel::Constants used(bytes_.number(table_.empty() ? 0 : UINT16_MAX, "a count"));
  for (auto& constant : used) constant = table_[bytes_.number(table_.size() - 1, "a constant")];
  Bytes body("declaration", bytes_.text());
  TermList globals;
  for (const auto* constant : used)
    globals.push_back(terms.global(constant, body.number(UINT16_MAX)));
  Unchecked result{static_cast<DeclarationForm>(body.number(2, "a declaration's form")),
                   {std::string(body.text(max_name_bytes)), nullptr, 0, {}},
                   nullptr};
  auto& constructors = result.heading.constructors;
  const bool is_inductive = result.form == DeclarationForm::inductive;
  if (is_inductive) {
    result.heading.parameters = body.number();
    constructors.resize(body.number(UINT16_MAX, "a count"));
    for (auto& constructor : constructors) constructor.name = body.text(max_name_bytes);
  }
  const TermList found =
      StackMachine(body, globals, terms).run(is_inductive ? 1 + constructors.size() : 2);
  result.heading.type = found.front();
  result.value = found.back();
  for (std::size_t c = 0; c < constructors.size(); ++c) constructors[c].type = found[1 + c];
  return result;
}

}  // namespace fpcc::coq
