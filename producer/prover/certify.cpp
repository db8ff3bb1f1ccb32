#include "producer/prover/certify.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "consumer/loader/loader.hpp"
#include "consumer/loader/validation.hpp"
#include "producer/program/binary_writer.hpp"
#include "producer/prover/measures.hpp"
#include "producer/prover/report.hpp"
#include "producer/prover/requirements.hpp"
#include "producer/prover/statement.hpp"

namespace fpcc {
namespace {

using namespace logic;
using namespace obligations;
using namespace prover;

// The walker's frames are larger than the kernel's, and it must reach the kernel's limit.
constexpr std::size_t walker_stack_depth = 2 * CheckLimits{}.depth;

std::vector<Formula> contracts_of(const Module& module) {
  std::vector<Formula> contracts;
  for (const Entry& entry : module.entries)
    contracts.insert(contracts.end(),
                     {entry.signature.precondition, entry.signature.postcondition});
  for (const Signature& import : module.imports)
    contracts.insert(contracts.end(), {import.precondition, import.postcondition});
  return contracts;
}

class ModuleProver {
 public:
  // The entry points named in `offered` are exports only if their proofs allow it.
  ModuleProver(Program& program, std::set<std::string> offered)
      : program_(program),
        offered_(std::move(offered)),
        lemmas_(program.theory, contracts_of(program.module), solver_) {
    // Only other modules call a declared export, and they prove its `requires`.
    for (const Entry& entry : program.module.entries)
      if (offered_.contains(entry.signature.name) ||
          !program.linkage.exports.contains(entry.signature.name))
        check_decidable(program, entry, lemmas_, solver_);
    const Segment& code = program.module.segments.at(0);
    std::set<std::int64_t> targets;
    for (std::size_t offset = 0; offset < code.size; ++offset)
      if (const Instruction instruction = decode(code.words[offset]);
          instruction.opcode == Opcode::call && instruction.a == return_register)
        targets.insert(static_cast<std::int64_t>(offset) + instruction.number);
    const Linkage& linkage = program.linkage;
    const auto offset_of = [&](const Entry& entry) {
      return std::int64_t{entry.address} - code.base;
    };
    // A linker copies the lemma into a binary whose entry points have other numbers.
    for (const Entry& entry : program.module.entries)
      procedures_.push_back({&entry, offset_of(entry),
                             linkage.is_linkable()
                                 ? quote_(entry.signature)
                                 : constant(numbered("this.signature", procedures_.size())),
                             !targets.contains(offset_of(entry)) && linkage.auxiliaries.empty() &&
                                 !linkage.exports.contains(entry.signature.name)});
    for (const auto* list : {&program_.procedures, &program_.linkage.imports})
      for (const Entry& entry : *list) {
        validate(entry.signature);
        procedures_.push_back({&entry, offset_of(entry), quote_(entry.signature), false});
      }
    for (const Entry& entry : program.module.entries)
      if (targets.contains(offset_of(entry))) offered_.erase(entry.signature.name);
  }

  [[nodiscard]] Interface interface() const {
    Interface result{program_.source_name, program_.module.segments[0].base,
                     layout_of(program_.module), program_.module.entries};
    result.linkage = program_.linkage;
    result.grants = used_;
    for (const Procedure& each : procedures_)
      if (each.is_outer) result.outer.insert(each.entry->signature.name);
    return result;
  }

  Progress on_progress;

  // The declarations of a certificate. `outlines` may be null.
  std::vector<Encoded> prove(const Policy& policy, const SourceMap& sources,
                             std::vector<OutlinedProcedure>* outlines) {
    Grants grants{policy.reads, policy.writes, policy.checks_results, policy.is_total};
    // A caller needs to know what a call leaves alone and what it returns.
    if (!std::ranges::all_of(procedures_, &Procedure::is_outer)) {
      grants.writes.reset(static_cast<std::size_t>(Region::anywhere));
      grants.checks_results = true;
    }
    Grants used{.checks_results = grants.checks_results, .is_total = grants.is_total};
    // An import may use any region that the policy grants.
    if (!program_.linkage.imports.empty()) used = grants;
    if (grants.is_total) rank_by_calls(program_, procedures_);
    Terms routines;
    while (routines.size() < procedures_.size() - program_.linkage.imports.size()) {
      Procedure& procedure = procedures_[routines.size()];
      Walker walker(program_, procedures_, procedure, grants, lemmas_);
      Term skeleton = walker.walk();
      if (const auto unproved = discharge(walker.graph, solver_, on_progress)) {
        const std::string& name = procedure.entry->signature.name;
        if (procedure.is_outer || offered_.erase(name) == 0)
          throw refusal(walker, *unproved, bare_outline(program_, sources, policy.name));
        program_.linkage.exports.erase(name);
        procedure.is_outer = true;
        continue;
      }
      routines.push_back(walker.skeleton.fill(skeleton));
      walker.activation.add_used(walker.skeleton, used);
      if (outlines != nullptr) outlines->push_back(outline(walker, sources));
    }
    used_[policy.name] = used;
    return with_lemmas(declarations(routines, used));
  }

