#include "producer/coq/export.hpp"

#include "consumer/loader/loader.hpp"
#include "consumer/loader/validation.hpp"
#include "producer/coq/elaborator.hpp"
#include "producer/coq/inductive.hpp"
#include "producer/coq/logic.hpp"
#include "producer/coq/section.hpp"
#include "producer/coq/statement.hpp"
#include "producer/program/binary_writer.hpp"

namespace fpcc::coq {
namespace {

using kernel::Constant;

// Writing a proof out takes more than checking it.
constexpr CheckLimits export_limits{.steps = 4 * CheckLimits{}.steps,
                                    .memory = 4 * CheckLimits{}.memory};

std::string heading(const std::string& title) { return "\n" + comment("==== " + title) + "\n\n"; }

// Keeps only the certificate that the loader would accept, or else the one that it tries first.
std::string choose_certificate(Binary& binary, const Policy& policy, std::string_view lemmas) {
  std::vector<Certificate> all = std::move(binary.certificates);
  if (all.empty()) return "the binary carries no proof";
  std::stable_partition(all.begin(), all.end(),
                        [&](const auto& each) { return each.policy == policy.name; });
  Loader loader;
  std::string rejection;
  for (const Certificate& certificate : all) try {
      binary.certificates = {certificate};
      loader.load(write_binary(binary), policy, lemmas);
      return "";
    } catch (const Error& error) {
      if (rejection.empty()) rejection = error.what();
    }
  binary.certificates = {all.front()};
  return rejection;
}

class Exporter {
 public:
  std::string file(const Binary& binary, const Policy& policy) {
    // Lemmas come before the statement in the kernel, which fixes the order of unfolding. In the
    // file they come after it, so that nothing of theirs can bear on its meaning.
    kernel::Environment lemmas(logic_.environment, budget_);
    if (!binary.certificates.empty()) write_section(binary.lemmas, lemmas);
    kernel::Environment own(lemmas, budget_);
    const Statement statement = state_theorems(binary.module, policy, logic_, own);
    std::string text = comment("Written by `fpcc export`. To check it: coqc FILE.v") + "\n" +
                       heading("The primitives") + write_logic(logic_, budget_) +
                       heading("The statement") +
                       comment("The policy " + policy.name + ":\n" + policy.text) + "\n" +
                       write_statement(statement, binary.module, names_) +
                       heading("The proof, which need not be read");
    for (const auto& [name, constant] : logic_.constants)
      if (constant->role == Constant::definition) text += unfolding_order(constant, names_);
    for (const Constant* definition : statement.definitions) {
      table_.push_back(definition);
      text += unfolding_order(definition, names_);
    }
    if (!binary.certificates.empty()) write_section(binary.certificates[0].proof, own);
    is_complete_ &= !binary.certificates.empty();
    return text + proof_ + heading("The theorems") + theorems(statement);
  }

 private:
  std::string theorems(const Statement& statement) {
    std::string text;
    const std::size_t count = statement.theorems.size();
    for (std::size_t i = 0; i < count; ++i) {
      const std::string name = "entry_" + std::to_string(i) + "_is_certified";
      text += "Theorem " + name + " : " + names_.of(statement.theorems[i]) + ".\nProof. ";
      text += is_complete_ ? "exact " + names_.of(table_[table_.size() - count + i]) + "."
                           : comment("The binary has no proof that can be written out.");
      text += " Qed.\nPrint Assumptions " + name + ".\n";
    }
    return text;
  }

  // Goes on after a wrong proof, but not after a wrong type or definition: what follows one could
  // not be evaluated safely.
  void write_section(std::string_view bytes, kernel::Environment& environment) {
    if (!is_complete_) return;
    Section section(bytes, logic_, table_);
    try {
      while (const std::optional<Unchecked> declaration = section.next(environment.terms))
        if (declaration->form == DeclarationForm::inductive)
          write_family(environment.declare(declaration->heading));
        else
          write_constant(*declaration, environment);
    } catch (const Error& error) {
      if (error.failure != Failure::rejected) throw;
      proof_ += comment(std::string("The export ends here: ") + error.what()) + '\n';
      is_complete_ = false;
    }
  }

  void write_family(const kernel::Constants& declared) {
    for (const Constant* each : declared) names_.set_untrusted(table_.emplace_back(each));
    const auto [family, eliminators] =
        write_inductive(declared, logic_.environment.builtins(), names_, budget_);
    proof_ += '\n' + family + eliminators;
  }

  void write_constant(const Unchecked& declaration, kernel::Environment& environment) {
    const kernel::Term* type = declaration.heading.type;
    const std::span<char> name = environment.terms.copy<char>(declaration.heading.name);
    const Constant* constant =
        environment.terms.make(Constant{Constant::lemma, {name.data(), name.size()}, type});
    names_.set_untrusted(constant);

    Elaborator elaborator(environment.builtins(), names_, budget_);
    const std::string claim = elaborator.out.shared_text(elaborator.type(type));
    const bool has_type = !elaborator.found_fault();
    const std::string value =
        elaborator.out.shared_text(has_type ? elaborator.value(declaration.value, type)
                                            : elaborator.verbatim(declaration.value, 0));
    budget_.allocate(claim.size() + value.size());
    const bool is_lemma = declaration.form == DeclarationForm::lemma;
    proof_ += (is_lemma ? "\nLemma " : "\nDefinition ") + names_.of(constant) + " : " + claim;
    proof_ +=
        is_lemma ? ".\nProof. exact_no_check (" + value + "). Qed.\n" : " :=\n  " + value + ".\n";
    kernel::require(has_type, "the type of the last declaration does not check");
    if (!is_lemma) {
      const std::string written = names_.of(constant);
      constant = environment.define(declaration.heading.name, type, declaration.value);
      names_.set(constant, written);
      proof_ += unfolding_order(constant, names_);
    }
    table_.push_back(constant);
  }

  Budget budget_{export_limits};
  Logic logic_{budget_};
  Names names_;
  kernel::Constants table_;
  std::string proof_;
  bool is_complete_ = true;
};

}  // namespace

Export export_binary(Binary binary, const Policy& policy, std::string_view shared_lemmas) {
  validate(binary.module, policy);
  if (binary.lemmas.empty() && shared_lemmas.empty() && !binary.certificates.empty())
    throw Error(Failure::unusable,
                "the binary's lemmas are in a separate file (pass it with --lemmas FILE)");
  Export result{"", choose_certificate(binary, policy, shared_lemmas)};
  if (binary.lemmas.empty()) binary.lemmas = shared_lemmas;
  result.text = Exporter().file(binary, policy);
  return result;
}

}  // namespace fpcc::coq
