// Describes a function to the abstract interpreter, with one variable for each value.
#include "producer/c/checking/candidates.hpp"

#include <algorithm>

#include "producer/inference/analysis.hpp"

namespace fpcc::c {
namespace {

using inference::Linear;
using inference::Operand;
using inference::Variable;

constexpr std::size_t max_templates = 12;
constexpr std::size_t max_products = 4;

class Describer {
 public:
  Describer(const Module& module, const Function& function, const ControlFlow& flow)
      : module_(module),
        function_(function),
        flow_(flow),
        variables_(function.values.size(), none) {}

  std::map<BlockId, std::vector<Formula>> run() {
    routine_.blocks.resize(function_.blocks.size());
    out_ = &routine_.blocks[0].statements;
    number_values();
    for (BlockId block = 0; block < function_.block_count(); ++block) describe(block);
    std::map<BlockId, std::vector<Formula>> guesses;
    for (const auto& [block, findings] : inference::analyse(routine_).findings) {
      for (const std::vector<Formula>* group : {&findings.sure, &findings.plausible}) {
        for (const Formula& fact : *group) {
          bool is_named = true;
          for_each_slot(fact, [&](Variable variable) { is_named &= variable < values_.size(); });
          if (is_named)
            guesses[static_cast<BlockId>(block)].push_back(
                substituted(fact, [&](Variable variable) { return word(values_[variable]); }));
        }
      }
    }
    return guesses;
  }

 private:
  void name(Value value) {
    variables_[value] = routine_.variable_count++;
    values_.push_back(value);
  }

  // Those that never change come first, so that relations are written with them.
  void number_values() {
    std::vector<bool> is_used(function_.values.size());
    for (const Block& block : function_.blocks)
      for (const Value value : block.code)
        for_each_use(function_[value], [&](Value use) { is_used[use] = true; });
    for (Value value = function_.value_count(); value-- > 0;)
      if (is_used[value] && function_[value].floats())
        for (const Value operand : function_[value].operands) is_used[operand] = true;
    for (Value value = 0; value < function_.value_count(); ++value)
      if (is_used[value] && function_[value].floats() && function_[value].op != Op::constant)
        name(value);
    const std::vector<Value> floating = values_;
    for (const Block& block : function_.blocks)
      for (const Value value : block.code)
        if (function_[value].op <= Op::load || function_[value].op == Op::result) name(value);
    for (const Value value : floating) describe(value, function_[value]);
    for (const Value value : floating)
      if (function_[value].op == Op::address &&
          module_.objects[function_[value].object].kind == Object::buffer)
        place_buffer(value);
  }

  void place_buffer(Value start) {
    const Formula& extent = module_.objects[function_[start].object].extent;
    bool is_known = true;
    for_each_slot(
        extent, [&](Value use) { is_known &= variables_[use] != none && function_[use].floats(); });
    if (!is_known) return;
    assume(at_most(plus(word(start), extent), number(arguments_end)));
    assume(at_most(extent, number(INT32_MAX)));
  }

  [[nodiscard]] Operand operand(Value value) const {
    const std::optional<Word> known = function_.constant_of(value);
    return known ? Operand::number(*known) : Operand::of(variables_[value]);
  }

  void assume(const Formula& claim) {
    if (contains(claim, Formula::every) || !is_plain(claim) || claim.kind < Formula::always) return;
    out_->emplace_back(inference::Assume{substituted(claim, [&](Value value) {
      return function_.constant_of(value) ? number(function_[value].number)
                                          : word(variables_[value]);
    })});
  }

  std::optional<Variable> variable_of(const Formula& term) {
    if (term.kind == Formula::extended) return variable_of(term.operands[0]);
    if (term.kind == Formula::slot && term.value < first_bound &&
        variables_[static_cast<Value>(term.value)] != none)
      return variables_[static_cast<Value>(term.value)];
    if (term.kind != Formula::times) return std::nullopt;
    const std::optional<Variable> left = variable_of(term.operands[0]);
    const std::optional<Variable> right = variable_of(term.operands[1]);
    if (!left || !right || *left >= values_.size() || *right >= values_.size()) return std::nullopt;
    for (const inference::Product& product : routine_.products)
      if (product.left == *left && product.right == *right) return product.variable;
    if (routine_.products.size() == max_products) return std::nullopt;
    return routine_.products
        .emplace_back(inference::Product{routine_.variable_count++, *left, *right})
        .variable;
  }

