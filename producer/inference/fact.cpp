// Writes facts as conditions, with positive terms on each side of the comparison.
#include "producer/inference/fact.hpp"

#include "producer/inference/formulas.hpp"
#include "producer/inference/numeric/words.hpp"

namespace fpcc::inference {
namespace {

const Product* find_product(std::span<const Product> products, Variable variable) {
  const auto found = std::ranges::find(products, variable, &Product::variable);
  return found == products.end() ? nullptr : &*found;
}

struct Translator {
  const VariableSet& signed_variables;
  std::span<const Product> products;

  [[nodiscard]] Formula value(Variable variable) const {
    if (const Product* product = find_product(products, variable))
      return binary(Formula::times, value(product->left), value(product->right));
    return reading_formula(variable, signed_variables.contains(variable));
  }

  [[nodiscard]] Interval window(Variable variable) const {
    if (find_product(products, variable) != nullptr) return {};
    return signed_variables.contains(variable) ? signed_words : unsigned_words;
  }

  // The sum of the terms of the given sign, without that sign.
  [[nodiscard]] Formula side(const Linear& form, Number sign) const {
    std::optional<Formula> sum;
    const auto append = [&](Formula term) {
      sum = sum ? binary(Formula::plus, std::move(*sum), std::move(term)) : std::move(term);
    };
    for (const auto& [variable, coefficient] : form.terms()) {
      const Number factor = sign * coefficient;
      if (factor == 1) append(value(variable));
      if (factor > 1) append(binary(Formula::times, number_formula(factor), value(variable)));
    }
    if (sign * form.constant() > 0) append(number_formula(sign * form.constant()));
    return sum ? std::move(*sum) : number_formula(0);
  }

  [[nodiscard]] Formula comparison(const Atom& atom) const {
    return binary(atom.is_equality ? Formula::same : Formula::at_most, side(atom.form, 1),
                  side(atom.form, -1));
  }

  [[nodiscard]] Formula congruence(const Linear& form, Number modulus) const {
    const Linear terms = form - form.constant();
    Formula dividend = side(terms, 1);
    if (Formula less = side(terms, -1); less != number_formula(0))
      dividend = binary(Formula::minus, std::move(dividend), std::move(less));
    const Number residue = -form.constant() - modulus * floor_divide(-form.constant(), modulus);
    return binary(Formula::same,
                  binary(Formula::remainder, std::move(dividend), number_formula(modulus)),
                  number_formula(residue));
  }

  [[nodiscard]] Formula denial(const Atom& atom) const {
    if (atom.is_equality) return {Formula::negation, 0, {comparison(atom)}};
    return comparison({1 - atom.form});
  }
};

}  // namespace

std::vector<Variable> variables_of(const Fact& fact, std::span<const Product> products) {
  std::vector<Variable> variables;
  const auto collect = [&](const Linear& form) {
    for (const Linear::Term& term : form.terms()) {
      if (const Product* product = find_product(products, term.unknown))
        variables.insert(variables.end(), {product->left, product->right});
      else
        variables.push_back(term.unknown);
    }
  };
  collect(fact.claim.form);
  if (fact.premise) collect(fact.premise->form);
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return variables;
}

std::optional<Formula> translate(const Fact& fact, const VariableSet& signed_variables,
                                 std::span<const Product> products) {
  const Translator translator{signed_variables, products};
  const auto window = [&](Variable variable) { return translator.window(variable); };
  if (!fact.claim.is_equality && box_range(fact.claim.form, window).high <= 0) return std::nullopt;
  Formula claim = fact.modulus == 0 ? translator.comparison(fact.claim)
                                    : translator.congruence(fact.claim.form, fact.modulus);
  if (!fact.premise) return claim;
  return binary(Formula::disjunction, translator.denial(*fact.premise), std::move(claim));
}

}  // namespace fpcc::inference
