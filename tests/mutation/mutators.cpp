#include "tests/mutation/mutators.hpp"

#include "consumer/reader/bytes.hpp"
#include "machine/instruction.hpp"
#include "producer/logic/encode.hpp"

namespace fpcc::test {
namespace {

template <class Items>
auto& any_of(Items& items, Random& random) {
  return items[random.below(items.size())];
}

// Usually off by a little, as a bug is.
template <class Number>
void nudge(Number& number, Random& random) {
  const std::int64_t step =
      random.one_in(4) ? std::int64_t{1} << random.below(33) : random.between(1, 2);
  number =
      static_cast<Number>(static_cast<std::int64_t>(number) + (random.one_in(2) ? step : -step));
}

// Deletes, repeats, overwrites or swaps one item.
template <class Item>
void rearrange(std::vector<Item>& items, Random& random) {
  if (items.empty()) return;
  const auto place = items.begin() + random.between(0, std::ssize(items) - 1);
  const Item other = any_of(items, random);
  switch (random.below(4)) {
    case 0: items.erase(place); break;
    case 1: items.insert(place, other); break;
    case 2: *place = other; break;
    default: std::swap(*place, place + 1 == items.end() ? items.front() : place[1]);
  }
}

Word with_another_field(Word word, Random& random) {
  Instruction instruction = decode(word);
  const auto reg = static_cast<std::uint8_t>(random.below(random.one_in(2) ? 10 : register_count));
  switch (random.below(6)) {
    case 0: instruction.a = reg; break;
    case 1: instruction.b = reg; break;
    case 2: instruction.c = reg; break;
    case 3: instruction.opcode = operations()[random.below(operations().size())].opcode; break;
    default: nudge(instruction.number, random);
  }
  return encode(instruction).value_or(word);
}

void collect_nodes(Formula& formula, std::vector<Formula*>& nodes) {
  nodes.push_back(&formula);
  for (Formula& operand : formula.operands) collect_nodes(operand, nodes);
}

void mutate_formula(Formula& formula, Random& random) {
  std::vector<Formula*> nodes;
  collect_nodes(formula, nodes);
  Formula& node = *any_of(nodes, random);
  const auto kind = static_cast<Formula::Kind>(random.below(formula_forms.size()));
  const bool is_condition = node.kind >= Formula::always && node.kind <= Formula::some_of;
  switch (random.below(6)) {
    case 0: node = Formula(*any_of(nodes, random)); break;
    case 1: std::ranges::reverse(node.operands); break;
    case 2:
      node = is_condition ? Formula{} : Formula{Formula::number, random.between(-1, 9)};
      break;
    case 3:
      node = is_condition
                 ? Formula{Formula::negation, 0, {node}}
                 : Formula{Formula::minus, 0, {node, {Formula::number, random.between(-2, 2)}}};
      break;
    case 4:
      if (formula_forms[kind].operands == node.operands.size()) node.kind = kind;
      break;
    default: nudge(node.value, random);
  }
}

void mutate_parameter(Parameter& parameter, Random& random) {
  switch (random.below(8)) {
    case 0: parameter.reg = static_cast<Word>(random.below(register_count)); break;
    case 1: parameter.size = Word{1} << random.below(3); break;
    case 2: parameter.is_signed = !parameter.is_signed; break;
    case 3: parameter.is_writable = !parameter.is_writable; break;
    case 4:
      parameter.kind = static_cast<Parameter::Kind>(random.below(Parameter::label + 1));
      break;
    default: mutate_formula(parameter.detail, random);
  }
}

struct Declaration {
  std::vector<std::uint64_t> constants;
  std::string body;
};

// A body is read as numbers throughout: the bytes of its ASCII names are small ones.

std::string with_another_instruction(const std::string& body, Random& random) {
  std::vector<std::uint64_t> numbers;
  for (Bytes bytes("a body", body); bytes.left() > 0;) numbers.push_back(bytes.number());
  std::uint64_t& code = any_of(numbers, random);
  std::uint64_t operand = code / 8;
  nudge(operand, random);
  switch (random.below(5)) {
    case 0: rearrange(numbers, random); break;
    case 1: code = code / 8 * 8 + random.below(8); break;
    default: code = 8 * operand + code % 8;
  }
  std::string changed;
  for (const std::uint64_t number : numbers) logic::write_number(changed, number);
  return changed;
}

}  // namespace

void mutate_code(Module& module, Random& random) {
  Segment& code = any_of(module.segments, random);
  if (code.region != Region::code) return mutate_code(module, random);
  Word& word = any_of(code.words, random);
  switch (random.below(8)) {
    case 0: word ^= Word{1} << random.below(32); break;
    case 1: word = static_cast<Word>(random.between(0, UINT32_MAX)); break;
    case 2: rearrange(code.words, random); break;
    default: word = with_another_field(word, random);
  }
  code.size = static_cast<Word>(code.words.size());
}

void mutate_layout(Module& module, Random& random) {
  Segment& segment = any_of(module.segments, random);
  switch (random.below(7)) {
    case 0: return nudge(segment.base, random);
    case 1: segment.region = static_cast<Region>(random.below(3)); return;
    case 2:
      segment.size -= static_cast<Word>(random.between(1, std::min<Word>(segment.size, 4)));
      return segment.words.resize(std::min<std::size_t>(segment.words.size(), segment.size));
    case 3: return nudge(any_of(module.entries, random).address, random);
    case 4: return rearrange(module.entries, random);
    case 5: return rearrange(module.imports, random);
    default:
      if (!segment.words.empty()) nudge(any_of(segment.words, random), random);
  }
}

void mutate_signature(Module& module, Random& random) {
  Signature& signature = !module.imports.empty() && random.one_in(4)
                             ? any_of(module.imports, random)
                             : any_of(module.entries, random).signature;
  std::vector<Parameter>& list = random.one_in(4) ? signature.results : signature.parameters;
  switch (random.below(8)) {
    case 0: return nudge(signature.stack, random);
    case 1: return rearrange(list, random);
    case 2: return mutate_formula(signature.precondition, random);
    case 3: return mutate_formula(signature.postcondition, random);
    default:
      if (!list.empty()) mutate_parameter(any_of(list, random), random);
  }
}

void mutate_policy(Policy& policy, Random& random) {
  switch (random.below(5)) {
    case 0: policy.checks_results = true; break;
    case 1: policy.is_total = !grants(policy.reads | policy.writes, Region::anywhere); break;
    default:
      (random.one_in(2) ? policy.reads : policy.writes).reset(random.below(region_names.size()));
  }
}

void mutate_declarations(std::string& section, Random& random) {
  Bytes bytes("a section", section);
  for (auto names = bytes.number(); names > 0; --names) bytes.text();
  std::string changed = section.substr(0, section.size() - bytes.left());
  std::vector<Declaration> declarations;
  while (bytes.left() > 0) {
    Declaration& next = declarations.emplace_back();
    for (auto count = bytes.number(); count > 0; --count) next.constants.push_back(bytes.number());
    next.body = bytes.text();
  }
  // By size, so that the main proof gets most of the changes.
  auto chosen = declarations.begin();
  for (std::size_t at = random.below(section.size());
       at >= chosen->body.size() && chosen + 1 != declarations.end(); ++chosen)
    at -= chosen->body.size();
  if (random.one_in(50)) {
    rearrange(declarations, random);
  } else if (random.one_in(6) && !chosen->constants.empty()) {
    nudge(any_of(chosen->constants, random), random);
  } else {
    chosen->body = with_another_instruction(chosen->body, random);
  }
  for (const auto& [constants, body] : declarations) {
    logic::write_number(changed, constants.size());
    for (const std::uint64_t constant : constants) logic::write_number(changed, constant);
    logic::write_text(changed, body);
  }
  section = changed;
}

}  // namespace fpcc::test
