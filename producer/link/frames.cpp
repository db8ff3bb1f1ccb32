// Bytecode's parameters are called s0, s1, ... from the top of the stack, and then as its
// variables.
#include "producer/link/frames.hpp"

#include <algorithm>

#include "producer/assembler/assembler.hpp"
#include "producer/link/resolution.hpp"
#include "producer/prover/certify.hpp"

namespace fpcc::linker {
namespace {

using Parameters = std::vector<Parameter>;

const Parameter* find(const Parameters& parameters, const std::string& name) {
  const auto found = std::ranges::find(parameters, name, &Parameter::name);
  return found == parameters.end() ? nullptr : &*found;
}

// What `larger` has beyond `smaller`, or nothing if it does not have all of that, with its types.
std::optional<Parameters> frame_of(const Parameters& smaller, Parameters larger) {
  for (const Parameter& each : smaller) {
    const Parameter* same = find(larger, each.name);
    if (same == nullptr || same->size != each.size) return std::nullopt;
    larger.erase(larger.begin() + (same - larger.data()));
  }
  return larger;
}

Formula slot(std::int64_t index) { return {Formula::slot, index}; }

// The export's signature with the frame added, which it leaves as it was.
Signature framed(const Signature& given, const Signature& assumed, const Parameters& before,
                 const Parameters& after) {
  SlotFormulas places;
  for (const Parameter& each : given.parameters)
    places[each.reg] = slot(find(assumed.parameters, each.name)->reg);
  for (const Parameter& each : given.results)
    places[result_slots + each.reg] = slot(result_slots + find(assumed.results, each.name)->reg);
  Signature result = with_slots(given, places);
  result.parameters = assumed.parameters;
  result.results = assumed.results;
  for (std::size_t i = 0; i < before.size(); ++i)
    result.postcondition =
        conjoined(result.postcondition,
                  {Formula::same, 0, {slot(result_slots + after[i].reg), slot(before[i].reg)}});
  return result;
}

// Every value passes through a word of the adapter's frame, chosen by its register in `outer`.
Program adapter(const Signature& inner, Signature outer, const Parameters& before,
                const Parameters& after) {
  constexpr Word frame_bytes = 2 * 4 * register_count;
  std::string text =
      ".extern inner()\n.export outer()\nSUB r31 := r31 - " + std::to_string(frame_bytes) + "\n";
  const auto cell = [](std::int64_t at) { return "m(r31 + " + std::to_string(4 * at) + ")"; };
  const auto store = [&](Word reg, std::int64_t at) {
    text += "STW " + cell(at) + " := r" + std::to_string(reg) + "\n";
  };
  const auto load = [&](Word reg, std::int64_t at) {
    text += "LDW r" + std::to_string(reg) + " := " + cell(at) + "\n";
  };
  store(return_register, return_register);
  for (const Parameter& each : outer.parameters) store(each.reg, each.reg);
  for (const Parameter& each : inner.parameters)
    load(each.reg, find(outer.parameters, each.name)->reg);
  text += "CALL inner\n";
  for (const Parameter& each : inner.results) store(each.reg, result_slots + each.reg);
  for (const Parameter& each : inner.results)
    load(find(outer.results, each.name)->reg, result_slots + each.reg);
  for (std::size_t i = 0; i < before.size(); ++i) load(after[i].reg, before[i].reg);
  load(return_register, return_register);
  text += "ADDC r31 := r31 + " + std::to_string(frame_bytes) + "\nRET\n";
  Program program = assemble("the frame of " + inner.name, text);
  outer.stack = inner.stack + frame_bytes;
  program.linkage.exports = {outer.name};
  program.linkage.imports[0].signature = inner;
  program.module.entries[0].signature = std::move(outer);
  return program;
}

// Null if the two types have the same stack and variables.
std::optional<Program> adapter_for(const Unit& client, std::size_t import, const Unit& library,
                                   std::size_t entry) {
  const Signature& assumed = client.imports()[import].signature;
  const Signature& given = library.closed[entry].signature;
  const auto before = frame_of(given.parameters, assumed.parameters);
  const auto after = frame_of(given.results, assumed.results);
  if (!before || !after ||
      !std::ranges::equal(*before, *after, {}, &Parameter::size, &Parameter::size))
    refuse(mismatch(client, import, library, entry,
                    "the assumed stack and variables must have the export's types, and any "
                    "others must keep theirs"));
  if (before->empty()) return std::nullopt;
  return adapter(given, framed(given, assumed, *before, *after), *before, *after);
}

}  // namespace

void add_frame_adapters(Units& units, const std::vector<Policy>& policies) {
  const auto is_bytecode = [&](std::size_t unit) {
    return !units[unit].interface.linkage.label_types.empty();
  };
  for (std::size_t client = 0, count = units.size(); client < count; ++client)
    for (std::size_t i = 0; i < units[client].targets.size(); ++i) {
      const Export target = units[client].targets[i];
      if (!is_bytecode(client) || !is_bytecode(target.unit)) continue;
      const auto program = adapter_for(units[client], i, units[target.unit], target.entry);
      if (!program) continue;
      const std::string bytes = certify(*program, policies, {.outline = false});
      Unit made = read_units({units[target.unit].name, bytes}).at(0);
      made.interface.is_adapter = true;
      made.closed = {{program->module.entries[0].signature}};
      made.targets = {target};
      units[client].targets[i] = {units.size(), 0};
      units.push_back(std::move(made));
    }
}

}  // namespace fpcc::linker
