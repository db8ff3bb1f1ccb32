#include "consumer/loader/validation.hpp"

#include <algorithm>
#include <set>

#include "consumer/error.hpp"

namespace fpcc {
namespace {

void require(bool holds, const std::string& place, const char* otherwise) {
  if (!holds) throw Error(Failure::rejected, place + ": " + otherwise);
}

bool is_closed(const Formula& shape, std::int64_t binders = 0) {
  if (shape.kind == Formula::self_shape) return shape.value >= 0 && shape.value < binders;
  return std::ranges::all_of(shape.operands, [&](const Formula& operand) {
    return is_closed(operand, binders + (shape.kind == Formula::rec_shape ? 1 : 0));
  });
}

void validate_parameters(const std::vector<Parameter>& parameters, const std::string& owner) {
  std::set<Word> registers;
  std::set<std::string> names;
  for (const Parameter& p : parameters) {
    const std::string place = "r" + std::to_string(p.reg) + " in the signature of `" + owner + "`";
    require(p.reg < register_count, place, "there is no such register");
    require(p.reg != return_register && p.reg != allocation_register && p.reg != stack_register,
            place, "the register is reserved");
    require(registers.insert(p.reg).second, place, "the register is named twice");
    require(p.size == 1 || p.size == 2 || p.size == 4, place, "its size is not 1, 2 or 4 bytes");
    require(is_closed(p.detail), place, "its type refers to a `rec` that is not there");
    const bool is_given = p.kind == Parameter::fixed || p.kind == Parameter::label;
    require(is_given || names.insert(p.name).second, place, "its name is used twice");
    const std::int64_t lowest = p.kind == Parameter::label ? -std::int64_t{UINT32_MAX} : 0;
    require(!is_given || (p.detail.kind == Formula::number && p.detail.value >= lowest &&
                          p.detail.value <= UINT32_MAX),
            place, "its value is out of range");
  }
}

bool is_code(const Module& module, std::int64_t address) {
  return std::ranges::any_of(module.segments, [&](const Segment& segment) {
    return segment.region == Region::code && address >= segment.base &&
           address - segment.base < segment.size;
  });
}

void validate_segments(const std::vector<Segment>& segments) {
  std::uint64_t free = image_start / 4;
  for (const Segment& segment : segments) {
    const std::string place = "the segment at word " + std::to_string(segment.base);
    require(segment.base >= free, place, "it overlaps an earlier one, or lies below the image");
    free = std::uint64_t{segment.base} + segment.size;
    require(segment.size > 0 && free <= arguments_start / 4, place,
            "it is empty, or runs past the image");
    require(segment.region == Region::data ? segment.words.size() <= segment.size
                                           : segment.words.size() == segment.size,
            place, "its contents do not match its size");
  }
}

void validate_import(const Signature& import, const Policy& policy) {
  const std::string place = "host function `" + import.name + "`";
  const auto offered = std::ranges::find(policy.hosts, import.name, &Signature::name);
  require(offered != policy.hosts.end(), place, "the policy does not offer it");
  require(same_contract(import, *offered), place, "the policy gives it another contract");
  validate(*offered);
  for (const Parameter& p : import.parameters)
    require(p.kind == Parameter::scalar || p.kind == Parameter::buffer, place,
            "it can take only numbers and buffers");
  for (const Parameter& p : import.results)
    require(p.kind == Parameter::scalar && p.reg == 0, place,
            "it can answer only with a number in r0");
}

}  // namespace

bool same_contract(const Signature& a, const Signature& b) {
  const auto same = [](const Parameter& p, const Parameter& q) {
    return std::tie(p.kind, p.reg, p.size, p.is_signed, p.is_writable, p.detail) ==
           std::tie(q.kind, q.reg, q.size, q.is_signed, q.is_writable, q.detail);
  };
  return std::ranges::equal(a.parameters, b.parameters, same) &&
         std::ranges::equal(a.results, b.results, same) && a.precondition == b.precondition &&
         a.postcondition == b.postcondition;
}

void validate(const Signature& signature) {
  validate_parameters(signature.parameters, signature.name);
  validate_parameters(signature.results, signature.name);
  const std::string place = "the signature of `" + signature.name + "`";
  for (const Parameter& result : signature.results)
    require(result.kind == Parameter::scalar || result.kind == Parameter::structured, place,
            "a result must be a number or have a type");
  require(signature.stack <= image_start - stack_floor, place, "no stack is that large");
}

void validate(const Module& module, const Policy& policy) {
  validate_segments(module.segments);
  for (const Signature& import : module.imports) validate_import(import, policy);
  require(!module.entries.empty(), "the module", "it has no entry point");
  std::set<std::string> names;
  for (const auto& [address, signature] : module.entries) {
    const std::string place = "entry point `" + signature.name + "`";
    validate(signature);
    require(names.insert(signature.name).second, place, "its name is used twice");
    require(is_code(module, address), place, "it is not in the code");
    for (const Parameter& p : signature.parameters)
      require(p.kind != Parameter::label || is_code(module, address + p.detail.value), place,
              "a label parameter is not in the code");
    for (const Signature& demand : policy.demands)
      require(
          (demand.name != "*" && demand.name != signature.name) || same_contract(signature, demand),
          place, "its signature is not the one that the policy demands");
  }
  for (const Signature& demand : policy.demands)
    require(demand.name == "*" || names.contains(demand.name), "entry point `" + demand.name + "`",
            "the policy demands it, and it is missing");
}

}  // namespace fpcc
