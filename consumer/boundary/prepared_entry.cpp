// Checks what does not depend on the arguments, and recognises plain signatures.
#include "consumer/boundary/prepared_entry.hpp"

#include <algorithm>

#include "consumer/boundary/evaluator.hpp"
#include "consumer/error.hpp"
#include "consumer/io/source_syntax.hpp"

namespace fpcc {
namespace {

constexpr std::int64_t sign_bit = 0x80000000;

[[noreturn]] void refuse(const Signature& signature, const std::string& cause) {
  throw Error(Failure::refused, signature.name + " cannot be called: " + cause);
}

bool describe_length(const Parameter& buffer, const Signature& signature,
                     PlainSignature::Slot& slot) {
  const Formula& written = buffer.detail;

  if (written.kind == Formula::number) {
    slot.least = buffer.size * static_cast<std::uint64_t>(written.value);
    return 0 <= written.value && written.value < sign_bit;
  }
  // Read as unsigned, a negative length is too large to be accepted, and takes the general path.
  const bool is_signed = written.kind == Formula::extended && written.value == sign_bit;
  const Formula& length = is_signed ? written.operands[0] : written;
  slot.length_reg = static_cast<Word>(length.value);
  slot.scale = buffer.size;
  return length.kind == Formula::slot &&
         std::ranges::any_of(signature.parameters, [&](const Parameter& parameter) {
           return parameter.kind == Parameter::scalar && parameter.reg == length.value;
         });
}

PlainSignature as_plain(const Signature& signature) {
  if (signature.precondition.kind != Formula::always ||
      signature.parameters.size() > PlainSignature::max_parameters)
    return {};
  PlainSignature plain{PlainSignature::no_arguments};
  for (std::size_t i = 0; i < signature.parameters.size(); ++i) {
    const Parameter& parameter = signature.parameters[i];
    PlainSignature::Slot& slot = plain.slots[i];
    slot.reg = parameter.reg;
    slot.is_writable = parameter.is_writable;
    if (parameter.kind == Parameter::scalar) {
      const ScalarRange range(parameter);
      slot.low = static_cast<std::uint64_t>(range.low);
      slot.width = static_cast<std::uint64_t>(range.high - range.low);
      plain.kinds = PlainSignature::followed_by(plain.kinds, Argument::Kind::number);
    } else if (parameter.kind == Parameter::buffer && describe_length(parameter, signature, slot)) {
      plain.kinds = PlainSignature::followed_by(plain.kinds, Argument::Kind::buffer);
    } else {
      return {};
    }
  }
  return plain;
}

}  // namespace

void check_argument_count(const Signature& signature, std::size_t count) {
  const auto wanted = std::ranges::count_if(signature.parameters, takes_argument);
  if (std::cmp_equal(wanted, count)) return;
  throw Error(Failure::unusable, signature.name + " takes " + std::to_string(wanted) +
                                     (wanted == 1 ? " argument, not " : " arguments, not ") +
                                     std::to_string(count) + ": " + print_signature(signature));
}

PreparedEntry::PreparedEntry(const Module& module, std::size_t entry, const Limits& limits)
    : signature(&module.entries.at(entry).signature),
      index(entry),
      address(module.entries[entry].address) {
  if (signature->stack > limits.stack)
    refuse(*signature, "it needs " + std::to_string(signature->stack) +
                           " bytes of stack, and the limit is " + std::to_string(limits.stack));
  for (const Parameter& parameter : signature->parameters) {
    try {
      const bool is_structured = parameter.kind == Parameter::structured;
      layouts.push_back(is_structured ? lay_out(parameter.detail) : ShapeLayout{});
    } catch (const Error& error) {
      refuse(*signature, "parameter " + parameter.name + ": " + error.what());
    }
  }
  plain = as_plain(*signature);
}

}  // namespace fpcc
