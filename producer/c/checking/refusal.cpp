// The lines that lead to a failed obligation: those of a run, or else those that every run passes.
#include <algorithm>

#include "producer/c/checking/report.hpp"
#include "producer/c/syntax/places.hpp"

namespace fpcc::c {
namespace {

// A long run is told by how it starts and how it ends.
constexpr std::size_t first_steps = 40;
constexpr std::size_t last_steps = 160;

// The others were added by the compiler, or are mere bookkeeping.
bool is_statement(const Instruction& instruction) {
  const Op op = instruction.op;
  return instruction.location.length > 0 &&
         (op == Op::compute || op == Op::load || op == Op::store || op == Op::call ||
          op == Op::host || op == Op::branch);
}

class Path {
 public:
  Path(const Module& module, Evidence& evidence)
      : evidence_(evidence), places_(*module.sources, evidence.outline.files) {}

  void pass(Location location, bool follows_gap = false) {
    const SourcePlace place = places_.of(location);
    if (steps_.empty() || steps_.back().place != place)
      steps_.push_back({.place = place, .follows_gap = follows_gap});
    if (steps_.size() <= first_steps + last_steps) return;
    steps_.erase(steps_.begin() + first_steps);
    steps_[first_steps].follows_gap = true;
  }

  void show(const std::string& name, const std::string& value) {
    std::vector<ShownValue>& values = steps_.back().values;
    std::erase_if(values, [&](const ShownValue& each) { return each.name == name; });
    values.push_back({name, value});
  }

  void end_at(Location location, bool follows_gap = false) {
    pass(location, follows_gap);
    evidence_.place = steps_.back().place;
    evidence_.path.assign(steps_.begin(), steps_.end());
  }

 private:
  Evidence& evidence_;
  Places places_;
  std::deque<PathStep> steps_;
};

std::vector<ShownValue> shown_arguments(const Signature& signature, const Arguments& arguments) {
  std::vector<ShownValue> shown;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Parameter& parameter = signature.parameters[i];
    std::string list;
    for (const Word word : arguments[i])
      list += (list.empty() ? "" : ", ") +
              std::to_string(parameter.is_signed ? inference::as_signed(word) : word);
    shown.push_back(
        {parameter.name, parameter.kind == Parameter::buffer ? '[' + list + ']' : list});
  }
  return shown;
}

}  // namespace

Refusal refusal(const Module& module, const Witness& witness) {
  const Function& entry = module.functions[witness.entry];
  Evidence evidence{Evidence::run, entry.signature.name,
                    shown_arguments(entry.signature, witness.arguments), witness.violation.calls,
                    failing_values(module, witness)};
  Path path(module, evidence);
  path.pass(entry.location);
  const auto on_step = [&](std::size_t function, Value value, Word result) {
    const Instruction& instruction = module.functions[function][value];
    if (!is_statement(instruction)) return;
    path.pass(instruction.location);
    if (instruction.name.empty() || (instruction.op != Op::compute && instruction.op != Op::load))
      return;
    if (const auto text =
            held_text(entry.signature, instruction, result, instruction.range.low < 0))
      path.show(instruction.name, *text);
  };
  Arguments arguments = witness.arguments;
  interpret(module, witness.entry, arguments, {.on_step = on_step});
  const Function& failing = module.functions[witness.violation.function];
  path.end_at(module.demands[failing[witness.violation.obligation].demand].location);
  return {report_witness(module, witness), std::move(evidence)};
}

Refusal refusal(const Module& module, const Function& function, const Shortfall& shortfall) {
  const Instruction& obligation = function[shortfall.obligation];
  const ControlFlow flow(function);
  std::vector<BlockId> blocks{obligation.block};
  while (blocks.back() != 0) blocks.push_back(flow.dominator(blocks.back()));
  Evidence evidence{.function = function.signature.name};
  Path path(module, evidence);
  path.pass(function.location);
  bool has_met = false;  // other paths, since the last step
  for (auto block = blocks.rbegin(); block != blocks.rend(); ++block) {
    has_met |= function.blocks[*block].predecessors.size() > 1;
    for (const Value value : function.blocks[*block].code) {
      if (value == shortfall.obligation) break;
      if (is_statement(function[value]))
        path.pass(function[value].location, std::exchange(has_met, false));
    }
  }
  path.end_at(module.demands[obligation.demand].location, has_met);
  return {report_shortfall(module, function, shortfall), std::move(evidence)};
}

}  // namespace fpcc::c
