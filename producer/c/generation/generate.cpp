// Joins the functions, the constants and the data into a module, and fills in the distances.
#include <algorithm>

#include "producer/c/generation/emitter.hpp"
#include "producer/c/generation/stack.hpp"
#include "producer/c/lowering/interface.hpp"
#include "producer/c/syntax/places.hpp"

namespace fpcc::c {
namespace {

constexpr Word first_word = image_start / 4;
constexpr std::size_t max_lines = 1 << 19;

Segment static_segment(const Module& module, Object::Kind kind, Word code_size) {
  const bool is_data = kind == Object::data;
  const Word start = is_data ? module.constants_size : 0;
  Segment segment{is_data ? Region::data : Region::constants, first_word + code_size + start / 4,
                  (is_data ? module.data_size : module.constants_size) / 4};
  if (!is_data) segment.words.resize(segment.size);
  for (const Object& object : module.objects) {
    const std::size_t filled = std::max<std::size_t>(
        object.bytes.size(), object.pointers.empty() ? 0 : object.pointers.rbegin()->first + 4);
    for (Word at = 0; object.kind == kind && at < filled; at += 4) {
      const std::size_t index = (object.position - start + at) / 4;
      segment.words.resize(std::max(segment.words.size(), index + 1));
      segment.words[index] = static_cast<Word>(initial_value(module, object, at, 4, false));
    }
  }
  return segment;
}

Formula placed(Formula claim, Word code_size) {
  if (claim == word(constants_slot))
    return times(number(4), plus(word(base_slot), number(code_size)));
  for (Formula& part : claim.operands) part = placed(std::move(part), code_size);
  return claim;
}

// The formulas of its signature, and its measure.
std::vector<Formula*> contract_of(Function& function) {
  std::vector formulas{&function.signature.precondition, &function.signature.postcondition};
  for (Parameter& parameter : function.signature.parameters) formulas.push_back(&parameter.detail);
  if (function.measure) formulas.push_back(&function.measure->claim);
  return formulas;
}

// A signature can name only registers, so one that speaks of statics has the function's own address
// in a register, and counts from there. The code makes no use of it.
void add_own_address(const Module& module, Function& function) {
  if (std::ranges::none_of(contract_of(function),
                           [](const Formula* each) { return mentions_statics(*each); }))
    return;
  std::vector<Parameter>& parameters = function.signature.parameters;
  if (parameters.size() == max_passed_words)
    module.sources->fail(function.location, quoted(function.signature.name) +
                                                " has too many parameters for a contract that "
                                                "names a static variable");
  parameters.push_back({.kind = Parameter::label,
                        .name = function.signature.name,
                        .reg = argument_register(parameters.size()),
                        .detail = number(0)});
}

void locate_statics(const Module& module, Function& function, Word words_to_constants) {
  const auto located = [&](Value slot) {
    const std::optional<ObjectId> object = static_in(slot);
    if (!object) return word(slot);
    return plus(times(number(4), word(function.signature.parameters.back().reg)),
                number(4 * std::int64_t{words_to_constants} + module.objects[*object].position));
  };
  for (Formula* formula : contract_of(function))
    if (mentions_statics(*formula))
      *formula = with_signature_binders(
          normalised(substituted(with_signature_binders(*formula), located)));
}

// The stack of any other function is not known until it has been emitted.
bool is_import(const Function& function) { return function.signature.stack > 0; }

Word encoded(const fpcc::Instruction& instruction) {
  const std::optional<Word> encoding = encode(instruction);
  if (!encoding)
    throw Error(Failure::internal, "the compiler made a " +
                                       std::string(operation(instruction.opcode).mnemonic) +
                                       " that cannot be encoded");
  return *encoding;
}

}  // namespace

Program generate(Module& module, bool optimises, SourceMap& map) {
  Program program{module.sources->name(0)};
  std::vector<Line> lines;
  std::vector<Word> starts;
  std::vector<Word> frames;
  std::vector<bool> has_no_code;
  for (Function& function : module.functions) add_own_address(module, function);
  for (Function& function : module.functions) {
    has_no_code.push_back(is_import(function));
    if (is_import(function)) {
      program.linkage.add_import(function.signature);
      frames.push_back(function.signature.stack);
      starts.push_back(program.linkage.imports.back().address - first_word);
      continue;
    }
    select_instructions(module, function, optimises && !function.is_specified);
    Emitted emitted = emit(module, function);
    starts.push_back(static_cast<Word>(lines.size()));
    std::ranges::move(emitted.lines, std::back_inserter(lines));
    if (lines.size() > max_lines)
      module.sources->fail(function.location, "the code is longer than " +
                                                  std::to_string(max_lines) + " instructions");
    frames.push_back(emitted.frame);
    function.signature.stack = function.is_called ? 0 : emitted.frame;
    program.labels[function.signature.name] = starts.back();
  }
  const auto size = static_cast<Word>(lines.size());
  for (std::size_t i = 0; i < starts.size(); ++i) {
    Function& function = module.functions[i];
    locate_statics(module, function, size - starts[i]);
    if (function.measure && !has_no_code[i]) program.measures[starts[i]] = *function.measure;
  }
  if (module.must_return) declare_stacks(module, frames);
  for (std::size_t i = 0; i < starts.size(); ++i) {
    if (has_no_code[i]) continue;
    Signature signature = module.functions[i].signature;
    for (Formula* clause : {&signature.precondition, &signature.postcondition})
      *clause = with_subscripts(*clause);
    (module.functions[i].is_entry ? program.module.entries : program.procedures)
        .push_back({first_word + starts[i], signature});
  }

  Segment code{Region::code, first_word, size};
  Places places(*module.sources, map.files);
  for (Word offset = 0; offset < size; ++offset) {
    Line& line = lines[offset];
    std::int32_t& distance = line.instruction.number;
    if (line.target == Line::function)
      distance = static_cast<std::int32_t>(starts[static_cast<std::size_t>(distance)] - offset);
    if (line.target == Line::statics) distance += static_cast<std::int32_t>(size - offset);
    code.words.push_back(encoded(line.instruction));
    program.lines.push_back(module.sources->line(line.location));
    map.places.push_back(places.of(line.location));
    if (!line.variables.empty()) map.variables[offset] = std::move(line.variables);
    for (Assertion& hint : line.hints) hint.claim = placed(std::move(hint.claim), size);
    if (!line.hints.empty()) program.hints[offset] = std::move(line.hints);
    if (line.spills.words > 0) program.spills[offset] = line.spills;
    if (line.variant)
      (program.variants[offset] = *line.variant).claim = placed(line.variant->claim, size);
    for (Citation& citation : line.citations) {
      for (Formula& argument : citation.arguments) argument = placed(std::move(argument), size);
      program.citations[offset].push_back(citation);
    }
    for (const std::int64_t mark : line.marks) program.marks.emplace(offset, mark);
    if (!line.tables.empty()) program.tables[offset] = std::move(line.tables);
  }
  program.module.segments = {std::move(code)};
  if (module.constants_size > 0)
    program.module.segments.push_back(static_segment(module, Object::constant, size));
  if (module.data_size > 0)
    program.module.segments.push_back(static_segment(module, Object::data, size));
  program.module.imports = module.imports;
  program.theory = module.theory;
  return program;
}

}  // namespace fpcc::c
