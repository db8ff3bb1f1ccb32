// Writes a cutting-planes step as a call of the checker in linear.v, with the given multipliers.
#include "producer/coq/elaborator.hpp"

namespace fpcc::coq {

using namespace kernel;

// Finds the polynomials and atoms that the kernel finds.
class Elaborator::Reifier {
 public:
  explicit Reifier(Elaborator& owner) : owner_(owner) {}

  Expression call(const std::string& name, std::vector<Expression> arguments) {
    return owner_.out.apply(owner_.out.word("Linear." + name), std::move(arguments));
  }

  Expression polynomial(Thunk* term) {
    const Budget::Nesting nesting(owner_.budget_);
    if (const mpz_srcptr number = owner_.literal(term))
      return call("number", {owner_.out.number(mpz_class(number))});
    Value* value = owner_.reduce(owner_.force(term));
    if (const char* operation = operation_of(constant_of(value))) {
      const auto operands = as_neutral(value)->arguments;
      return call(operation, {polynomial(operands[0]), polynomial(operands[1])});
    }
    std::size_t index = 0;
    while (index < atoms_.size() && !owner_.convertible(atoms_[index].value, value)) ++index;
    if (index == atoms_.size()) atoms_.push_back({value, owner_.read(value)});
    return call("atom", {owner_.out.number(index + 1)});
  }

  // A binary tree, in which the bits of an atom's number, lowest first, lead to it.
  Expression atoms(std::size_t path = 0, std::size_t top_bit = 1) {
    if (path + top_bit > atoms_.size()) return call("no_atoms", {});
    return call("node", {atoms_[path + top_bit - 1].written, atoms(path, 2 * top_bit),
                         atoms(path + top_bit, 2 * top_bit)});
  }

 private:
  struct Atom {
    Value* value;
    Expression written;
  };

  static const char* operation_of(const Constant* head) {
    switch (head == nullptr ? Constant::axiom : head->role) {
      case Constant::add: return "plus";
      case Constant::sub: return "minus";
      case Constant::mul: return "times";
      default: return nullptr;
    }
  }

  Elaborator& owner_;
  std::vector<Atom> atoms_;
};

// Whether the step follows is left to Coq: either way the kernel would not evaluate it.
Expression Elaborator::arithmetic(const Term* term, Value* goal, Context context) {
  struct Comparison {
    bool is_equation;
    Expression multiplier, left, right, proof;
  };
  Reifier reifier(*this);
  const auto reify = [&](const Term* multiplier, Expression proof, Value* claim) -> Comparison {
    claim = reduce(claim);
    const bool is_equation = proof != nullptr && constant_of(claim) == builtins_.equality;
    require(
        multiplier->kind == Term::integer && (is_equation || constant_of(claim) == builtins_.le),
        "an arithmetic step is not about a comparison");
    const auto sides = as_neutral(claim)->arguments.last(2);
    return {is_equation, read(multiplier, nullptr), reifier.polynomial(sides[0]),
            reifier.polynomial(sides[1]), proof};
  };
  const Comparison wanted = reify(term->parts[0], nullptr, goal);
  std::vector<Comparison> facts;
  for (std::size_t i = 1; i + 1 < term->parts.size(); i += 2) {
    const Typed fact = infer(term->parts[i + 1], context);
    facts.push_back(reify(term->parts[i], fact.term, fact.type));
  }
  Expression atoms = reifier.atoms();
  Expression list = reifier.call("no_facts", {atoms});
  for (const auto& [is_equation, multiplier, left, right, proof] : facts)
    list = reifier.call(is_equation ? "equation" : "inequality",
                        {atoms, multiplier, left, right, proof, list});
  return reifier.call("rule", {atoms, wanted.multiplier, wanted.left, wanted.right, list,
                               reifier.call("computed", {})});
}

}  // namespace fpcc::coq
