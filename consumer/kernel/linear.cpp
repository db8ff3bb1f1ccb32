// The cutting-planes rule, the kernel's only knowledge of arithmetic on unknowns.
#include <map>

#include "consumer/kernel/checker.hpp"

namespace fpcc::kernel {
namespace {

using Monomial = std::vector<std::size_t>;  // sorted positions of atoms; empty for the constant
using Polynomial = std::map<Monomial, mpz_class>;

constexpr std::size_t max_monomials = 10'000;
constexpr std::size_t max_degree = 32;

class Normaliser {
 public:
  Normaliser(Evaluator& evaluator, Budget& budget) : evaluator_(evaluator), budget_(budget) {}

  // sum += factor * term
  void add(Polynomial& sum, const mpz_class& factor, Thunk* term) {
    const Budget::Nesting nesting(budget_);
    if (const mpz_srcptr number = evaluator_.literal(term))
      return add_monomial(sum, {}, factor * mpz_class(number));
    Value* value = evaluator_.reduce(evaluator_.force(term));
    const Constant* head = constant_of(value);
    const Constant::Role role = head == nullptr ? Constant::axiom : head->role;
    if (role != Constant::add && role != Constant::sub && role != Constant::mul)
      return add_monomial(sum, {atom(value)}, factor);
    const auto operands = as_neutral(value)->arguments;
    if (role != Constant::mul) {
      add(sum, factor, operands[0]);
      return add(sum, role == Constant::add ? factor : -factor, operands[1]);
    }
    Polynomial left;
    Polynomial right;
    add(left, factor, operands[0]);
    add(right, 1, operands[1]);
    for (const auto& [a, a_coefficient] : left)
      for (const auto& [b, b_coefficient] : right) {
        Monomial product;
        std::ranges::merge(a, b, std::back_inserter(product));
        add_monomial(sum, product, a_coefficient * b_coefficient);
      }
  }

 private:
  void add_monomial(Polynomial& sum, const Monomial& monomial, const mpz_class& coefficient) {
    budget_.spend(16);  // this costs about as much as that many steps of evaluation
    require_small(sum[monomial] += coefficient);
    if (++monomials_ > max_monomials || monomial.size() > max_degree)
      throw Error(Failure::exhausted, "a polynomial exceeds the limit on size or degree");
  }

  std::size_t atom(Value* value) {
    for (std::size_t i = 0; i < atoms_.size(); ++i)
      if (evaluator_.convertible(atoms_[i], value)) return i;
    atoms_.push_back(value);
    return atoms_.size() - 1;
  }

  Evaluator& evaluator_;
  Budget& budget_;
  std::vector<Value*> atoms_;
  std::size_t monomials_ = 0;
};

mpz_class multiplier(const Term* term) {
  require(term->kind == Term::integer, "a multiplier is not a literal");
  return mpz_class(term->number);
}

}  // namespace

// c >= 0    for each i, h_i : x_i <= y_i and c_i >= 0, or h_i : x_i = y_i
// c * (a - b - 1) + the sum of c_i * (y_i - x_i) is a negative constant
// =>    linear [c, c_1, h_1, ...] : a <= b
// For if a > b, no term of that sum would be negative.
void Checker::check_linear(const Term* term, Value* goal, Context context) {
  goal = reduce(goal);
  require(constant_of(goal) == builtins_.le,
          "an arithmetic step is offered for another kind of goal");
  require(term->parts.size() % 2 == 1, "a multiplier has no proof");
  const mpz_class negated = multiplier(term->parts[0]);
  require(negated >= 0, "an inequality has a negative multiplier");
  // First, so that nested steps do not each hold a polynomial, which the budget does not see.
  std::vector<Value*> facts;
  for (std::size_t i = 2; i < term->parts.size(); i += 2)
    facts.push_back(reduce(infer(term->parts[i], context)));
  Normaliser normaliser(*this, budget_);
  Polynomial sum{{{}, -negated}};
  normaliser.add(sum, negated, as_neutral(goal)->arguments[0]);
  normaliser.add(sum, -negated, as_neutral(goal)->arguments[1]);
  for (std::size_t i = 1; i < term->parts.size(); i += 2) {
    const mpz_class factor = multiplier(term->parts[i]);
    Value* fact = facts[i / 2];
    if (constant_of(fact) == builtins_.equality) {
      require(
          convertible(force(as_neutral(fact)->arguments[0]), evaluate(builtins_.integers, nullptr)),
          "an arithmetic step uses an equation that is not of integers");
    } else {
      require(constant_of(fact) == builtins_.le, "an arithmetic step uses another kind of fact");
      require(factor >= 0, "an inequality has a negative multiplier");
    }
    const auto sides = as_neutral(fact)->arguments.last(2);
    normaliser.add(sum, -factor, sides[0]);
    normaliser.add(sum, factor, sides[1]);
  }
  for (const auto& [monomial, coefficient] : sum)
    require(monomial.empty() ? coefficient < 0 : coefficient == 0,
            "an arithmetic step does not follow");
}

}  // namespace fpcc::kernel
