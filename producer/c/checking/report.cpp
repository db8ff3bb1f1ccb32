// Writes claims back as C, with the names of the variables that hold their values.
#include "producer/c/checking/report.hpp"

#include <algorithm>

#include "producer/c/optimisation/points_to.hpp"
#include "producer/lemmas/explicit_proofs.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_shown_elements = 48;
constexpr std::size_t max_claim_length = 200;
constexpr int max_expansion = 3;

class Printer {
 public:
  Printer(const Module& module, const Function& function, const Formula& claim)
      : module_(module), function_(function) {
    for_each_slot(claim, [&](Value use) {
      if (!function[use].floats() && !function[use].name.empty())
        assigned_.insert(function[use].name);
    });
  }

  [[nodiscard]] std::string value(Value id, int depth = 0) const {
    const Instruction& instruction = function_[id];
    if (instruction.op == Op::constant)
      return std::to_string(inference::as_signed(instruction.number));
    if (instruction.floats() && assigned_.contains(instruction.name))
      return "\\old(" + instruction.name + ')';
    if (!instruction.name.empty()) return instruction.name;
    if (instruction.op == Op::narrow || instruction.op == Op::copy)
      return value(instruction.operands[0], depth);
    if (depth == max_expansion || (instruction.op != Op::compute && instruction.op != Op::offset)) {
      const std::string text = module_.sources->excerpt(instruction.location);
      return instruction.op == Op::phi || text.empty() ? "..." : text;
    }
    const std::string_view symbol = instruction.op == Op::offset
                                        ? (instruction.number > 0 ? "+" : "-")
                                        : operation(instruction.opcode).symbol;
    if (symbol == ",") return '(' + module_.sources->excerpt(instruction.location) + ')';
    return '(' + value(instruction.operands[0], depth + 1) + ' ' + std::string(symbol) + ' ' +
           value(instruction.operands[1], depth + 1) + ')';
  }

  [[nodiscard]] std::string formula(const Formula& claim) const {
    const std::vector<Formula>& parts = claim.operands;
    const auto infix = [&](const char* symbol) {
      return operand(parts[0], claim.kind) + symbol + operand(parts[1], claim.kind);
    };
    switch (claim.kind) {
      case Formula::number: return std::to_string(claim.value);
      case Formula::slot:
        return claim.value >= first_bound ? "k" : value(static_cast<Value>(claim.value));
      case Formula::extended: return formula(parts[0]);
      case Formula::element: return "*(" + formula(parts[0]) + ')';
      case Formula::plus: return infix(" + ");
      case Formula::minus: return infix(" - ");
      case Formula::times: return infix(" * ");
      case Formula::quotient: return infix(" / ");
      case Formula::remainder: return infix(" % ");
      case Formula::at_most:
        if (parts[0].kind == Formula::plus && parts[0].operands[1] == number(1))
          return formula(parts[0].operands[0]) + " < " + formula(parts[1]);
        return infix(" <= ");
      case Formula::same: return infix(" == ");
      case Formula::conjunction: return infix(" && ");
      case Formula::disjunction: return infix(" || ");
      case Formula::negation: return "!(" + formula(parts[0]) + ')';
      case Formula::every:
        return "\\forall k in [" + formula(parts[0]) + ", " + formula(parts[1]) + "); " +
               formula(parts[2]);
      default: return "1";
    }
  }

  // Empty if it would say nothing that helps.
  [[nodiscard]] std::string need(const Formula& claim) const {
    if (!is_plain(claim)) return "";
    const std::string text = formula(claim);
    return claim == never() || text.size() > max_claim_length ? "" : quoted(text);
  }

 private:
  [[nodiscard]] std::string operand(const Formula& part, Formula::Kind outer) const {
    const bool is_sum = part.kind == Formula::plus || part.kind == Formula::minus;
    const bool needs_brackets =
        (is_sum && outer >= Formula::times && outer <= Formula::remainder) ||
        (part.kind == Formula::disjunction && outer == Formula::conjunction);
    return needs_brackets ? '(' + formula(part) + ')' : formula(part);
  }

  const Module& module_;
  const Function& function_;
  std::set<std::string>
      assigned_;  // a parameter of such a name is in the claim with a later value too
};