 private:
  std::vector<Encoded> with_lemmas(std::vector<Encoded> own) const {
    Names roots;
    for (const Encoded& each : own) std::ranges::copy(each.uses, std::back_inserter(roots));
    std::vector<Encoded> all = needed(lemmas_.declarations(), roots);
    std::ranges::move(own, std::back_inserter(all));
    return all;
  }

  Term layout() const {
    const Layout sizes = layout_of(program_.module);
    const auto contents = [](Word size, const char* name) {
      return size > 0 ? constant(name) : constant("no_words");
    };
    return call("layout", {number(sizes.code), number(sizes.constants), number(sizes.data),
                           constant("this.code"), contents(sizes.constants, "this.constants"),
                           constant("this.imports")});
  }

  Term list(std::size_t first, std::size_t end) const {
    Term rest = constant("no_procedures");
    for (std::size_t i = end; i > first; --i) {
      const Procedure& each = procedures_[i - 1];
      rest = call("procedure", {number(each.offset), each.signature, flag(each.is_outer), rest});
    }
    return rest;
  }

  Declaration lemma(const Terms& routines, const Grants& used) const {
    Term proofs = constant("trivial");
    for (auto each = routines.rbegin(); each != routines.rend(); ++each)
      proofs = both(*each, proofs);
    Term own = list(0, routines.size());
    Term refl = use("refl", 2);
    Term measure = used.is_total ? measures(program_, procedures_) : nullptr;
    if (!program_.linkage.is_linkable())
      return {Declaration::lemma, module_lemma,
              call("verified", {policy_term(used), layout(), own}),
              used.is_total ? use("verify_measured", 3, {measure, proofs})
                            : use("verify", 3, {refl, proofs})};
    Term claim = call("verified_given", {policy_term(used), layout(),
                                         list(routines.size(), procedures_.size()), own});
    return {Declaration::lemma, module_lemma, pi(auxiliaries(), constant("Registers"), claim),
            lambda(auxiliaries(), used.is_total
                                      ? use("verify_measured_given", 4, {refl, measure, proofs})
                                      : use("verify_given", 4, {refl, proofs}))};
  }

  // The module's lemma holds wherever the module is placed, and under any policy that includes the
  // regions that it uses. Each entry point's theorem is an instance of it.
  std::vector<Encoded> declarations(const Terms& routines, const Grants& used) const {
    if (procedures_.size() == 1 && procedures_[0].is_outer && !used.is_total &&
        !program_.linkage.is_linkable())
      return {encode(
          {Declaration::lemma, numbered("this.entry", 0), constant(numbered("this.theorem", 0)),
           use("sole_entry", 4,
               {integer(used.reads.to_ulong()), integer(used.writes.to_ulong()),
                flag(used.checks_results), use("refl", 2), use("refl", 2), routines[0]})})};
    std::vector<Encoded> result{encode(lemma(routines, used))};
    if (!program_.linkage.imports.empty()) return result;
    Term rest = constant(module_lemma);
    if (program_.linkage.is_linkable())
      rest = use("given_nothing", 3, {logic::apply(rest, {constant("no_words")})});
    for (std::size_t i = 0; i < program_.module.entries.size(); ++i, rest = second_of(rest)) {
      Term proof = use("entry_theorem", 6,
                       {first_of(rest), number(program_.module.segments[0].base), use("refl", 2)});
      result.push_back(encode({Declaration::lemma, numbered("this.entry", i),
                               constant(numbered("this.theorem", i)), proof}));
    }
    return result;
  }

