#include "consumer/loader/loader.hpp"

#include <optional>

#include "consumer/loader/statement.hpp"
#include "consumer/loader/validation.hpp"
#include "consumer/reader/binary.hpp"
#include "consumer/reader/declarations.hpp"

namespace fpcc {

struct Loader::Checked {
  Budget budget{CheckLimits{}};
  Logic logic{budget};
  kernel::Environment lemmas{logic.environment, budget};
  CheckedDeclarations known_lemmas;

  // The last constants that the certificate declares must prove the theorems, in order.
  void check_certificate(std::string_view proof, const Statement& statement,
                         const kernel::Environment& stated, kernel::Constants table) {
    kernel::Environment own(stated, budget);
    CheckedDeclarations own_declarations;
    check_declarations(proof, logic, own, own_declarations, table);
    const std::size_t first = table.size() - statement.theorems.size();
    for (std::size_t i = 0; i < statement.theorems.size(); ++i)
      own.prove("verdict", own.terms.global(statement.theorems[i]),
                own.terms.global(table[first + i]));
  }

  void check(Binary& binary, const Policy& policy, std::string_view lemma_section) {
    kernel::Constants table;
    check_declarations(lemma_section, logic, lemmas, known_lemmas, table);
    kernel::Environment stated(lemmas, budget);
    const Statement statement = state_theorems(binary.module, policy, logic, stated);
    table.insert(table.end(), statement.definitions.begin(), statement.definitions.end());
    std::stable_partition(binary.certificates.begin(), binary.certificates.end(),
                          [&](const Certificate& each) { return each.policy == policy.name; });
    std::optional<Error> first_failure;
    for (const Certificate& certificate : binary.certificates) {
      try {
        return check_certificate(certificate.proof, statement, stated, table);
      } catch (const Error& error) {
        if (first_failure) continue;
        first_failure.emplace(error.failure, "its proof, made for policy `" + certificate.policy +
                                                 "`, does not show this code safe under `" +
                                                 policy.name + "`: " + error.what());
      }
    }
    throw Error(*first_failure);
  }
};

Loader::Loader(CheckLimits limits) : limits_(limits) {}
Loader::~Loader() = default;

VerifiedModule Loader::load(std::string_view bytes, const Policy& policy,
                            std::string_view shared_lemmas) {
  Binary binary = read_binary(bytes);
  validate(binary.module, policy);
  if (binary.certificates.empty()) throw Error(Failure::rejected, "the binary carries no proof");
  const std::string_view lemma_section = binary.lemmas.empty() ? shared_lemmas : binary.lemmas;
  if (lemma_section.empty())
    throw Error(Failure::rejected,
                "the binary's lemmas are in a separate file, which was not given");
  run_with_stack(limits_.depth, [&] {
    // Starting afresh keeps a stream of binaries from filling the memory with lemmas.
    if (!checked_ || checked_->lemmas.terms.size() > limits_.memory / 8)
      checked_ = std::make_unique<Checked>();
    checked_->budget = Budget(limits_);
    checked_->check(binary, policy, lemma_section);
  });
  return {std::move(binary.module), policy};
}

}  // namespace fpcc
