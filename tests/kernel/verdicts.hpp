// Puts declarations to the kernel, and gives its verdict as text.
#pragma once

#include <doctest/doctest.h>

#include "consumer/reader/declarations.hpp"

namespace fpcc::test {

// "accepted", or the kind of failure and its message.
inline std::string verdict(const std::function<void()>& work) {
  try {
    run_with_stack(CheckLimits{}.depth, work);
    return "accepted";
  } catch (const Error& error) {
    constexpr std::array kinds{"unusable",  "malformed", "rejected",
                               "exhausted", "refused",   "internal"};
    return kinds.at(static_cast<std::size_t>(error.failure)) + (": " + std::string(error.what()));
  }
}

#define CHECK_SAYS(text, ...) CHECK(std::string(text).c_str() == doctest::Contains(__VA_ARGS__))

struct Kernel {
  Budget budget{CheckLimits{}};
  Logic logic{budget};
  kernel::Terms& terms = logic.environment.terms;

  std::string read(const std::string& text) {
    return verdict([&] { logic.read("test", text); });
  }
  const kernel::Term* term(const std::string& text) { return logic.read_term(text); }
  const kernel::Term* omitting(const char* name, std::size_t count,
                               const kernel::TermList& arguments = {}) {
    return terms.apply(terms.global(logic.find(name), count), arguments);
  }
  // `proof` is under one lambda for each of `binders`.
  std::string prove(const std::string& claim, const kernel::Term* proof, std::size_t binders = 0) {
    for (; binders > 0; --binders) proof = terms.lambda(proof);
    return verdict([&] { logic.environment.prove("test", term(claim), proof); });
  }
  std::string prove(const std::string& claim, const std::string& proof) {
    return prove(claim, term(proof));
  }
};

}  // namespace fpcc::test