  std::optional<Linear> linear(const Formula& expression) {
    const Sum sum(expression);
    if (std::abs(sum.constant) > inference::word_modulus) return std::nullopt;
    Linear form = sum.constant;
    for (const auto& [term, factor] : sum.terms) {
      const std::optional<Variable> variable = variable_of(term);
      if (!variable || std::abs(factor) > inference::word_modulus) return std::nullopt;
      form.add(Linear::of(*variable, factor));
    }
    return form;
  }

  void need(const Formula& claim) {
    if (claim.kind == Formula::conjunction || claim.kind == Formula::disjunction)
      for (const Formula& part : claim.operands) need(part);
    if (claim.kind != Formula::at_most) return;
    if (const std::optional<Linear> excess = linear(minus(claim.operands[0], claim.operands[1])))
      out_->emplace_back(inference::Need{*excess});
  }

  void describe_load(Variable target, const Instruction& load) {
    Value base = load.operands[0];
    while (function_[base].op == Op::offset || function_[base].op == Op::narrow)
      base = function_[base].operands[0];
    if (!load.tables.empty()) {
      const std::optional<Linear> offset =
          linear(minus(exact_address(function_, load.operands[0]), word(base)));
      if (function_[base].op == Op::address && offset) {
        const auto [table, is_new] =
            tables_.try_emplace(function_[base].object, routine_.tables.size());
        const Object& object = module_.objects[function_[base].object];
        if (is_new) routine_.tables.emplace_back(object.bytes).resize(object.size);
        if (object.pointers.empty())
          return out_->push_back(
              inference::Lookup{target, table->second, *offset, load.width, load.is_signed});
      }
    }
    Interval range = Interval::none();
    for (const TableFact& fact : load.tables) range = join(range, {fact.low, fact.high});
    const bool is_covered =
        !load.tables.empty() && load.tables[0].count > 1 && load.range.contains(range);
    out_->emplace_back(inference::Choose{target, is_covered ? range : load.range});
  }

  void describe_offset(Variable target, const Instruction& step) {
    Operand distance = operand(step.operands[1]);
    if (std::abs(step.number) != 1) {
      const Variable scaled = routine_.variable_count++;
      out_->emplace_back(inference::Compute{scaled, Opcode::mulw, distance,
                                            Operand::number(std::abs(step.number))});
      distance = Operand::of(scaled);
    }
    out_->emplace_back(inference::Compute{target, step.number > 0 ? Opcode::addw : Opcode::subw,
                                          operand(step.operands[0]), distance});
  }

  void describe(Value value, const Instruction& instruction) {
    const Variable target = variables_[value];
    const std::vector<Value>& operands = instruction.operands;
    switch (instruction.op) {
      case Op::parameter:
      case Op::address:
      case Op::result: return out_->push_back(inference::Choose{target, instruction.range});
      case Op::narrow:
      case Op::copy: return out_->push_back(inference::Copy{target, operand(operands[0])});
      case Op::compute:
        return out_->push_back(inference::Compute{target, instruction.opcode, operand(operands[0]),
                                                  operand(operands[1])});
      case Op::offset: return describe_offset(target, instruction);
      case Op::load: return describe_load(target, instruction);
      case Op::assume:
        if (is_in_force(module_, instruction)) assume(instruction.claim);
        return;
      case Op::require:
        if (!is_in_force(module_, instruction)) return;
        need(instruction.claim);
        for_each_slot(instruction.claim, [&](Value use) {
          if (variables_[use] != none) out_->emplace_back(inference::Observe{variables_[use]});
        });
        if (is_binding(module_, instruction) && !contains(instruction.claim, Formula::disjunction))
          assume(instruction.claim);
        return;
      default: return;
    }
  }

