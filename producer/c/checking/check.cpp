// Runs the source-level proofs of a module. Conjectures are pruned as in Houdini, across functions,
// and those that a proof relies on become part of the contracts.
#include "producer/c/checking/check.hpp"

#include <algorithm>
#include <utility>

#include "producer/c/checking/bounds.hpp"
#include "producer/c/checking/open_goals.hpp"
#include "producer/c/checking/report.hpp"
#include "producer/c/optimisation/passes.hpp"

namespace fpcc::c {
namespace {

std::vector<Formula> contracts_of(const std::vector<Signature>& imports) {
  std::vector<Formula> contracts;
  for (const Signature& each : imports)
    contracts.insert(contracts.end(), {each.precondition, each.postcondition});
  return contracts;
}

bool multiplies(const Formula& claim, Word reg) {
  bool is_factor = false;
  if (claim.kind == Formula::times && claim.operands[0].kind != Formula::number)
    for_each_slot(claim, [&](Value slot) { is_factor |= slot == reg; });
  return is_factor || std::ranges::any_of(claim.operands, [&](const Formula& part) {
           return multiplies(part, reg);
         });
}

// Products are costly to refute, and a size is seldom made of numbers that recursion changes.
void drop_changing_products(Module& module) {
  for (Conjecture& conjecture : module.conjectures) {
    const Function& function = module.functions[conjecture.function];
    for (const Block& block : function.blocks) {
      for (const Value value : block.code) {
        const Instruction& call = function[value];
        for (std::size_t i = 0;
             call.op == Op::call && std::cmp_equal(call.number, conjecture.function) &&
             i < call.operands.size();
             ++i) {
          const Instruction& given = function[call.operands[i]];
          const bool is_unchanged = given.op == Op::parameter && std::cmp_equal(given.number, i);
          conjecture.is_dropped |=
              !is_unchanged && multiplies(conjecture.claim, function.signature.parameters[i].reg);
        }
      }
    }
  }
}

Module& with_obligations(Module& module) {
  for (Function& function : module.functions) {
    make_edges_simple(module, function);
    make_loop_frames(module, function);
    make_bounds_explicit(module, function);
    simplify(module, function, false);
    make_edges_simple(module, function);
    // An import, which alone has a stack by now, has only a trap in place of its code.
    if (module.must_return && function.signature.stack == 0) require_completion(module, function);
  }
  return module;
}

class Checker {
 public:
  Checker(Module& module, const CheckOptions& options)
      : module_(module),
        options_(options),
        goals_(with_obligations(module)),
        lemmas_(module.theory, contracts_of(module.imports), solver_) {}

  std::vector<Location> run() {
    for (Function& function : module_.functions)
      if (options_.grants_wishes) add_wishes(module_, function);
    drop_changing_products(module_);
    if (!module_.conjectures.empty()) refute_by_running(module_);
    // Running finds most wrong contracts much sooner than failing to prove them does.
    if (std::ranges::any_of(module_.functions, &Function::is_specified))
      if (const std::optional<Witness> witness =
              find_witness(module_, options_.inserts_checks, true))
        throw refusal(module_, *witness);
    std::set<Location> guarded;
    do settle_conjectures();
    while (!decide(guarded));
    finish();
    return {guarded.begin(), guarded.end()};
  }

 private:
  void settle_conjectures() {
    for (bool has_dropped = true; std::exchange(has_dropped, false);) {
      proofs_.clear();
      for (Function& function : module_.functions)
        has_dropped |= proofs_.emplace_back(module_, function, lemmas_).test_conjectures(solver_);
    }
  }

  [[noreturn]] void refuse(std::size_t function, Shortfall shortfall) const {
    const std::optional<Witness> witness = find_witness(module_, options_.inserts_checks);
    if (witness) throw refusal(module_, *witness);
    shortfall.open_goal = goals_.advice(function, shortfall);
    throw refusal(module_, module_.functions[function], shortfall);
  }

