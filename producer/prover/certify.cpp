#include "producer/prover/certify.hpp"

#include <algorithm>
#include <set>

#include "consumer/loader/loader.hpp"
#include "consumer/loader/statement.hpp"
#include "consumer/loader/validation.hpp"
#include "producer/library/library.hpp"
#include "producer/logic/trusted.hpp"
#include "producer/program/binary_writer.hpp"
#include "producer/prover/measures.hpp"
#include "producer/prover/report.hpp"

namespace fpcc {
namespace {

using namespace logic;
using namespace obligations;
using namespace prover;

// The walker's frames are larger than the kernel's, and it must reach the kernel's limit.
constexpr std::size_t walker_stack_depth = 2 * CheckLimits{}.depth;

Term flag(bool value) { return constant(value ? "true" : "false"); }

std::string numbered(const char* name, std::size_t index) { return name + std::to_string(index); }

// The definitions that the loader makes, in the order of Statement::definitions.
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

class ModuleProver {
 public:
  explicit ModuleProver(const Program& program) : program_(program), logic_(budget_) {
    const Segment& code = program.module.segments.at(0);
    std::set<std::int64_t> targets;
    for (std::size_t offset = 0; offset < code.size; ++offset)
      if (const Instruction instruction = decode(code.words[offset]);
          instruction.opcode == Opcode::call && instruction.a == return_register)
        targets.insert(static_cast<std::int64_t>(offset) + instruction.number);
    for (const Entry& entry : program.module.entries) {
      const Word offset = entry.address - code.base;
      procedures_.push_back({&entry, offset,
                             constant(numbered("this.signature", procedures_.size())),
                             !targets.contains(offset)});
    }
    Quoter quote(logic_, logic_.environment.terms);
    for (const Entry& entry : program.procedures) {
      validate(entry.signature);
      procedures_.push_back({&entry, entry.address - code.base,
                             Theory::named(quote.signature(entry.signature)), false});
    }
  }

  Progress on_progress;

  // The declarations of a certificate. `outlines` may be null.
  std::vector<Encoded> prove(const Policy& policy, std::string* outlines) {
    Grants grants{policy.reads, policy.writes, policy.checks_results, policy.is_total};
    // A caller needs to know what a call leaves alone and what it returns.
    if (!std::ranges::all_of(procedures_, &Procedure::is_outer)) {
      grants.writes.reset(static_cast<std::size_t>(Region::anywhere));
      grants.checks_results = true;
    }
    Grants used{.checks_results = grants.checks_results, .is_total = grants.is_total};
    if (grants.is_total) rank_by_calls(program_, procedures_);
    Terms routines;
    for (const Procedure& procedure : procedures_) {
      Walker walker(program_, procedures_, procedure, grants);
      Term skeleton = walker.walk();
      if (const auto unproved = discharge(walker.graph, solver_, on_progress))
        throw Error(Failure::rejected, report_failure(walker, *unproved, policy.name));
      routines.push_back(walker.skeleton.fill(skeleton));
      walker.activation.add_used(walker.skeleton, used);
      if (outlines != nullptr) *outlines += (outlines->empty() ? "" : "\n") + outline(walker);
    }
    return declarations(routines, used);
  }

 private:
  Term layout() const {
    const Layout sizes = layout_of(program_.module);
    const auto contents = [](Word size, const char* name) {
      return size > 0 ? constant(name) : constant("no_words");
    };
    return call("layout", {number(sizes.code), number(sizes.constants), number(sizes.data),
                           constant("this.code"), contents(sizes.constants, "this.constants"),
                           constant("this.imports")});
  }

  // The module's lemma holds wherever the module is placed, and under any policy that includes the
  // regions that it uses. Each entry point's theorem is an instance of it.
  std::vector<Encoded> declarations(const Terms& routines, const Grants& used) const {
    Term own = call("policy_of", {integer(used.reads.to_ulong()), integer(used.writes.to_ulong()),
                                  flag(used.checks_results), flag(used.is_total)});
    Term list = constant("no_procedures");
    Term proofs = constant("trivial");
    for (std::size_t i = procedures_.size(); i > 0; --i) {
      const Procedure& each = procedures_[i - 1];
      list = call("procedure", {number(each.offset), each.signature, flag(each.is_outer), list});
      proofs = both(routines[i - 1], proofs);
    }
    std::vector<Encoded> result{
        encode({Declaration::lemma, "this.code.proof", call("verified", {own, layout(), list}),
                used.is_total ? use("verify_measured", 3, {measures(program_, procedures_), proofs})
                              : use("verify", 3, {use("refl", 2), proofs})})};
    Term rest = constant("this.code.proof");
    for (std::size_t i = 0; i < program_.module.entries.size(); ++i, rest = second_of(rest)) {
      Term proof = use("entry_theorem", 6,
                       {first_of(rest), number(program_.module.segments[0].base), use("refl", 2)});
      result.push_back(encode({Declaration::lemma, numbered("this.entry", i),
                               constant(numbered("this.theorem", i)), proof}));
    }
    return result;
  }

  const Program& program_;
  Budget budget_{CheckLimits{}};
  Logic logic_;
  std::vector<Procedure> procedures_;
  solver::Solver solver_;
};

std::string whole_library(Names& table) {
  return write_section(library::declarations(), table, Theory().names());
}

std::string certify_here(const Program& program, const std::vector<Policy>& policies,
                         const CertifyOptions& options) {
  for (const Policy& policy : policies) validate(program.module, policy);
  Binary binary{program.module};
  ModuleProver prover(program);
  prover.on_progress = options.on_progress;
  std::vector<std::vector<Encoded>> certificates;
  Names roots;
  for (const Policy& policy : policies) {
    const bool is_outlined = options.outline && certificates.empty();
    for (const Encoded& declaration : certificates.emplace_back(
             prover.prove(policy, is_outlined ? &binary.module.notes["outline"] : nullptr)))
      std::ranges::copy(declaration.uses, std::back_inserter(roots));
  }
  Names table;
  const std::string lemmas = options.split_lemmas
                                 ? whole_library(table)
                                 : write_section(needed(library::declarations(), roots), table);
  if (!options.split_lemmas) binary.lemmas = lemmas;
  std::ranges::copy(stated_names(program.module), std::back_inserter(table));
  for (std::size_t i = 0; i < policies.size(); ++i) {
    Names extended = table;
    binary.certificates.push_back({policies[i].name, write_section(certificates[i], extended)});
  }
  std::string bytes = write_binary(binary);
  Loader loader;
  for (const Policy& policy : policies) try {
      loader.load(bytes, policy, lemmas);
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
