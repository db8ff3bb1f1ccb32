#include "producer/c/checking/open_goals.hpp"

#include <algorithm>

#include "producer/c/checking/candidates.hpp"
#include "producer/c/lowering/theory.hpp"
#include "producer/lemmas/explicit_proofs.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_premises = 32;
constexpr int max_distance = 4;  // in instructions
constexpr std::size_t max_facts = 2000;

// Where an obligation is proved. An invariant is proved at the end of each way to its loop.
struct Site {
  std::string name;
  Value obligation;
  Value before;
  std::size_t edge = 0;
};

const char* kind_name(const Demand& demand) {
  switch (demand.kind) {
    case Demand::assertion: return "assert";
    case Demand::invariant: return "invariant";
    case Demand::precondition: return "requires";
    case Demand::postcondition: return "ensures";
    case Demand::assignment: return "assigns";
    case Demand::variant: return "variant";
    case Demand::measure: return "decreases";
    case Demand::completion: return "completes";
    default: return "access";
  }
}

std::string identifier(std::string text) {
  const auto is_other = [](unsigned char c) { return c > 127 || std::isalnum(c) == 0; };
  if (text.starts_with('*')) text.insert(0, "at");
  std::ranges::replace_if(text, is_other, '_');
  text.erase(0, text.find_first_not_of("_0123456789"));
  text.erase(text.find_last_not_of('_') + 1);
  return text.empty() ? "t" : text;
}

std::vector<Site> sites_of(const Module& module, const Function& function) {
  std::vector<Site> sites;
  std::map<std::string, std::size_t> counts;
  for (BlockId block = 0; block < function.block_count(); ++block) {
    // In the order of a cut's edges.
    std::vector<BlockId> sources = function.blocks[block].predecessors;
    std::ranges::stable_sort(sources, {},
                             [&](BlockId from) { return from < block ? 0 : from + 1; });
    for (const Value value : function.blocks[block].code) {
      if (function[value].op != Op::require || !is_binding(module, function[value])) continue;
      const Demand& demand = module.demands[function[value].demand];
      const std::string stem = identifier(function.signature.name) + '_' + kind_name(demand) + '_';
      const bool is_on_edges = demand.kind == Demand::invariant && sources.size() > 1;
      for (std::size_t edge = 0; edge < (is_on_edges ? sources.size() : 1); ++edge)
        sites.push_back({stem + std::to_string(++counts[stem]), value,
                         is_on_edges ? function.ending(sources[edge]) : value, edge});
    }
  }
  return sites;
}

bool any_part(const Formula& formula, const std::function<bool(const Formula&)>& test) {
  return test(formula) || std::ranges::any_of(formula.operands, [&](const Formula& part) {
           return any_part(part, test);
         });
}

// A lemma knows two memories: the present one, and that at the call.
bool reads_a_third_memory(const Formula& claim) {
  return any_part(
      claim, [](const Formula& part) { return part.kind == Formula::earlier && part.value != 0; });
}

bool reads_present_memory(const Formula& claim) {
  return claim.kind == Formula::element ||
         (claim.kind != Formula::earlier &&
          std::ranges::any_of(claim.operands, reads_present_memory));
}

bool has_product(const Formula& claim) {
  return any_part(claim, [](const Formula& part) {
    return part.kind >= Formula::times && part.kind <= Formula::remainder &&
           part.operands[0].kind != Formula::number && part.operands[1].kind != Formula::number;
  });
}

bool is_value(const Formula& formula) {
  return formula.kind == Formula::slot && formula.value < first_bound;
}

bool is_signed_value(const Formula& formula) {
  return formula.kind == Formula::extended && is_value(formula.operands[0]) &&
         formula == reading(formula.operands[0].value, true);
}

// Gives the readings of values that a formula has, but not the slots of a function's body.
void for_each_reading(const Formula& formula, const std::function<void(Value, bool)>& visit) {
  if (is_signed_value(formula)) return visit(static_cast<Value>(formula.operands[0].value), true);
  if (is_value(formula)) return visit(static_cast<Value>(formula.value), false);
  if (formula.kind == Formula::invoke) return;
  for (const Formula& part : formula.operands) for_each_reading(part, visit);
}

Formula replaced(Formula whole, const Formula& old, const Formula& with) {
  if (whole == old) return with;
  if (whole.kind == Formula::invoke) return whole;
  for (Formula& part : whole.operands) part = replaced(std::move(part), old, with);
  return whole;
}