  bool guesses_about_data() {
    const std::size_t count = module_.conjectures.size();
    if (!std::exchange(has_guessed_, true)) add_data_conjectures(module_);
    return module_.conjectures.size() > count;
  }

  // False if checks or conjectures were added, so that the proofs are out of date.
  bool decide(std::set<Location>& guarded) {
    bool is_proved = true;
    for (std::size_t i = 0; i < proofs_.size(); ++i) {
      Function& function = module_.functions[i];
      const std::vector<Shortfall> shortfalls =
          proofs_[i].decide(solver_, !options_.inserts_checks, options_.progress);
      if (!shortfalls.empty() && guesses_about_data()) return false;
      for (const Shortfall& shortfall : shortfalls) {
        const Instruction& obligation = function[shortfall.obligation];
        const bool can_guard = options_.inserts_checks &&
                               module_.demands[obligation.demand].is_access() &&
                               obligation.name.find("not known") == std::string::npos;
        if (!can_guard || has_guard_.contains({i, shortfall.obligation})) refuse(i, shortfall);
      }
      for (const Shortfall& shortfall : shortfalls) {
        const Instruction& obligation = function[shortfall.obligation];
        insert_guard(module_, function, shortfall.obligation, obligation.claim, Trap::bounds);
        has_guard_.emplace(i, shortfall.obligation);
        guarded.insert(module_.demands[obligation.demand].location);
        is_proved = false;
      }
      if (shortfalls.empty()) continue;
      tidy(function);
      make_edges_simple(module_, function);
    }
    return is_proved;
  }

  // The consumer knows nothing of static data at a call, so what was proved of it is tested there.
  void test_data_on_entry(Function& function,
                          const std::vector<std::pair<Value, Formula>>& assumed) {
    for (const auto& [next, claim] : assumed)
      insert_guard(module_, function, next, claim, Trap::data);
    tidy(function);
  }

  std::vector<std::pair<Value, Formula>> data_assumptions(
      const Function& function, const std::set<std::uint32_t>& needed) const {
    std::vector<std::pair<Value, Formula>> found;
    for (const Block& block : function.blocks) {
      for (auto value = block.code.begin(); value != block.code.end(); ++value) {
        const Instruction& each = function[*value];
        if (each.op != Op::assume || !needed.contains(each.conjecture) ||
            module_.conjectures[each.conjecture].kind != Conjecture::data)
          continue;
        found.emplace_back(*std::find_if(value, block.code.end(),
                                         [&](Value next) { return !function[next].has_claim(); }),
                           each.claim);
      }
    }
    return found;
  }

  void finish() {
    std::set<std::uint32_t> needed;
    for (std::size_t known = ~std::size_t{0}; std::exchange(known, needed.size()) != needed.size();)
      for (SourceProof& proof : proofs_) proof.find_needed(needed);
    for (const std::uint32_t index : needed) {
      const Conjecture& conjecture = module_.conjectures[index];
      if (conjecture.kind == Conjecture::data) continue;
      Signature& signature = module_.functions[conjecture.function].signature;
      Formula& clause = conjecture.kind == Conjecture::precondition ? signature.precondition
                                                                    : signature.postcondition;
      clause = both(clause, conjecture.claim);
    }
    for (std::size_t i = 0; i < proofs_.size(); ++i) {
      const auto assumed = data_assumptions(module_.functions[i], needed);
      proofs_[i].record();
      test_data_on_entry(module_.functions[i], assumed);
    }
  }

  Module& module_;
  const CheckOptions& options_;
  OpenGoals goals_;
  solver::Solver solver_;
  lemmas::Lemmas lemmas_;
  std::deque<SourceProof> proofs_;
  bool has_guessed_ = false;
  std::set<std::pair<std::size_t, Value>> has_guard_;
};

}  // namespace

std::vector<Location> check(Module& module, const CheckOptions& options) {
  return Checker(module, options).run();
}

}  // namespace fpcc::c
