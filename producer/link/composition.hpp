// Composes the modules' lemmas into the theorems of the linked binary.
// The lemmas named here are in producer/library/linking.proof.
#pragma once

#include "producer/link/entailment.hpp"
#include "producer/link/resolution.hpp"
#include "producer/prover/statement.hpp"

namespace fpcc::linker {

// The loader's definitions, with a name of its own for each segment.
logic::Names linked_names(const Module& module);

class Composition {
 public:
  // The units have been placed in `module`. Proves each entailment, or refuses the link.
  Composition(const Units& units, const Module& module);

  // `chosen` names a certificate of each unit.
  std::vector<logic::Encoded> certificate(const std::vector<std::string>& chosen);

 private:
  using Term = logic::Term;
  using Terms = std::vector<Term>;

  struct Part {
    Constraint constraint{};
    Terms entailments{};  // by import
    Terms instances{};    // by entry point: that its closed signature is entailed
    std::size_t group = 0;
    std::size_t first = 0;  // the position of its first entry point in the group's claim
    Term policy = nullptr;
  };
  struct Group {
    Term proof = logic::fresh_variable("group");
    Term earlier = logic::fresh_variable("earlier");  // in a cycle: the claim for fewer steps
    std::size_t entries = 0;
  };
  struct Binding {
    Term variable;
    Term value;
    Term type = nullptr;
  };

  void compare(std::size_t unit);
  void bind_segments(std::vector<Binding>& bindings);
  Term has_segment(std::int64_t base, Word size) const;
  Term placement() const;
  Terms served(std::size_t unit, std::size_t entry, Term steps);
  Term import_proof(std::size_t unit, std::size_t import, Term steps, Term before) const;
  Term module_proof(std::size_t unit, Term auxiliaries, Term steps) const;
  Term instance_proof(std::size_t unit, std::size_t entry, Term steps);
  Binding group_proof(std::size_t group);
  Term theorem_proof(std::size_t unit, std::size_t entry, Term placed);

  const Units& units_;
  const Module& module_;
  Groups members_;
  std::vector<Part> parts_;
  std::vector<Group> groups_;
  std::map<std::int64_t, Term> memberships_;  // by a segment's base
  EntailmentProver prover_;
  prover::SignatureTerms quote_;
};

}  // namespace fpcc::linker
