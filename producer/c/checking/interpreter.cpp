// An interpreter with sparse memory. Objects lie far apart, so no stray access lands in another.
#include "producer/c/checking/interpreter.hpp"

#include <algorithm>
#include <unordered_map>

#include "producer/c/checking/candidates.hpp"

namespace fpcc::c {
namespace {

using inference::Wide;

constexpr std::size_t max_steps = 50'000;
constexpr std::size_t max_depth = 200;
constexpr std::size_t max_calls = 70;
constexpr Wide max_elements = 70'000;
constexpr Word local_gap = 0x1000;

struct Halt {};

class Interpreter {
 public:
  Interpreter(const Module& module, const Observers& observers)
      : module_(module), observers_(observers) {}

  Run run(std::size_t entry, Arguments& arguments) {
    try {
      std::vector<Word> inputs;
      result_.is_refused = true;
      if (!place(module_.functions[entry].signature, arguments, inputs)) return result_;
      result_.is_refused = false;
      for (; calls_ <= (module_.data_size > 0 ? max_calls : 1) && result_.steps < max_steps / 10;
           ++calls_) {
        call(entry, inputs, 0);
        std::erase_if(written_, [](const auto& byte) { return byte.first >= arguments_start; });
      }
    } catch (const Halt&) {
      return result_;
    }
    return result_;
  }

 private:
  using Slots = std::function<Wide(std::int64_t)>;
  using Written = std::unordered_map<Word, std::uint8_t>;
  struct Frame {
    std::size_t index;
    const Function& function;
    std::vector<Word> inputs;
    std::vector<Word> values;
    std::map<ObjectId, Word> locals{};
    std::vector<Word> results{};
    Written at_call{};
  };

  void step() {
    if (++result_.steps > max_steps) throw Halt();
  }

  [[nodiscard]] Word byte_at(Word address) const {
    if (const auto found = visible_->find(address); found != visible_->end()) return found->second;
    if (address >= arguments_start) {
      const std::size_t index = (address - arguments_start) / buffer_spacing;
      const Word at = address % buffer_spacing;
      return index < buffers_.size() && at < buffers_[index].size() ? buffers_[index][at] : 0;
    }
    for (const Object& object : module_.objects)
      if (const Word at = address - static_cast<Word>(image_start) - object.position;
          object.is_static() && at < object.size)
        return static_cast<Word>(initial_value(module_, object, at / 4 * 4, 4, false)) >>
                   8 * (at % 4) &
               255;
    return 0;
  }

  [[nodiscard]] Word read(Word address, Word width) const {
    Word value = 0;
    for (Word i = 0; i < width; ++i) value |= byte_at(address + i) << 8 * i;
    return value;
  }

  Wide evaluate(const Formula& formula, const Slots& slots) {
    const auto part = [&](std::size_t i) { return evaluate(formula.operands[i], slots); };
    switch (formula.kind) {
      case Formula::number: return formula.value;
      case Formula::slot: return slots(formula.value);
      case Formula::extended:
        return [&](Wide x) { return x < formula.value ? x : x - 2 * Wide{formula.value}; }(part(0));
      case Formula::element:
        return read(static_cast<Word>(part(0)), static_cast<Word>(formula.value));
      case Formula::always: return 1;
      case Formula::conjunction: return part(0) != 0 ? part(1) : 0;
      case Formula::disjunction: return part(0) != 0 ? 1 : part(1);
      case Formula::negation: return 1 - part(0);
      case Formula::every:
      case Formula::some_of: {
        const Wide if_empty = formula.kind == Formula::every ? 1 : 0;
        for (Wide k = part(0), end = part(1); k < end; ++k, step())
          if (evaluate(formula.operands[2], [&](std::int64_t slot) {
                return slot == formula.value ? k : slots(slot);
              }) != if_empty)
            return 1 - if_empty;
        return if_empty;
      }
      case Formula::choice: return part(0) <= part(1) ? part(2) : part(3);
      case Formula::earlier: {
        const Written* now = std::exchange(visible_, at_call_);
        const Wide then = part(0);
        visible_ = now;
        return then;
      }
      case Formula::push:
      case Formula::invoke: return apply(formula, slots);
      default: return arithmetic(formula.kind, part(0), part(1));
    }
  }