  // The phis take their values all at once.
  void copy_phis(BlockId from, BlockId to) {
    const std::size_t edge = edge_index(function_, from, to);
    std::vector<inference::Copy> copies;
    for (const Value phi : phis_of(function_, to)) {
      const Value given = function_[phi].operands[edge];
      Operand source = operand(given);
      if (function_[given].op == Op::phi && function_[given].block == to && given != phi) {
        out_->emplace_back(inference::Copy{routine_.variable_count, source});
        source = Operand::of(routine_.variable_count++);
      }
      copies.push_back({variables_[phi], source});
    }
    out_->insert(out_->end(), copies.begin(), copies.end());
  }

  void describe(BlockId block) {
    inference::Block& described = routine_.blocks[block];
    out_ = &described.statements;
    described.dominator = flow_.dominator(block);
    for (const Value value : function_.blocks[block].code) describe(value, function_[value]);
    const std::vector<BlockId>& targets = function_.blocks[block].successors;
    if (targets.size() == 1) {
      copy_phis(block, targets[0]);
      described.edges = {{targets[0]}};
    } else if (targets.size() == 2) {
      const Instruction& branch = function_[function_.ending(block)];
      using inference::Guard;
      const Guard guard{branch.opcode == Opcode::beq   ? Guard::equal
                        : branch.opcode == Opcode::bgt ? Guard::above
                                                       : Guard::greater,
                        operand(branch.operands[0]), operand(branch.operands[1])};
      described.edges = {{targets[0], guard}, {targets[1], guard.negated()}};
    }
  }

  const Module& module_;
  const Function& function_;
  const ControlFlow& flow_;
  inference::Routine routine_;
  std::vector<inference::Statement>* out_ = nullptr;
  std::vector<Variable> variables_;  // by value
  std::vector<Value> values_;        // by variable
  std::map<ObjectId, std::size_t> tables_;
};

// An obligation in a loop that speaks only of values at the head may hold there already.
void add_templates(const Function& function, const ControlFlow& flow, const Instruction& obligation,
                   std::map<BlockId, std::vector<Formula>>& templates) {
  for (const Formula& claim : conjuncts(obligation.claim)) {
    BlockId latest = 0;
    bool is_at_start = false;
    for_each_slot(claim, [&](Value use) {
      const Instruction& used = function[use];
      if (used.floats() || used.block < latest) return;
      is_at_start = (used.block > latest || is_at_start) && used.op == Op::phi;
      latest = used.block;
    });
    if (!is_at_start || !flow.dominates(latest, obligation.block)) continue;
    std::vector<Formula>& list = templates[latest];
    if (list.size() < max_templates && std::ranges::count(list, claim) == 0) list.push_back(claim);
  }
}

}  // namespace

std::map<BlockId, std::vector<Formula>> guess_invariants(const Module& module,
                                                         const Function& function,
                                                         const ControlFlow& flow) {
  std::map<BlockId, std::vector<Formula>> guesses = Describer(module, function, flow).run();
  // The abstract interpreter has tried the linear ones, unless they rest on what memory holds.
  const bool knows_memory = std::ranges::any_of(function.values, [](const Instruction& each) {
    const auto ends_string = [](const TableFact& fact) {
      return fact.width == 1 && fact.high == 0;
    };
    return (!each.tables.empty() && ends_string(each.tables.back())) ||
           (each.op == Op::assume && contains(each.claim, Formula::element));
  });
  std::map<BlockId, std::vector<Formula>> templates;
  for (const Block& block : function.blocks) {
    for (const Value value : block.code) {
      const Instruction& each = function[value];
      if (each.op != Op::require || !is_binding(module, each) ||
          module.demands[each.demand].kind == Demand::invariant)
        continue;
      if (knows_memory || contains(each.claim, Formula::disjunction) ||
          contains(each.claim, Formula::element) || contains(each.claim, Formula::times))
        add_templates(function, flow, each, templates);
    }
  }
  for (BlockId head = 0; head < function.block_count(); ++head)
    if (flow.is_loop_head(head))
      std::ranges::move(guess_about_digits(function, flow, head),
                        std::back_inserter(templates[head]));
  for (auto& [block, claims] : templates)
    std::ranges::move(claims, std::back_inserter(guesses[block]));
  return guesses;
}

}  // namespace fpcc::c