// What an instruction's result is, where a formula can say.
Formula definition_of(const Function& function, Value value) {
  const Instruction& instruction = function[value];
  if (instruction.op == Op::load) {
    const Formula cell{
        Formula::element, instruction.width, {exact_address(function, instruction.operands[0])}};
    if (instruction.is_signed) return same(reading(value, true), extended(cell, instruction.width));
    return same(word(value), cell);
  }
  const bool is_single_phi = instruction.op == Op::phi && instruction.operands.size() == 1;
  if (instruction.op == Op::copy || instruction.op == Op::narrow || is_single_phi)
    return same(word(value), word(instruction.operands[0]));
  if (instruction.op != Op::compute) return always();
  using enum Opcode;
  const Opcode opcode = instruction.opcode;
  const bool is_signed =
      std::ranges::count(std::array{adds, subs, muls, divs, rems, sar}, opcode) > 0;
  const Formula result = reading(value, is_signed);
  const Formula a = reading(instruction.operands[0], is_signed);
  const Formula b = reading(instruction.operands[1], is_signed);
  const std::optional<Word> known = function.constant_of(instruction.operands[1]);
  const Formula shift = number(std::int64_t{1} << known.value_or(0) % 32);
  const auto wraps_to = [&](Formula exact) {
    return same(result,
                combined(Formula::remainder, std::move(exact), number(inference::word_modulus)));
  };
  Formula divided = same(
      result,
      combined(opcode == divs || opcode == divu ? Formula::quotient : Formula::remainder, a, b));
  switch (opcode) {
    case add:
    case adds: return same(result, plus(a, b));
    case sub:
    case subs: return same(result, minus(a, b));
    case mul:
    case muls: return same(result, times(a, b));
    case addw: return wraps_to(plus(a, b));
    case subw: return wraps_to(minus(a, b));
    case mulw: return wraps_to(times(a, b));
    case divu:
    case remu: return divided;
    case divs:
    case rems: return either(either(less(a, number(0)), at_most(b, number(0))), divided);
    case shl: return known ? wraps_to(times(a, shift)) : always();
    case shr:
    case sar: return known ? same(result, combined(Formula::quotient, a, shift)) : always();
    case bit_and:
      if (!known || !std::has_single_bit(*known + 1)) return always();
      return same(result, combined(Formula::remainder, a, number(std::int64_t{*known} + 1)));
    default: return always();
  }
}

bool writes(const Instruction& instruction) {
  return instruction.op == Op::store || instruction.op == Op::call || instruction.op == Op::host;
}

class Goal {
 public:
  Goal(const Module& module, const Function& function, const Site& site)
      : module_(module), function_(function), flow_(function) {
    const Instruction& obligation = function[site.obligation];
    const Formula claim = with_constants(substituted(obligation.claim, [&](Value use) {
      const bool is_passed = site.before != site.obligation && function[use].op == Op::phi &&
                             function[use].block == obligation.block;
      if (!is_passed) return word(use);
      return word(function[use].operands[edge_index(function, function[site.before].block,
                                                    obligation.block)]);
    }));
    gather(site.before);
    choose(claim);
    inline_temporaries(claim);
    lemma.name = site.name;
    lemma.place = place_of(*module.sources, module.demands[obligation.demand].location);
    lemma.is_assertion = true;
    can_be_stated = !reads_a_third_memory(claim);
    state(claim);
  }

  StatedLemma lemma;
  Formula arguments = number(0);
  bool can_be_stated = true;
  bool lacks_memory = false;  // a fact that bears on it is about a memory that it does not know

 private:
  struct Fact {
    Formula claim;
    bool is_stale;
    Value defines;
    bool is_chosen = false;
  };

  [[nodiscard]] Formula with_constants(const Formula& claim, bool is_definition = false) const {
    Formula result = substituted(claim, [&](Value use) {
      const std::optional<Word> known = function_.constant_of(use);
      return known ? number(*known) : word(use);
    });
    if (!is_definition || result.kind != Formula::same) return normalised(result);
    return same(result.operands[0], normalised(result.operands[1]));
  }

  // On some way from the join's dominator to it.
  [[nodiscard]] bool is_written_before(BlockId join) const {
    std::set<BlockId> seen{flow_.dominator(join)};
    for (std::vector<BlockId> open = function_.blocks[join].predecessors; !open.empty();) {
      const BlockId block = open.back();
      open.pop_back();
      if (!seen.insert(block).second) continue;
      const Block& passed = function_.blocks[block];
      if (std::ranges::any_of(passed.code, [&](Value value) { return writes(function_[value]); }))
        return true;
      open.insert(open.end(), passed.predecessors.begin(), passed.predecessors.end());
    }
    return false;
  }

