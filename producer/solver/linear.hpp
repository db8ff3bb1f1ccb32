// Linear forms with integer coefficients over numbered unknowns.
#pragma once

#include <gmpxx.h>

#include <map>

namespace fpcc::solver {

using Values = std::map<std::size_t, mpz_class>;  // by unknown; an absent one is 0

struct Linear {
  Values coefficients{};  // none is 0
  mpz_class constant{};

  static Linear unknown(std::size_t number) { return {{{number, 1}}, 0}; }

  Linear& add(const Linear& other, const mpz_class& times = 1) {
    for (const auto& [number, coefficient] : other.coefficients) {
      if ((coefficients[number] += times * coefficient) == 0) coefficients.erase(number);
    }
    constant += times * other.constant;
    return *this;
  }

  Linear negated() const { return Linear{}.add(*this, -1); }

  // The form that is at least 0 exactly where this one is not.
  Linear complement() const { return Linear{{}, -1}.add(*this, -1); }

  mpz_class at(const Values& values) const {
    mpz_class sum = constant;
    for (const auto& [number, coefficient] : coefficients) {
      const auto value = values.find(number);
      if (value != values.end()) sum += coefficient * value->second;
    }
    return sum;
  }

  bool operator==(const Linear& other) const {
    return constant == other.constant && coefficients == other.coefficients;
  }
  bool operator<(const Linear& other) const {
    if (constant != other.constant) return constant < other.constant;
    return coefficients < other.coefficients;
  }
};

// States that the form is at least 0, or is 0.
struct Constraint {
  Linear form{};
  bool is_equation = false;
};

inline mpz_class floor_quotient(const mpz_class& dividend, const mpz_class& divisor) {
  mpz_class quotient;
  mpz_fdiv_q(quotient.get_mpz_t(), dividend.get_mpz_t(), divisor.get_mpz_t());
  return quotient;
}

}  // namespace fpcc::solver