  // The function is well founded.
  Wide apply(const Formula& call, const Slots& slots) {
    step();
    std::deque<Wide> arguments;
    const Formula* callee = &call;
    for (; callee->kind == Formula::push; callee = &callee->operands[1])
      arguments.push_front(evaluate(callee->operands[0], slots));
    functions_.push_back(callee->kind == Formula::invoke ? callee : functions_.back());
    if (functions_.size() > max_depth) throw Halt();
    const Wide result = evaluate(functions_.back()->operands.at(1), [&](std::int64_t slot) {
      return arguments.at(static_cast<std::size_t>(slot));
    });
    functions_.pop_back();
    return result;
  }

  static bool looks_before_a_step(const Formula& claim) {
    return (claim.kind == Formula::earlier && claim.value != 0) ||
           std::ranges::any_of(claim.operands, looks_before_a_step);
  }

  static Wide arithmetic(Formula::Kind kind, Wide a, Wide b) {
    if (kind == Formula::at_most || kind == Formula::same)
      return a == b || (kind == Formula::at_most && a < b) ? 1 : 0;
    if (kind == Formula::plus || kind == Formula::minus)
      return kind == Formula::plus ? a + b : a - b;
    if (kind == Formula::times) {
      Wide product = 0;
      if (__builtin_mul_overflow(a, b, &product) || product >> 110 != product >> 127) throw Halt();
      return product;
    }
    if (b <= 0) throw Halt();
    return kind == Formula::quotient ? inference::floor_divide(a, b)
                                     : a - b * inference::floor_divide(a, b);
  }

  bool place(const Signature& signature, Arguments& arguments, std::vector<Word>& inputs) {
    std::array<Word, register_count> registers{};
    const Slots slots = [&](std::int64_t slot) {
      return registers.at(static_cast<std::size_t>(slot));
    };
    buffers_.resize(arguments.size());
    for (const bool fits_buffers : {false, true}) {
      for (std::size_t i = 0; i < arguments.size(); ++i) {
        const Parameter& parameter = signature.parameters[i];
        const bool is_buffer = parameter.kind == Parameter::buffer;
        const Wide length = !is_buffer     ? 1
                            : fits_buffers ? std::max<Wide>(evaluate(parameter.detail, slots), 0)
                                           : arguments[i].size();
        if (length > max_elements) return false;
        arguments[i].resize(static_cast<std::size_t>(length));
        result_.steps += arguments[i].size() / 16;
        buffers_[i].clear();
        for (Word& element : arguments[i]) {
          element = shortened(element, parameter.size, parameter.is_signed);
          for (Word byte = 0; byte < parameter.size; ++byte)
            buffers_[i].push_back(static_cast<std::uint8_t>(element >> 8 * byte));
        }
        registers.at(parameter.reg) = is_buffer ? buffer_address(i) : arguments[i][0];
      }
    }
    for (const Parameter& parameter : signature.parameters)
      inputs.push_back(registers.at(parameter.reg));
    return evaluate(signature.precondition, slots) != 0;
  }

  static Word shortened(Word value, Word width, bool is_signed) {
    const Word spare = 32 - 8 * width;
    return is_signed ? static_cast<Word>(static_cast<std::int32_t>(value << spare) >> spare)
                     : value << spare >> spare;
  }

  Word address_of(Frame& frame, ObjectId id) {
    const Object& object = module_.objects[id];
    if (object.is_static()) return static_cast<Word>(image_start) + object.position;
    if (object.kind == Object::buffer) return frame.inputs[object.parameter];
    const auto [known, is_new] = frame.locals.try_emplace(id);
    if (is_new && stack_ < stack_floor + object.size + local_gap) throw Halt();
    if (is_new) known->second = stack_ -= object.size + local_gap;
    return known->second;
  }

  Word value_of(Frame& frame, Value value) {
    return frame.function[value].floats() ? compute(frame, frame.function[value])
                                          : frame.values[value];
  }

  Word compute(Frame& frame, const Instruction& instruction) {
    const auto operand = [&](std::size_t i) { return value_of(frame, instruction.operands[i]); };
    const auto number = static_cast<Word>(instruction.number);
    switch (instruction.op) {
      case Op::constant: return number;
      case Op::parameter: return frame.inputs[number];
      case Op::address: return address_of(frame, instruction.object);
      case Op::offset: return operand(0) + number * operand(1);
      case Op::result: return frame.results[number];
      case Op::load:
        return shortened(read(operand(0), instruction.width), instruction.width,
                         instruction.is_signed);
      case Op::compute:
      case Op::branch: {
        const Computed result = operation(instruction.opcode).meaning(operand(0), operand(1));
        if (result.fault != Fault::none) throw Halt();
        if (instruction.op == Op::branch && observers_.on_comparison)
          observers_.on_comparison(operand(0), operand(1));
        return result.value;
      }
      default: return operand(0);
    }
  }

