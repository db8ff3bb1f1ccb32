#include "producer/program/binary_writer.hpp"

#include "producer/logic/encode.hpp"

namespace fpcc {
namespace {

using logic::write_number;
using logic::write_text;

void write(std::string& out, const Formula& formula) {
  write_number(out, formula.kind);
  if (formula_forms.at(formula.kind).has_value) logic::write_signed(out, formula.value);
  for (const Formula& operand : formula.operands) write(out, operand);
}

void write(std::string& out, const std::vector<Parameter>& parameters) {
  write_number(out, parameters.size());
  for (const Parameter& parameter : parameters) {
    write_number(out, parameter.kind);
    write_text(out, parameter.name);
    write_number(out, parameter.reg);
    write_number(out, parameter.size);
    write_number(out, parameter.is_signed ? 1 : 0);
    write_number(out, parameter.is_writable ? 1 : 0);
    write(out, parameter.detail);
  }
}

void write(std::string& out, const Signature& signature) {
  write_text(out, signature.name);
  write(out, signature.parameters);
  write(out, signature.results);
  write(out, signature.precondition);
  write(out, signature.postcondition);
  write_number(out, signature.stack);
}

void write(std::string& out, const Segment& segment) {
  write_number(out, static_cast<std::uint64_t>(segment.region));
  write_number(out, segment.base);
  write_number(out, segment.size);
  write_number(out, segment.words.size());
  for (const Word word : segment.words)
    for (unsigned shift = 0; shift < 32; shift += 8)
      out.push_back(static_cast<char>(word >> shift));
}

}  // namespace

std::string write_binary(const Binary& binary) {
  const Module& module = binary.module;
  std::string out(binary_magic);
  write_number(out, binary_version);
  write_number(out, machine_version);
  write_number(out, module.segments.size());
  for (const Segment& segment : module.segments) write(out, segment);
  write_number(out, module.entries.size());
  for (const Entry& entry : module.entries) {
    write_number(out, entry.address);
    write(out, entry.signature);
  }
  write_number(out, module.imports.size());
  for (const Signature& import : module.imports) write(out, import);
  write_number(out, module.notes.size());
  for (const auto& [key, text] : module.notes) {
    write_text(out, key);
    write_text(out, text);
  }
  write_text(out, binary.lemmas);
  write_number(out, binary.certificates.size());
  for (const Certificate& certificate : binary.certificates) {
    write_text(out, certificate.policy);
    write_text(out, certificate.proof);
  }
  return out;
}

}  // namespace fpcc
