// The terms that a module's lemma is stated in, which the prover and the linker must spell alike.
#pragma once

#include "consumer/reader/binary.hpp"
#include "consumer/reader/logic_text.hpp"
#include "producer/logic/encode.hpp"
#include "producer/program/interface.hpp"

namespace fpcc::prover {

constexpr const char* module_lemma = "this.code.proof";

inline logic::Term flag(bool value) { return logic::constant(value ? "true" : "false"); }
inline std::string numbered(std::string_view name, std::size_t index) {
  return std::string(name) + std::to_string(index);
}

logic::Term policy_term(const Grants& grants);

// The definitions that the loader makes, in the order of Statement::definitions. Segments of one
// region have the same name.
logic::Names stated_names(const Module& module);

class SignatureTerms {
 public:
  // An auxiliary variable stays one: obligations::auxiliaries() is free in the result.
  logic::Term operator()(const Signature& signature);

 private:
  Budget budget_{CheckLimits{}};
  Logic logic_{budget_};
};

// The whole library as a section, whose constants are added to the table.
std::string whole_library(logic::Names& table);

// Writes a certificate for each policy, and gives the section of lemmas that they rest on.
std::string attach_proofs(Binary& binary, const logic::Names& stated,
                          const std::vector<Policy>& policies,
                          const std::vector<std::vector<logic::Encoded>>& certificates,
                          bool splits_lemmas);

// Has the kernel check every declaration of a binary that has open imports, and so no theorem.
void check_open_module(const Binary& binary, const Policy& policy, std::string_view lemmas,
                       std::string_view proof);

}  // namespace fpcc::prover