// What has to hold, and the same as something that fails.
std::pair<std::string, std::string> statement_of(const Sources& sources, const Demand& demand,
                                                 const Instruction& obligation) {
  const std::string text = quoted(sources.excerpt(demand.location));
  const std::string& object = obligation.name;
  if (demand.is_access()) {
    const std::string subject = demand.kind == Demand::argument
                                    ? "the buffer that is passed to " + quoted(demand.callee)
                                    : text;
    const char* verb = demand.kind == Demand::read    ? " can read "
                       : demand.kind == Demand::write ? " can write "
                                                      : " can be ";
    if (object.find(", wh") != std::string::npos)
      return {subject + " stays out of " + object,
              subject + verb + (demand.kind > Demand::write ? "in " : "") + object};
    return {subject + " lies inside " + object, subject + verb + "outside " + object};
  }
  if (demand.kind == Demand::assignment)
    return {text + " changes only what the `assigns` of " + quoted(demand.callee) + " lists",
            text + " can change what the `assigns` of " + quoted(demand.callee) + " does not list"};
  if (demand.kind == Demand::invariant && !demand.callee.empty())
    return {text + " lists whatever the loop changes of " + demand.callee + ", so that it holds",
            "the loop can change " + demand.callee + " that " + text + " does not allow for"};
  if (demand.kind == Demand::variant || demand.kind == Demand::measure) {
    const std::string when =
        demand.kind == Demand::variant ? " on each turn" : " at the call in line " + demand.callee;
    return {text + " falls" + when + " and is not negative before",
            text + " can be negative, or fail to fall" + when};
  }
  if (demand.kind == Demand::completion && !demand.callee.empty())
    return {text + " is never reached, since a host function may stop a call that must return",
            text + " calls a host function, which may stop the machine, and the call must return"};
  if (demand.kind == Demand::completion)
    return {text + " does not stop the machine",
            text + " can stop the machine, and the call must return"};
  std::string subject = text;
  if (demand.kind == Demand::invariant) subject = "the loop invariant " + text;
  if (demand.kind == Demand::precondition) subject = "the `requires` of " + quoted(demand.callee);
  if (demand.kind == Demand::postcondition) subject = "the `ensures` of " + quoted(demand.callee);
  return {subject + " holds", subject + " can be false"};
}

std::string calls_of(const Sources& sources, const Demand& demand) {
  std::string text;
  for (auto call = demand.calls.rbegin(); call != demand.calls.rend(); ++call)
    text += "\n  in " + quoted(sources.excerpt(*call)) + " at " + sources.position(*call);
  return text;
}

std::string number_text(Word value, bool is_signed) {
  return std::to_string(is_signed ? inference::as_signed(value) : value);
}

bool is_read_as_signed(const Formula& formula, Value value) {
  return formula == reading(value, true) ||
         std::ranges::any_of(formula.operands,
                             [&](const Formula& part) { return is_read_as_signed(part, value); });
}

// Of a word that points into or just outside one of the run's buffers.
std::optional<std::string> address_text(const Signature& signature, Word held) {
  for (std::size_t i = 0; i < signature.parameters.size(); ++i) {
    const std::int64_t distance = std::int64_t{held} - buffer_address(i);
    if (signature.parameters[i].kind == Parameter::buffer && std::abs(distance) <= 0xffff)
      return "byte " + std::to_string(distance) + " of " + quoted(signature.parameters[i].name);
  }
  return std::nullopt;
}

std::string arguments_text(const Signature& signature, const Arguments& arguments) {
  std::string text;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Parameter& parameter = signature.parameters[i];
    std::string list;
    for (std::size_t k = 0; k < std::min(arguments[i].size(), max_shown_elements); ++k)
      list += (k == 0 ? "" : ", ") + number_text(arguments[i][k], parameter.is_signed);
    if (arguments[i].size() > max_shown_elements)
      list += ", ... " + std::to_string(arguments[i].size()) + " in all";
    text += (i == 0 ? "" : ", ") + parameter.name + " = " +
            (parameter.kind == Parameter::buffer ? '[' + list + ']' : list);
  }
  return signature.name + '(' + text + ')';
}

// What the claim depends on that the proof cannot see through: the latest loop, and memory.
struct Dependencies {
  BlockId loop = none;
  const Instruction* load = nullptr;
};

Dependencies dependencies_of(const Function& function, const Formula& claim) {
  const ControlFlow flow(function);
  Dependencies found;
  std::set<Value> seen;
  std::vector<Value> pending;
  for_each_slot(claim, [&](Value value) { pending.push_back(value); });
  for (std::size_t i = 0; i < pending.size(); ++i) {
    const Instruction& instruction = function[pending[i]];
    if (instruction.floats() || !seen.insert(pending[i]).second) continue;
    if (instruction.op == Op::phi && flow.is_loop_head(instruction.block) && found.loop == none)
      found.loop = instruction.block;
    if (instruction.op == Op::load && found.load == nullptr && found.loop == none)
      found.load = &instruction;
    if (instruction.op != Op::load)
      std::ranges::copy(instruction.operands, std::back_inserter(pending));
  }
  return found;
}

std::string advice(const Module& module, const Function& function, const Formula& missing) {
  const Sources& sources = *module.sources;
  const auto [loop, load] = dependencies_of(function, missing);
  std::string text;
  if (load != nullptr)
    text = "\n  this depends on " + quoted(load->name) +
           ", which is read from memory: test it, or state its range in a `requires` or `loop "
           "invariant`";
  if (loop != none) {
    const Location head =
        function.blocks[loop].loop.value_or(function[function.ending(loop)].location);
    text += "\n  no invariant that was found for the loop at line " +
            std::to_string(sources.line(head).number) +
            " implies this; give it a `loop invariant` that does";
  }
  if (text.empty() && function.is_inferred)
    text = "\n  no `requires` that was found for " + quoted(function.signature.name) +
           " implies this; give it a contract";
  return text;
}

