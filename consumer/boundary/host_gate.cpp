// A false precondition leaves the machine stuck, as in the logic. Whatever else goes wrong stops
// the call, which `host_step` always allows.
#include "consumer/boundary/host_gate.hpp"

#include "consumer/error.hpp"

namespace fpcc {
namespace {

// The word for r0, if the answer is of the declared type. With no result declared, it is zero.
std::optional<Word> answer_word(const Signature& signature, std::int64_t answer) {
  if (signature.results.empty()) return 0;
  if (!ScalarRange(signature.results[0]).contains(answer)) return std::nullopt;
  return static_cast<Word>(answer);
}

}  // namespace

const Parameter& HostCall::parameter(std::size_t position, bool is_buffer) const {
  if (position < signature_.parameters.size() &&
      (signature_.parameters[position].kind == Parameter::buffer) == is_buffer)
    return signature_.parameters[position];
  throw Error(Failure::unusable, "parameter " + std::to_string(position) + " of " +
                                     signature_.name +
                                     (is_buffer ? " is not a buffer" : " is not a number"));
}

std::int64_t HostCall::number(std::size_t position) const {
  const Parameter& scalar = parameter(position, false);
  return ScalarRange(scalar).number_in(call_.at_call()[scalar.reg]);
}

std::span<const std::uint8_t> HostCall::bytes(std::size_t position) const {
  parameter(position, true);
  return {memory_.at(call_.spans()[position].address()), call_.spans()[position].size()};
}

bool HostCall::is_writable(std::size_t position) const {
  return position < call_.spans().size() && call_.spans()[position].is_writable;
}

std::span<std::uint8_t> HostCall::writable_bytes(std::size_t position) const {
  if (!is_writable(position))
    throw Error(Failure::unusable, "parameter " + std::to_string(position) + " of " +
                                       signature_.name + " is not a writable buffer");
  return {memory_.at(call_.spans()[position].address()), call_.spans()[position].size()};
}

HostReply HostGate::call(Word index, const Registers& registers, GuestMemory& memory) {
  constexpr HostReply stuck{HostReply::Kind::refuse};
  if (index >= boundary_.module().imports.size()) return stuck;
  const Signature& signature = boundary_.module().imports[index];

  Evaluator call(signature, registers, memory, boundary_.limits().evaluation);
  const auto in_doubt = [&] {
    return stop(signature,
                std::string("has a precondition that cannot be decided because ") + call.doubt());
  };
  if (!call.measure_buffers()) return in_doubt();
  if (!permissions_) permissions_ = boundary_.permissions();
  for (const Span& span : call.spans()) {
    if (!permissions_->readable.covers(span.address(), span.end())) return stuck;
    if (span.is_writable && !permissions_->writable.covers(span.address(), span.end()))
      return stuck;
  }
  const Truth verdict = call.called();
  if (verdict == Truth::no) return stuck;
  if (verdict == Truth::doubt) return in_doubt();
  for (const Span& span : call.spans())
    if (!memory.mapped().covers(span.address(), span.end()))
      return stop(signature, "was given a buffer outside mapped memory");
  call.remember_buffers();
  return ask(index, signature, call, memory);
}

HostReply HostGate::ask(Word index, const Signature& signature, Evaluator& call,
                        GuestMemory& memory) {
  HostAnswer answer;
  try {
    answer = host_.answer(index, HostCall(signature, call, memory));
  } catch (...) {
    thrown_ = std::current_exception();
  }
  if (!answer) return stop(signature, "stopped the call");
  const auto word = answer_word(signature, *answer);
  Registers after = call.at_call();
  after[0] = word.value_or(0);
  const Truth verdict = word ? call.returned(after) : Truth::no;
  if (verdict == Truth::yes) return {HostReply::Kind::answer, after[0]};
  return stop(signature,
              "answered " + std::to_string(*answer) +
                  (verdict == Truth::no
                       ? ", which breaks its contract"
                       : std::string(", which cannot be checked because ") + call.doubt()));
}

HostReply HostGate::stop(const Signature& signature, const std::string& cause) {
  cause_ = "the host function " + signature.name + " " + cause;
  return {HostReply::Kind::stop};
}

void HostGate::rethrow() const {
  if (thrown_) std::rethrow_exception(thrown_);
}

}  // namespace fpcc