  Program& program_;
  std::set<std::string> offered_;
  std::map<std::string, Grants> used_;  // by policy
  SignatureTerms quote_;
  std::vector<Procedure> procedures_;
  solver::Solver solver_;
  lemmas::Lemmas lemmas_;
};

// Linked modules share one list of host functions, so each numbers them as the policy does.
Program with_shared_hosts(Program program, const Policy& policy) {
  const std::vector<Signature> own = std::exchange(program.module.imports, {});
  for (Word& word : program.module.segments.at(0).words) {
    Instruction instruction = decode(word);
    const auto index = static_cast<std::size_t>(instruction.number);
    if (instruction.opcode != Opcode::host) continue;
    const auto offered = index < own.size()
                             ? std::ranges::find(policy.hosts, own[index].name, &Signature::name)
                             : policy.hosts.end();
    instruction.number = static_cast<std::int32_t>(offered - policy.hosts.begin());
    word = encode(instruction).value_or(0);
    if (offered != policy.hosts.end() && instruction.number >= std::ssize(program.module.imports))
      program.module.imports.assign(policy.hosts.begin(), offered + 1);
  }
  return program;
}

// What the consumer says when it refuses the module.
std::string open_imports(const Linkage& linkage) {
  std::string names;
  for (const Entry& import : linkage.imports)
    names += (names.empty() ? "" : ", ") + import.signature.name;
  return names;
}

// A caller relies on results being checked, and on writes being confined.
std::set<std::string> offer_entries(Program& program, const std::vector<Policy>& policies) {
  std::set<std::string> offered;
  for (const Policy& policy : policies)
    if (!policy.checks_results || grants(policy.writes, Region::anywhere) ||
        !policy.demands.empty())
      return offered;
  for (const Entry& entry : program.module.entries)
    if (program.linkage.exports.insert(entry.signature.name).second)
      offered.insert(entry.signature.name);
  return offered;
}

std::string certify_here(Program program, const std::vector<Policy>& policies,
                         const CertifyOptions& options) {
  for (const Policy& policy : policies) validate(program.module, policy);
  if (program.linkage.is_linkable() && !policies.empty())
    program = with_shared_hosts(std::move(program), policies[0]);
  Binary binary{program.module};
  const bool is_open = !program.linkage.imports.empty();
  ModuleProver prover(
      program, options.offers_entries ? offer_entries(program, policies) : std::set<std::string>());
  prover.on_progress = options.on_progress;
  std::vector<std::vector<Encoded>> certificates;
  std::vector<OutlinedProcedure> outlines;
  while (certificates.size() < policies.size()) {
    const bool is_first = certificates.empty();
    const std::size_t exports = program.linkage.exports.size();
    if (is_first) outlines.clear();
    certificates.push_back(prover.prove(policies[certificates.size()], options.sources,
                                        options.outline && is_first ? &outlines : nullptr));
    // The certificates must agree on what is exported.
    if (!is_first && program.linkage.exports.size() != exports) certificates.clear();
  }
  if (!outlines.empty()) {
    Outline whole = bare_outline(program, options.sources, policies[0].name);
    whole.procedures = std::move(outlines);
    for (SourceText& file : whole.files)
      if (!options.keeps_source) file.text.clear();
    binary.module.notes[outline_note] = write_outlines({std::move(whole)});
  }
  const std::string lemmas = attach_proofs(binary, stated_names(program.module), policies,
                                           certificates, options.split_lemmas);
  if (program.linkage.is_linkable())
    binary.module.notes[interface_note] = write_interfaces({prover.interface()});
  if (is_open) binary.module.notes["open imports"] = open_imports(program.linkage);
  std::string bytes = write_binary(binary);
  Loader loader;
  for (std::size_t i = 0; i < policies.size(); ++i) try {
      if (is_open)
        check_open_module(binary, policies[i], lemmas, binary.certificates[i].proof);
      else
        loader.load(bytes, policies[i], lemmas);
    } catch (const Error& error) {
      if (error.failure == Failure::exhausted) throw;
      throw Error(
          Failure::internal,
          std::string("the consumer rejects the proof that was just made: ") + error.what());
    }
  return bytes;
}

}  // namespace

std::string certify(const Program& program, const std::vector<Policy>& policies,
                    const CertifyOptions& options) {
  std::string bytes;
  run_with_stack(walker_stack_depth, [&] { bytes = certify_here(program, policies, options); });
  return bytes;
}

std::string shared_lemmas() {
  Names table;
  return whole_library(table);
}

}  // namespace fpcc