// Names the last call by contract before the obligation, or in a loop whose invariant it is.
std::string note_on_calls(const Module& module, const Function& function,
                          const Instruction& obligation, bool is_on_back_edge) {
  const ControlFlow flow(function);
  std::string name;
  for (BlockId block = 0; block < function.block_count(); ++block) {
    if (!(is_on_back_edge ? flow.is_in_loop(block, obligation.block)
                          : flow.dominates(block, obligation.block)))
      continue;
    for (const Value value : function.blocks[block].code) {
      const Instruction& call = function[value];
      if (&call == &obligation && !is_on_back_edge) break;
      if (call.op == Op::call && module.functions[static_cast<std::size_t>(call.number)].is_modular)
        name = module.callee_of(call).name;
    }
  }
  return name.empty() ? "" : "\n  of a call of " + quoted(name) + ", only its contract is known";
}

std::string note_on_buffers(const Function& function, const Instruction& obligation) {
  for (const Parameter& parameter : function.signature.parameters)
    if (parameter.kind == Parameter::buffer && parameter.detail == number(0) &&
        obligation.name == quoted(parameter.name))
      return "\n  " + obligation.name + " has no length; give it one, as in /*@ requires \\valid(" +
             parameter.name + " + (0 .. n-1)); */";
  return "";
}

}  // namespace

std::optional<std::string> held_text(const Signature& entry, const Instruction& value, Word held,
                                     bool is_signed) {
  const std::optional<std::string> address = address_text(entry, held);
  const bool is_pointer =
      value.op == Op::offset ||
      (value.op == Op::phi && held >= image_start / 2 && held < arguments_start);
  return is_pointer || address ? address : number_text(held, is_signed);
}

std::vector<ShownValue> failing_values(const Module& module, const Witness& witness) {
  const Function& function = module.functions[witness.violation.function];
  const Printer printer(module, function, witness.violation.part);
  std::vector<ShownValue> values;
  for (const auto& [value, held] : witness.violation.values) {
    if (function.constant_of(value) ||
        (function[value].floats() && function[value].op != Op::parameter))
      continue;
    if (const auto text = held_text(module.functions[witness.entry].signature, function[value],
                                    held, is_read_as_signed(witness.violation.part, value)))
      values.push_back({printer.value(value), *text});
  }
  return values;
}

std::string report_witness(const Module& module, const Witness& witness) {
  const Function& function = module.functions[witness.violation.function];
  const Instruction& obligation = function[witness.violation.obligation];
  const Demand& demand = module.demands[obligation.demand];
  const Printer printer(module, function, witness.violation.part);
  std::string text =
      module.sources->report(demand.location,
                             statement_of(*module.sources, demand, obligation).second) +
      calls_of(*module.sources, demand);
  if (const std::string need = printer.need(witness.violation.part); !need.empty()) {
    text += "\n  it needs " + need;
    const char* separator = ", but ";
    for (const auto& [name, value] : failing_values(module, witness))
      text += std::exchange(separator, ", ") + name + " = " + value;
  }
  return text + "\n  confirmed by running " +
         arguments_text(module.functions[witness.entry].signature, witness.arguments) +
         (witness.violation.calls > 1 ? ' ' + std::to_string(witness.violation.calls) + " times"
                                      : "") +
         note_on_buffers(function, obligation);
}

std::string report_shortfall(const Module& module, const Function& function,
                             const Shortfall& shortfall) {
  const Instruction& obligation = function[shortfall.obligation];
  const Demand& demand = module.demands[obligation.demand];
  std::string claim = statement_of(*module.sources, demand, obligation).first;
  if (demand.kind == Demand::invariant)
    claim +=
        shortfall.is_on_back_edge ? " again after a turn of the loop" : " on entering the loop";
  std::string text =
      module.sources->report(
          demand.location,
          (shortfall.is_undecided ? "could not decide whether " : "cannot prove that ") + claim) +
      calls_of(*module.sources, demand);
  if (const std::string need = Printer(module, function, shortfall.missing).need(shortfall.missing);
      !need.empty())
    text += "\n  it needs " + need;
  Formula subject = shortfall.missing;
  if (const std::vector<BlockId>& sources = function.blocks[obligation.block].predecessors;
      subject == never() && sources.size() == 1)
    if (const Instruction& branch = function[function.ending(sources[0])]; branch.op == Op::branch)
      subject = test_of(branch);
  text += advice(module, function, subject) +
          note_on_calls(module, function, obligation, shortfall.is_on_back_edge) +
          note_on_buffers(function, obligation) + "\n  no arguments were found that make it fail";
  if (demand.lemma)
    text += "\n  an explicit proof must stand alone, so state what it relies on before a `==>`;\n" +
            lemmas::open_goal(module.theory, *demand.lemma);
  if (demand.is_access()) text += "; --bounds-checks would test it at run time";
  return text + shortfall.open_goal;
}

}  // namespace fpcc::c
