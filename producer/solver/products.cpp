#include "producer/solver/products.hpp"

#include <algorithm>
#include <optional>

namespace fpcc::solver {
namespace {

using namespace logic;

constexpr std::size_t most_quantities = 300;
constexpr std::size_t most_facts_a_round = 40;

mpz_class product_at(const Factors& factors, const Values& values) {
  mpz_class product = 1;
  for (const std::size_t factor : factors) product *= values.at(factor);
  return product;
}

Factors without(Factors factors, std::size_t position) {
  factors.erase(factors.begin() + static_cast<std::ptrdiff_t>(position));
  return factors;
}

class Instances {
 public:
  Instances(Translator& translator, const Vocabulary& vocabulary, const Values& values)
      : translator_(translator), values_(values) {
    for (const std::size_t number : vocabulary.unknowns) {
      const Factors& factors = translator.unknown(number).factors;
      monomials_[factors] = values.at(number);
      for (std::size_t i = 0; factors.size() > 1 && i < factors.size(); ++i) {
        cofactors_[{factors[i]}].insert(without(factors, i));
        cofactors_[without(factors, i)].insert({factors[i]});
      }
    }
    for (const auto& [factors, others] : cofactors_) {
      monomials_.emplace(factors, product_at(factors, values));
      values_.emplace(translator.monomial(factors).coefficients.begin()->first,
                      monomials_[factors]);
    }
    for (const auto& [factors, others] : cofactors_) consider_sign(translator.monomial(factors));
    for (const Formula* comparison : vocabulary.comparisons) {
      const Linear& form = comparison->constraint.form;
      consider(form);
      consider(comparison->constraint.is_equation ? form.negated() : form.complement());
    }
    for (const auto& [factors, others] : cofactors_) {
      for (auto a = others.begin(); a != others.end(); ++a) {
        for (auto b = others.begin(); b != a; ++b) {
          consider_sign(translator.monomial(*a).add(translator.monomial(*b), -1));
        }
      }
    }
  }

  Hypotheses violated(std::size_t new_products) {
    Hypotheses facts;
    for (std::size_t j = 0; j < quantities_.size(); ++j) {
      for (std::size_t i = 0; i <= j && facts.size() < most_facts_a_round; ++i) {
        if (!is_violated(quantities_[i], quantities_[j], new_products)) continue;
        Term a = translator_.term(quantities_[i]);
        Term b = translator_.term(quantities_[j]);
        Term zero = integer(0);
        Term claim = implies(le(zero, a), implies(le(zero, b), le(zero, mul(a, b))));
        facts.push_back({translator_.formula(claim), call("mul_nonnegative", {a, b})});
      }
    }
    return facts;
  }

 private:
  void consider_sign(const Linear& form) {
    for (const Linear& side : {form, form.negated()}) {
      consider(side);
      consider(side.negated().complement());
    }
  }

  void consider(const Linear& form) {
    const auto is_factor = [&](const auto& entry) {
      return cofactors_.contains(translator_.unknown(entry.first).factors);
    };
    if (quantities_.size() < most_quantities && std::ranges::any_of(form.coefficients, is_factor) &&
        form.at(values_) >= 0 && considered_.insert(form).second) {
      quantities_.push_back(form);
    }
  }

  bool is_violated(const Linear& a, const Linear& b, std::size_t new_products) const {
    mpz_class value = a.constant * b.at(values_) + (a.at(values_) - a.constant) * b.constant;
    std::size_t missing = 0;
    for (const auto& [x, x_times] : a.coefficients) {
      for (const auto& [y, y_times] : b.coefficients) {
        const auto known =
            monomials_.find(merged(translator_.unknown(x).factors, translator_.unknown(y).factors));
        if (known == monomials_.end() && ++missing > new_products) return false;
        value += x_times * y_times *
                 (known == monomials_.end() ? values_.at(x) * values_.at(y) : known->second);
      }
    }
    return value < 0;
  }

  Translator& translator_;
  Values values_;
  std::map<Factors, mpz_class> monomials_;
  std::map<Factors, std::set<Factors>> cofactors_;  // what each factor is multiplied by
  std::vector<Linear> quantities_;                  // each is at least 0 at the values
  std::set<Linear> considered_;
};

}  // namespace

bool mentions_product(const Translator& translator, const Vocabulary& vocabulary) {
  return std::ranges::any_of(vocabulary.unknowns, [&](std::size_t number) {
    return translator.unknown(number).factors.size() > 1;
  });
}

bool respects_products(const Translator& translator, const Vocabulary& vocabulary,
                       const Values& values) {
  return std::ranges::all_of(vocabulary.unknowns, [&](std::size_t number) {
    return values.at(number) == product_at(translator.unknown(number).factors, values);
  });
}

Hypotheses violated_product_facts(Translator& translator, const Vocabulary& vocabulary,
                                  const Values& values, std::size_t new_products) {
  return Instances(translator, vocabulary, values).violated(new_products);
}

Formulas pinned_products(Translator& translator, const Vocabulary& vocabulary, const Values& values,
                         bool keep_last_free) {
  Formulas equations;
  for (const std::size_t number : vocabulary.unknowns) {
    const Unknown& product = translator.unknown(number);
    if (product.factors.size() == 1) continue;
    const std::size_t free = keep_last_free ? product.factors.size() - 1 : 0;
    const Factors pinned = without(product.factors, free);
    for (const std::size_t factor : pinned) {
      equations.push_back(
          translator.formula(eq(translator.unknown(factor).term, integer(values.at(factor)))));
    }
    Term rest = translator.unknown(product.factors[free]).term;
    equations.push_back(
        translator.formula(eq(product.term, mul(integer(product_at(pinned, values)), rest))));
  }
  return equations;
}

}  // namespace fpcc::solver
