// Lays out a guest's memory, and establishes `Pre` and the World for each call. Code and constants
// are loaded once: no World lets them be written, so they are still `loaded` on every later call.
#include "consumer/boundary/boundary.hpp"

#include <algorithm>
#include <limits>

#include "consumer/boundary/structured.hpp"
#include "consumer/error.hpp"
#include "consumer/io/plain_names.hpp"
#include "consumer/io/source_syntax.hpp"
#include "consumer/loader/validation.hpp"
#include "consumer/reader/policy_text.hpp"

namespace fpcc {
namespace {

constexpr std::int64_t largest_word = std::numeric_limits<Word>::max();
constexpr std::uint64_t max_stack = image_start - stack_floor;
constexpr std::uint64_t max_heap = 4 * largest_word - heap_floor;

std::uint64_t first_byte(const Segment& segment) { return std::uint64_t{4} * segment.base; }
std::uint64_t end_byte(const Segment& segment) {
  return first_byte(segment) + std::uint64_t{4} * segment.size;
}

void check_limit(const std::string& name, std::uint64_t bytes, std::uint64_t most) {
  if (bytes <= most) return;
  throw Error(Failure::unusable, "the " + name + " limit is " + std::to_string(bytes) +
                                     " bytes, and can be at most " + std::to_string(most));
}

[[noreturn]] void fail(Failure failure, const Parameter& parameter, const std::string& cause) {
  throw Error(failure, "argument " + parameter.name + ": " + cause);
}

Word scalar_word(const Parameter& parameter, const Argument& argument) {
  if (argument.kind != Argument::Kind::number)
    fail(Failure::unusable, parameter, "expected a number");
  if (const ScalarRange range(parameter); !range.contains(argument.number))
    fail(Failure::refused, parameter,
         std::to_string(argument.number) + " is outside " + print_scalar_type(parameter) + " (" +
             std::to_string(range.low) + " to " + std::to_string(range.high) + ")");
  return static_cast<Word>(argument.number);
}

Word structured_word(const Parameter& parameter, const ShapeLayout& layout,
                     const Argument& argument, HeapImage& heap) {
  if (argument.kind == Argument::Kind::buffer)
    fail(Failure::unusable, parameter,
         "expected a value of type " + print_formula(parameter.detail));
  if (argument.kind == Argument::Kind::number && !std::in_range<Word>(argument.number))
    fail(Failure::refused, parameter, std::to_string(argument.number) + " is not a word");
  try {
    if (argument.kind == Argument::Kind::structured)
      return build_value(layout, *argument.value, heap);
    return build_value(layout, Value::of(static_cast<Word>(argument.number)), heap);
  } catch (const Error& error) {
    fail(error.failure, parameter, error.what());
  }
}

// The part of `placed` that relates two buffers.
void check_apart(const std::vector<Parameter>& parameters, std::span<const Span> spans) {
  for (std::size_t i = 0; i < spans.size(); ++i) {
    for (std::size_t k = 0; k < i; ++k) {
      if (parameters[i].kind == Parameter::buffer && parameters[k].kind == Parameter::buffer &&
          (spans[i].is_writable || spans[k].is_writable) && spans[i].high > spans[k].low &&
          spans[k].high > spans[i].low)
        fail(Failure::refused, parameters[i],
             "it overlaps " + parameters[k].name + ", and one of the two is writable");
    }
  }
}

void check_precondition(const Signature& signature, Evaluator& call) {
  const Truth verdict = call.precondition();
  if (verdict == Truth::yes) return;
  const std::string demand =
      signature.name + " requires " +
      print_formula(signature.precondition,
                    parameter_scope(with_plain_names(signature).parameters, 0));
  throw Error(Failure::refused, verdict == Truth::no
                                    ? demand + ", which is false of these arguments"
                                    : demand + ", which cannot be decided because " + call.doubt());
}

}  // namespace

Boundary::Boundary(const Module& module, const Policy& policy, const Limits& limits)
    : area_(memory_.at(arguments_start), 0), module_(module), policy_(policy), limits_(limits) {
  validate(module, policy);
  check_limit("stack", limits.stack, max_stack);
  check_limit("heap", limits.heap, max_heap);
  stack_top_ = static_cast<Word>(stack_floor + (limits.stack + 15) / 16 * 16);
  heap_start_ = static_cast<Word>(largest_word - limits.heap / 4);
  memory_.map(stack_floor, stack_top_);
  memory_.map(std::uint64_t{4} * heap_start_, heap_end);

  for (const Segment& segment : module.segments) {
    memory_.map(first_byte(segment), end_byte(segment));
    memory_.load_words(segment.base, segment.words);
  }
}

void Boundary::extend_arguments(std::uint64_t size) {
  if (size <= area_.size()) return;
  if (size > arguments_end - arguments_start)
    throw Error(Failure::refused, "the buffers of one sandbox can hold at most " +
                                      std::to_string(arguments_end - arguments_start) + " bytes");
  memory_.map(arguments_start, arguments_start + size);
  area_ = {area_.data(), size};
}

Word Boundary::buffer_address(const Parameter& parameter, const Argument& argument) const {
  if (argument.kind != Argument::Kind::buffer)
    fail(Failure::unusable, parameter, "expected a buffer");
  if (parameter.is_writable && !argument.is_writable)
    fail(Failure::unusable, parameter, "expected a writable buffer");
  if (!contains(argument)) fail(Failure::refused, parameter, "the buffer is not in this sandbox");
  return static_cast<Word>(arguments_start + offset_of(argument));
}

void Boundary::enter(const PreparedEntry& entry, std::span<const Argument> arguments) {
  const Signature& signature = *entry.signature;
  const std::vector<Parameter>& parameters = signature.parameters;
  check_argument_count(signature, arguments.size());

  // Other registers keep what the guest left in them, which `Pre` allows.
  Registers registers = state_.registers;
  HeapImage heap{heap_start_};
  for (std::size_t i = 0, next = 0; i < parameters.size(); ++i) {
    const Parameter& parameter = parameters[i];
    Word& word = registers[parameter.reg];
    switch (parameter.kind) {
      case Parameter::scalar: word = scalar_word(parameter, arguments[next++]); break;
      case Parameter::buffer: word = buffer_address(parameter, arguments[next++]); break;
      case Parameter::structured:
        word = structured_word(parameter, entry.layouts[i], arguments[next++], heap);
        break;
      case Parameter::fixed: word = static_cast<Word>(parameter.detail.value); break;
      case Parameter::label:
        word = static_cast<Word>(entry.address + parameter.detail.value);
        break;
    }
  }
  set_reserved(registers, static_cast<Word>(heap_start_ + heap.words.size()));

  Evaluator& call = call_.emplace(signature, registers, memory_, limits_.evaluation);
  if (!call.measure_buffers())
    throw Error(Failure::refused, "the length of a buffer of " + signature.name +
                                      " cannot be evaluated because " + call.doubt());
  for (std::size_t i = 0, next = 0; i < parameters.size();
       next += takes_argument(parameters[i++])) {
    if (parameters[i].kind != Parameter::buffer) continue;
    const std::uint64_t size = call.spans()[i].size();
    if (size > max_buffer_bytes)
      fail(Failure::refused, parameters[i], "its declared range is 2 GiB or more");
    if (size > arguments[next].size)
      fail(Failure::refused, parameters[i],
           "the buffer has " + std::to_string(arguments[next].size) +
               " bytes, and its declared range needs " + std::to_string(size));
  }
  check_apart(parameters, call.spans());
  check_precondition(signature, call);

  if (!heap.words.empty()) memory_.load_words(heap_start_, heap.words);
  state_ = {registers, entry.address};
}

const Evaluator& Boundary::call() const {
  if (!call_) throw Error(Failure::internal, "no call has been entered");
  return *call_;
}

Permissions Boundary::permissions() const {
  const auto granted = [&](Regions regions, bool for_writing, Word heap_from) {
    RangeSet set;
    const auto add = [&](Region region, std::uint64_t low, std::uint64_t high) {
      if (grants(regions, region)) set.add(low, high);
    };
    for (const Segment& segment : module_.segments)
      add(segment.region, first_byte(segment), end_byte(segment));
    for (const Span& span : call().spans())
      if (span.is_writable || !for_writing) add(Region::arguments, span.address(), span.end());
    add(Region::stack, stack_floor, stack_top_);
    add(Region::heap, std::uint64_t{4} * heap_from, heap_end);
    add(Region::anywhere, 0, end_of_addresses);
    return set;
  };
  Permissions world{{},
                    granted(policy_.reads, false, heap_start_),
                    granted(policy_.writes, true, call().at_call()[allocation_register])};
  for (const Segment& segment : module_.segments) {
    if (segment.region == Region::code)
      world.executable.add(first_byte(segment), end_byte(segment));
    if (segment.region != Region::data)
      world.writable.remove(first_byte(segment), end_byte(segment));
  }
  return world;
}

Truth Boundary::returned() const {
  return policy_.checks_results ? Evaluator(call()).returned(state_.registers) : Truth::yes;
}

void Boundary::load_data() {
  for (const Segment& segment : module_.segments) {
    if (segment.region != Region::data) continue;
    memory_.zero(first_byte(segment) + 4 * segment.words.size(), end_byte(segment));
    memory_.load_words(segment.base, segment.words);
  }
}

Outcome Boundary::run_checked(HostHook* host, std::uint64_t fuel, const StepObserver& observer) {
  if (call_) call_->remember_buffers();
  const Outcome outcome = run_stepper(state_, memory_, permissions(), host, fuel, observer);
  leave(outcome);
  return outcome;
}

void Boundary::expect_not_stuck(const Outcome& outcome) const {
  if (!is_stuck(outcome.ending)) return;
  throw Error(Failure::internal, "certified code got " + describe(outcome, state_, memory_));
}

void Boundary::leave(const Outcome& outcome) {
  const bool may_have_changed =
      grants(policy_.writes, Region::data) || grants(policy_.writes, Region::anywhere);
  if (outcome.ending != Ending::returned && may_have_changed) load_data();
}

void Boundary::reset() {
  load_data();
  memory_.zero(stack_floor, stack_top_);

  memory_.zero(std::uint64_t{4} * heap_start_, heap_end);
  state_ = {};
  call_.reset();
}

Value Boundary::structured_result(const Parameter& result) const {
  try {
    return read_value(lay_out(result.detail), state_.registers.at(result.reg), memory_, heap_start_,
                      state_.registers[allocation_register], limits_.result_items);
  } catch (const Error& error) {
    throw Error(error.failure, "the result " + result.name + " cannot be read: " + error.what());
  }
}

}  // namespace fpcc
