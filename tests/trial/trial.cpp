#include "tests/trial/trial.hpp"

#include "consumer/boundary/host_gate.hpp"
#include "tests/trial/random_arguments.hpp"
#include "tests/trial/succeeds.hpp"

namespace fpcc::test {
namespace {

constexpr Limits limits{
    .fuel = 20'000, .stack = 1 << 16, .heap = 1 << 14, .evaluation = 20'000, .result_items = 4096};
constexpr std::size_t buffer_bytes = 512;

class Caller final : Host {
 public:
  Caller(const Module& module, const Policy& policy, std::uint64_t seed)
      : boundary_(module, policy, limits), random_(seed) {
    boundary_.extend_arguments(register_count * buffer_bytes);
    for (const Segment& segment : module.segments)
      if (segment.region == Region::code) collect_constants(segment);
  }

  void call(std::size_t entry, Trial& trial) {
    const Signature& signature = boundary_.module().entries[entry].signature;
    // The boundary may refuse any call, and then the theorem says nothing.
    if (!succeeds([&] { enter(entry); })) return;
    ++trial.calls;
    HostGate gate(boundary_, *this);
    const Outcome outcome = boundary_.run_checked(&gate, limits.fuel);
    if (const std::string breach = breach_in(outcome); !breach.empty())
      trial.breach = signature.name + ": " + breach;
  }

 private:
  // Input made of the numbers that the code compares with takes more paths than noise does.
  void collect_constants(const Segment& code) {
    for (const Word word : code.words) {
      const Instruction instruction = decode(word);
      const Form form = operation(instruction.opcode).form;
      if (form == Form::constant) constants_.push_back(instruction.number);
      if (form == Form::branch && instruction.immediate) constants_.push_back(instruction.b);
    }
  }

  void fill(std::span<std::uint8_t> buffer) {
    const bool is_noise = random_.one_in(4);
    for (std::size_t i = 0; i + 1 < buffer.size(); i += 2) {
      const std::int64_t number = is_noise ? random_.between(0, 0xffff) : random_.pick(constants_);
      const bool is_swapped = random_.one_in(2);
      buffer[i] = static_cast<std::uint8_t>(is_swapped ? number >> 8 : number);
      buffer[i + 1] = static_cast<std::uint8_t>(is_swapped ? number : number >> 8);
    }
  }

  void enter(std::size_t index) {
    const PreparedEntry entry = boundary_.prepare(index);
    std::vector<Argument> arguments = random_.arguments(entry, boundary_.argument_area());
    const bool is_long = random_.one_in(2);
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      if (arguments[i].kind == Argument::Kind::number && is_long)
        arguments[i].number = random_.between(0, 100);
      if (arguments[i].kind != Argument::Kind::buffer) continue;
      const auto buffer = boundary_.argument_area().subspan(i * buffer_bytes, buffer_bytes);
      fill(buffer);
      arguments[i] = buffer;
    }
    // `Pre` lets the other registers hold anything.
    for (Word& word : boundary_.state().registers)
      word = static_cast<Word>(random_.between(0, UINT32_MAX));
    boundary_.enter(entry, arguments);
  }

  [[nodiscard]] std::string breach_in(const Outcome& outcome) const {
    if (outcome.ending == Ending::returned)
      return boundary_.returned() == Truth::no ? "it returned with its postcondition false" : "";
    const bool may_stop = !boundary_.policy().is_total || outcome.ending == Ending::out_of_fuel;
    if (may_stop && !is_stuck(outcome.ending)) return "";
    return describe(outcome, boundary_.state(), boundary_.memory());
  }

  // The gate stops the call if this breaks the function's contract.
  HostAnswer answer(Word /*import*/, const HostCall& /*call*/) override {
    return random_.between(0, 5);
  }

  Boundary boundary_;
  RandomArguments random_;
  std::vector<std::int64_t> constants_{0, 1};
};

}  // namespace

Trial try_module(const Module& module, const Policy& policy, std::uint64_t seed,
                 std::size_t attempts) {
  Caller caller(module, policy, seed);
  Trial trial;
  for (std::size_t entry = 0; entry < module.entries.size(); ++entry)
    for (std::size_t i = 0; i < attempts && trial.breach.empty(); ++i) caller.call(entry, trial);
  return trial;
}

}  // namespace fpcc::test
