// A long branch is the opposite branch over a BR.
#include "producer/assembler/code_layout.hpp"

#include <utility>

namespace fpcc::assembly {
namespace {

// Lengthening one branch can push another out of reach, and so on for thousands of rounds.
constexpr int exact_rounds = 16;

Opcode opposite(Opcode test) {
  switch (test) {
    case Opcode::beq: return Opcode::bne;
    case Opcode::bne: return Opcode::beq;
    case Opcode::bgt: return Opcode::ble;
    case Opcode::ble: return Opcode::bgt;
    case Opcode::bgts: return Opcode::bles;
    default: return Opcode::bgts;
  }
}

}  // namespace

CodeLayout::CodeLayout(std::vector<Item> items, std::size_t statements, Word constant_words)
    : items_(std::move(items)),
      is_long_(items_.size()),
      item_offsets_(items_.size()),
      statement_offsets_(statements + 1),
      constant_words_(constant_words) {
  const std::int64_t reach = -number_range(Form::branch).lowest;
  int round = 0;
  do {
    place_items();
  } while (lengthen_beyond(++round == exact_rounds ? reach / 2 : reach));
}

void CodeLayout::place_items() {
  Word offset = 0;
  for (std::size_t i = 0; i < items_.size(); ++i) {
    item_offsets_[i] = offset;
    offset += is_long_[i] ? 2 : 1;
    statement_offsets_[items_[i].statement + 1] = offset;
  }
}

bool CodeLayout::lengthen_beyond(std::int64_t reach) {
  bool changed = false;
  for (std::size_t i = 0; i < items_.size(); ++i) {
    const std::optional<Target>& target = items_[i].target;
    if (is_long_[i] || !target || operation(decode(items_[i].word).opcode).form != Form::branch)
      continue;
    const std::int64_t needed = distance(*target, item_offsets_[i]);
    if (needed < -reach || needed >= reach) is_long_[i] = changed = true;
  }
  return changed;
}

Word CodeLayout::offset_of(const Label& label) const {
  if (label.section == Region::code) return offset_of(label.position);
  const Word before = label.section == Region::data ? constant_words_ : 0;
  return statement_offsets_.back() + before + static_cast<Word>(label.position);
}

std::int64_t CodeLayout::distance(const Target& target, Word from) const {
  return (target.label ? offset_of(*target.label) : 0) + target.displacement - from;
}

std::vector<Word> CodeLayout::words(const Source& source) const {
  std::vector<Word> words;
  for (std::size_t i = 0; i < items_.size(); ++i) {
    const std::optional<Target>& target = items_[i].target;
    if (!target) {
      words.push_back(items_[i].word);
      continue;
    }
    Instruction instruction = decode(items_[i].word);
    if (is_long_[i]) {
      instruction.opcode = opposite(instruction.opcode);
      instruction.number = 2;
      words.push_back(encode(instruction).value_or(0));
      instruction = {.opcode = Opcode::br};
    }
    const std::int64_t needed = distance(*target, static_cast<Word>(words.size()));
    instruction.number = static_cast<std::int32_t>(needed);
    const std::optional<Word> word = encode(instruction);
    if (!word || instruction.number != needed)
      source.fail(target->place, "this target is " + std::to_string(needed) +
                                     " words away, and an instruction reaches only " +
                                     std::to_string(number_range(Form::jump).highest) +
                                     (target->label ? "; put large arrays last" : "; use a label"));
    words.push_back(*word);
  }
  return words;
}

}  // namespace fpcc::assembly