  void check(Frame& frame, Value value) {
    const Instruction& instruction = frame.function[value];
    if (!is_in_force(module_, instruction) ||
        (instruction.op == Op::assume && instruction.conjecture != none))
      return;
    if (instruction.op == Op::require && module_.demands[instruction.demand].kind == Demand::wish)
      return;
    if (instruction.role != Instruction::fact || looks_before_a_step(instruction.claim)) return;
    at_call_ = &frame.at_call;
    const Slots slots = [&](std::int64_t slot) {
      return value_of(frame, static_cast<Value>(slot));
    };
    if (evaluate(instruction.claim, slots) != 0) return;
    if (instruction.conjecture != none)
      return observers_.on_refuted ? observers_.on_refuted(instruction.conjecture) : void();
    for (const Formula& part : conjuncts(instruction.claim)) {
      if (instruction.op == Op::assume || evaluate(part, slots) != 0) continue;
      Violation& violation = result_.violation.emplace(Violation{frame.index, value, part, calls_});
      for_each_slot(part, [&](Value slot) { violation.values[slot] = value_of(frame, slot); });
      break;
    }
    throw Halt();
  }

  std::vector<Word> operands_of(Frame& frame, const Instruction& instruction) {
    std::vector<Word> words;
    for (const Value operand : instruction.operands) words.push_back(value_of(frame, operand));
    return words;
  }

  void execute(Frame& frame, Value value, std::size_t depth) {
    const Instruction& instruction = frame.function[value];
    switch (instruction.op) {
      case Op::phi:
      case Op::hint:
      case Op::jump:
      case Op::leave: return;
      case Op::trap:
      case Op::unreachable: throw Halt();
      case Op::require:
      case Op::assume: return check(frame, value);
      case Op::host: frame.results = {0}; return;
      case Op::call:
        frame.results = call(static_cast<std::size_t>(instruction.number),
                             operands_of(frame, instruction), depth + 1);
        return;
      case Op::store:
        for (Word i = 0; i < instruction.width; ++i)
          written_[value_of(frame, instruction.operands[0]) + i] =
              static_cast<std::uint8_t>(value_of(frame, instruction.operands[1]) >> 8 * i);
        return;
      default: frame.values[value] = compute(frame, instruction);
    }
  }

  std::vector<Word> call(std::size_t index, std::vector<Word> inputs, std::size_t depth) {
    const Function& function = module_.functions[index];
    if (depth > max_depth) throw Halt();
    Frame frame{index, function, std::move(inputs), std::vector<Word>(function.values.size())};
    result_.steps += frame.values.size() / 256;
    if (function.is_specified) frame.at_call = written_;
    const Word stack = stack_;
    std::vector<Word> passed;
    for (BlockId block = 0; true;) {
      if (observers_.on_block) observers_.on_block(index, block);
      for (const Value value : function.blocks[block].code) {
        step();
        execute(frame, value, depth);
        if (observers_.on_step) observers_.on_step(index, value, frame.values[value]);
      }
      const Value ending = function.ending(block);
      if (function[ending].op == Op::leave) {
        stack_ = stack;
        return operands_of(frame, function[ending]);
      }
      const BlockId next =
          function.blocks[block]
              .successors[function[ending].op == Op::branch && frame.values[ending] == 0 ? 1 : 0];
      const std::span<const Value> phis = phis_of(function, next);
      passed.clear();
      for (const Value phi : phis)
        passed.push_back(
            value_of(frame, function[phi].operands[edge_index(function, block, next)]));
      for (std::size_t i = 0; i < phis.size(); ++i) frame.values[phis[i]] = passed[i];
      block = next;
    }
  }

  const Module& module_;
  const Observers& observers_;
  Run result_;
  std::vector<std::vector<std::uint8_t>> buffers_;
  Written written_;
  const Written* visible_ = &written_;  // to a read
  const Written* at_call_ = &written_;
  std::vector<const Formula*> functions_;  // being evaluated
  Word stack_ = image_start;
  std::size_t calls_ = 1;
};

}  // namespace

Run interpret(const Module& module, std::size_t entry, Arguments& arguments,
              const Observers& observers) {
  return Interpreter(module, observers).run(entry, arguments);
}

}  // namespace fpcc::c
