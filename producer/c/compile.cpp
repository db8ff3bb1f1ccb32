// The stages of the compiler, in order.
#include "producer/c/compile.hpp"

#include <algorithm>

#include "consumer/io/source_syntax.hpp"
#include "consumer/kernel/budget.hpp"
#include "consumer/loader/validation.hpp"
#include "producer/c/checking/check.hpp"
#include "producer/c/generation/generate.hpp"
#include "producer/c/ir/print.hpp"
#include "producer/c/ir/ssa.hpp"
#include "producer/c/lowering/lower.hpp"
#include "producer/c/optimisation/passes.hpp"

namespace fpcc::c {
namespace {

Module optimised(Unit& unit, const CompileOptions& options) {
  for (std::set<std::string> not_borrowing; true;) {
    Module module = lower(unit, options.hosts, not_borrowing, options.proofs, options.must_return);
    for (Function& function : module.functions) {
      make_reducible(module, function);
      if (function.is_specified) split_joins(module, function);
      build_ssa(module, function);
      simplify(module, function);
    }
    place_statics(module);
    for (Function& function : module.functions) optimise(module, function);
    const std::optional<std::string> aliased = find_aliased_borrow(module);
    if (!aliased) return module;
    not_borrowing.insert(*aliased);
  }
}

[[noreturn]] void refuse_signature(const Program& program, const Entry& entry,
                                   const Signature& demand) {
  const SourceLine& line = program.lines.at(entry.address - program.module.segments.at(0).base);
  throw Error(Failure::rejected, program.source_name + ':' + std::to_string(line.number) +
                                     ": the signature of " + quoted(demand.name) +
                                     " is not the one that the policy demands\nthe policy has\n  " +
                                     print_signature(demand) + "\nand the source gives\n  " +
                                     print_signature(entry.signature));
}

// A host compares a demanded contract with its own word for word, so that is the one to prove.
void adopt_demands(Program& program, const Policy& policy) {
  const auto is_alike = [](const Parameter& a, const Parameter& b) {
    return std::tie(a.kind, a.reg, a.size, a.is_signed) ==
           std::tie(b.kind, b.reg, b.size, b.is_signed);
  };
  for (Entry& entry : program.module.entries) {
    for (Signature demand : policy.demands) {
      Signature& own = entry.signature;
      if ((demand.name != "*" && demand.name != own.name) || same_contract(own, demand)) continue;
      std::vector<Parameter> given = own.parameters;
      std::erase_if(given, [](const Parameter& each) { return each.kind == Parameter::label; });
      demand.name = own.name;
      const bool is_contract = demand.precondition != always() || demand.postcondition != always();
      if (!is_contract || !std::ranges::equal(given, demand.parameters, is_alike) ||
          !std::ranges::equal(own.results, demand.results, is_alike))
        refuse_signature(program, entry, demand);
      demand.stack = own.stack;
      own = std::move(demand);
    }
  }
}

obligations::Progress stage(const CompileOptions& options, const char* name) {
  if (!options.on_progress) return {};
  return [report = options.on_progress, name](std::size_t done, std::size_t total) {
    report(name, done, total);
  };
}

Compiled compile_here(const SourceFile& source, const CompileOptions& options) {
  const std::unique_ptr<Unit> unit = read_unit(source);
  Module module = optimised(*unit, options);
  const auto list = [&] {
    for (const Function& function : module.functions)
      if (options.on_listing) options.on_listing(print_function(module, function));
  };
  list();
  const std::vector<Location> checked = check(
      module, {options.inserts_checks, options.optimises, stage(options, "checking the source")});
  Compiled compiled{.program = {}, .is_optimised = options.optimises};
  compiled.program = generate(module, options.optimises, compiled.sources);
  list();
  for (const Location place : checked)
    compiled.inserted_checks.push_back(unit->sources.position(place) + ": " +
                                       quoted(unit->sources.excerpt(place)));
  return compiled;
}

}  // namespace

// The terms of a proof live as long as their thread, and the walks of the syntax tree are deep.
Compiled compile(const SourceFile& source, const CompileOptions& options) {
  Compiled compiled;
  run_with_stack(CheckLimits{}.depth, [&] { compiled = compile_here(source, options); });
  return compiled;
}

Compiled certify(const SourceFile& source, const std::vector<Policy>& policies,
                 CompileOptions options, CertifyOptions proof_options) {
  for (const Policy& policy : policies)
    options.hosts.insert(options.hosts.end(), policy.hosts.begin(), policy.hosts.end());
  proof_options.offers_entries = true;
  options.must_return |= std::ranges::any_of(policies, &Policy::is_total);
  proof_options.on_progress = stage(options, "proving the machine code");
  Compiled compiled = compile(source, options);
  // The hints are nearly always enough, and more candidates only slow the proof down.
  compiled.program.needs_inference = false;
  while (true) {
    for (const Policy& policy : policies) adopt_demands(compiled.program, policy);
    proof_options.sources = compiled.sources;
    try {
      compiled.binary = fpcc::certify(compiled.program, policies, proof_options);
      return compiled;
    } catch (const Error& error) {
      if (error.failure != Failure::rejected || !options.optimises) throw;
      if (options.on_listing) options.on_listing(error.what() + std::string("\n"));
    }
    if (!std::exchange(compiled.program.needs_inference, true)) continue;
    options.optimises = false;
    compiled = compile(source, options);
  }
}

}  // namespace fpcc::c