  [[nodiscard]] bool is_stated(const Instruction& each) const {
    if (each.op == Op::assume) return each.role == Instruction::fact && each.conjecture == none;
    if (each.op != Op::require) return false;
    const Demand::Kind kind = module_.demands[each.demand].kind;
    return kind == Demand::assertion || kind == Demand::invariant;
  }

  // The facts on the way to an instruction, the latest first.
  void gather(Value last) {
    bool has_written = false;
    const auto note = [&](const Formula& whole, Value defines = none) {
      for (const Formula& claim : conjuncts(with_constants(whole, defines != none)))
        facts_.push_back(
            {claim, reads_a_third_memory(claim) || (has_written && reads_present_memory(claim)),
             defines});
    };
    for (BlockId block = function_[last].block; facts_.size() < max_facts;
         block = flow_.dominator(block)) {
      const Block& here = function_.blocks[block];
      for (auto value = std::ranges::find(here.code, last); value != here.code.begin();) {
        const Instruction& each = function_[*--value];
        has_written |= writes(each);
        if (is_stated(each)) note(each.claim);
        note(definition_of(function_, *value), *value);
      }
      if (block == 0) return;
      has_written = has_written || is_written_before(block);
      const BlockId from = flow_.dominator(block);
      const Instruction& ending = function_[function_.ending(from)];
      if (here.predecessors.size() > 1 || ending.op != Op::branch) continue;
      note(function_.blocks[from].successors[0] == block ? test_of(ending)
                                                         : negation(test_of(ending)));
    }
  }

  [[nodiscard]] bool comes_from(Value value, const std::set<Value>& values, int depth = 0) const {
    const Instruction& made = function_[value];
    return values.contains(value) || (depth < max_distance && made.op != Op::phi &&
                                      std::ranges::any_of(made.operands, [&](Value operand) {
                                        return comes_from(operand, values, depth + 1);
                                      }));
  }

  // Keeps the facts about the values of the claim or of a fact that is kept, or about results of
  // those.
  void choose(const Formula& claim) {
    std::set<Value> values;
    const auto reach = [&](const Formula& formula) {
      for_each_reading(formula, [&](Value value, bool is_signed) {
        values.insert(value);
        if (is_signed) signed_.insert(value);
      });
    };
    reach(claim);
    for (std::size_t count = 0, before = 1; std::exchange(before, count) != count;) {
      for (Fact& fact : facts_) {
        bool is_near = fact.defines == none ? values.empty() : values.contains(fact.defines);
        if (fact.defines == none)
          for_each_reading(fact.claim,
                           [&](Value value, bool) { is_near |= comes_from(value, values); });
        if (!is_near || fact.is_chosen || fact.claim == always() || count == max_premises) continue;
        lacks_memory |= fact.is_stale;
        if (fact.is_stale) continue;
        fact.is_chosen = true;
        ++count;
        reach(fact.claim);
      }
    }
  }

  // A result that has no name gives way to the expression that it is.
  void inline_temporaries(const Formula& claim) {
    for (Fact& own : facts_) {
      if (!own.is_chosen || own.defines == none || !function_[own.defines].name.empty() ||
          own.claim.kind != Formula::same)
        continue;
      const auto is_own = [&](const Formula& part) { return part == word(own.defines); };
      if (any_part(claim, is_own)) continue;
      own.is_chosen = false;
      for (Fact& other : facts_) {
        if (&other == &own || !other.is_chosen) continue;
        other.claim = replaced(other.claim, own.claim.operands[0], own.claim.operands[1]);
        own.is_chosen |= any_part(other.claim, is_own);
      }
    }
  }

  // An equation between words holds of their signed readings too, which the rest may be about.
  [[nodiscard]] Formula with_one_reading(Formula claim) const {
    if (claim.kind == Formula::negation) claim.operands[0] = with_one_reading(claim.operands[0]);
    const auto is_word = [](const Formula& side) {
      return is_value(side) || (side.kind == Formula::element && side.value == 4) ||
             (side.kind == Formula::number && inference::unsigned_words.contains(side.value));
    };
    const auto is_signed = [&](const Formula& side) {
      return is_value(side) && signed_.contains(static_cast<Value>(side.value));
    };
    if (claim.kind != Formula::same || !std::ranges::all_of(claim.operands, is_word) ||
        std::ranges::none_of(claim.operands, is_signed))
      return claim;
    for (Formula& side : claim.operands) side = normalised(extended(side, 4));
    return claim;
  }

