#include "producer/solver/products.hpp"

#include <algorithm>

namespace fpcc::solver {
namespace {

using namespace logic;

mpz_class product_at(const Factors& factors, const Values& values) {
  mpz_class product = 1;
  for (const std::size_t factor : factors) product *= values.at(factor);
  return product;
}

Factors without(Factors factors, std::size_t position) {
  factors.erase(factors.begin() + static_cast<std::ptrdiff_t>(position));
  return factors;
}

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
