#include "producer/prover/statement.hpp"

#include "consumer/loader/statement.hpp"
#include "producer/library/library.hpp"
#include "producer/logic/trusted.hpp"
#include "producer/obligations/notation.hpp"

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

Term policy_term(const Grants& grants) {
  return call("policy_of", {integer(grants.reads.to_ulong()), integer(grants.writes.to_ulong()),
                            flag(grants.checks_results), flag(grants.is_total)});
}

Names stated_names(const Module& module) {
  Names names{"this.policy"};
  for (const Segment& segment : module.segments)
    names.push_back("this." +
                    std::string(region_names.at(static_cast<std::size_t>(segment.region))));
  names.insert(names.end(), {"this.imports", "this.module"});
  for (std::size_t i = 0; i < module.entries.size(); ++i)
    names.insert(names.end(), {numbered("this.signature", i), numbered("this.theorem", i)});
  return names;
}

Term SignatureTerms::operator()(const Signature& signature) {
  Substitution values;
  for (std::int64_t i = 0; i < max_auxiliaries; ++i)
    values[call("slot", {number(auxiliary_slots + i)})] =
        call("number", {logic::apply(auxiliaries(), {number(i)})});
  return substitute(Theory::named(Quoter(logic_, logic_.environment.terms).signature(signature)),
                    values);
}

std::string whole_library(Names& table) {
  return write_section(library::declarations(), table, Theory().names());
}

std::string attach_proofs(Binary& binary, const Names& stated, const std::vector<Policy>& policies,
                          const std::vector<std::vector<Encoded>>& certificates,
                          bool splits_lemmas) {
  Names roots;
  for (const std::vector<Encoded>& certificate : certificates)
    for (const Encoded& declaration : certificate)
      roots.insert(roots.end(), declaration.uses.begin(), declaration.uses.end());
  Names table;
  std::string lemmas = splits_lemmas ? whole_library(table)
                                     : write_section(needed(library::declarations(), roots), table);
  if (!splits_lemmas) binary.lemmas = lemmas;
  table.insert(table.end(), stated.begin(), stated.end());
  for (std::size_t i = 0; i < policies.size(); ++i) {
    Names extended = table;
    binary.certificates.push_back({policies[i].name, write_section(certificates[i], extended)});
  }
  return lemmas;
}

void check_open_module(const Binary& binary, const Policy& policy, std::string_view lemmas,
                       std::string_view proof) {
  Budget budget{CheckLimits{}};
  Logic logic(budget);
  kernel::Environment environment(logic.environment, budget);
  CheckedDeclarations checked;
  kernel::Constants table;
  check_declarations(lemmas, logic, environment, checked, table);
  const Statement statement = state_theorems(binary.module, policy, logic, environment);
  table.insert(table.end(), statement.definitions.begin(), statement.definitions.end());
  check_declarations(proof, logic, environment, checked, table);
}

}  // namespace fpcc::prover