  Formula variable(const Formula& reading, Value value) {
    const auto known = std::ranges::find(readings_, reading);
    const std::int64_t slot = first_variable + (known - readings_.begin());
    if (known != readings_.end()) return word(slot);
    readings_.push_back(reading);
    arguments = combined(Formula::push, reading, std::move(arguments));
    const std::string stem = identifier(function_[value].name);
    std::string name = stem;
    for (int copy = 1; std::ranges::count(lemma.variables, name) > 0; ++copy)
      name = stem + std::to_string(copy);
    lemma.variables.push_back(name);
    return word(slot);
  }

  Formula generalised(Formula formula) {
    if (is_value(formula)) return variable(formula, static_cast<Value>(formula.value));
    if (is_signed_value(formula))
      if (const auto value = static_cast<Value>(formula.operands[0].value); !words_.contains(value))
        return variable(formula, value);
    if (formula.kind == Formula::invoke) return formula;
    for (Formula& part : formula.operands) part = generalised(std::move(part));
    return formula;
  }

  void state(const Formula& claim) {
    std::vector<Formula> parts;
    for (auto fact = facts_.rbegin(); fact != facts_.rend(); ++fact)
      if (fact->is_chosen && std::ranges::count(parts, fact->claim) == 0)
        parts.push_back(with_one_reading(fact->claim));
    parts.push_back(claim);
    for (const Formula& part : parts)
      for_each_reading(part, [&](Value value, bool is_signed) {
        if (!is_signed) words_.insert(value);
      });
    for (Formula& part : parts) part = generalised(std::move(part));
    Formula premises = always();
    for (const Value value : words_) {
      const Formula held = generalised(word(value));
      if (function_[value].op != Op::address && function_[value].object == none)
        premises = both(std::move(premises), both(at_most(number(0), held),
                                                  less(held, number(inference::word_modulus))));
    }
    for (std::size_t i = 0; i + 1 < parts.size(); ++i)
      premises = both(std::move(premises), parts[i]);
    lemma.claim =
        closed(combined(Formula::disjunction, {Formula::negation, 0, {premises}}, parts.back()));
  }

  const Module& module_;
  const Function& function_;
  ControlFlow flow_;
  std::vector<Fact> facts_;
  std::set<Value> signed_;         // the values that are read as signed somewhere
  std::set<Value> words_;          // and as unsigned
  std::vector<Formula> readings_;  // that the variables stand for
};

}  // namespace

OpenGoals::OpenGoals(Module& module) : module_(module), functions_(module.functions) {
  for (std::size_t i = 0; i < functions_.size() && !module.theory.proofs.text.empty(); ++i) {
    Function& function = module.functions[i];
    for (const Site& site : sites_of(module, functions_[i])) {
      if (!lemmas::has_explicit_proof(module.theory, site.name)) continue;
      const Goal goal(module, functions_[i], site);
      if (!goal.can_be_stated) continue;
      Builder builder(module, function);
      for (const Value value : builder.reopen(function[site.before].block)) {
        if (value == site.before)
          builder.append({.op = Op::assume,
                          .number = std::ssize(module.theory.lemmas),
                          .role = Instruction::citation,
                          .claim = goal.arguments,
                          .location = function[site.obligation].location});
        builder.keep(value);
      }
      module.theory.lemmas.push_back(goal.lemma);
      function.is_specified = true;
    }
  }
}

std::string OpenGoals::advice(std::size_t function, const Shortfall& shortfall) const {
  const std::vector<Site> sites = sites_of(module_, functions_[function]);
  const auto site = std::ranges::find_if(sites, [&](const Site& each) {
    return each.obligation == shortfall.obligation && each.edge == shortfall.edge;
  });
  if (site == sites.end()) return "";
  const Demand& demand = module_.demands[functions_[function][site->obligation].demand];
  const Goal goal(module_, functions_[function], *site);
  if (demand.lemma || (demand.is_access() && !has_product(goal.lemma.claim))) return "";
  if (!goal.can_be_stated)
    return "\n  an explicit proof cannot read memory at a label other than `Pre`; state the step "
           "that is missing as a `lemma`";
  SourceTheory theory = module_.theory;
  theory.lemmas.push_back(goal.lemma);
  return (goal.lacks_memory ? "\n  the goal below lacks what was known of memory before a write; "
                              "`assert` what it needs\n"
                            : "\n") +
         lemmas::open_goal(theory, theory.lemmas.size() - 1);
}

}  // namespace fpcc::c
