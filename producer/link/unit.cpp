// Takes a binary apart. A proof is never decoded: only the constants that it uses are named again.
#include "producer/link/unit.hpp"

#include <algorithm>

#include "consumer/io/source_syntax.hpp"
#include "consumer/loader/validation.hpp"
#include "producer/link/sections.hpp"
#include "producer/prover/certify.hpp"
#include "producer/prover/statement.hpp"

namespace fpcc::linker {
namespace {

using logic::Encoded;
using logic::Names;

[[noreturn]] void fail_to_match() {
  throw Error(Failure::malformed, "its list of modules does not match its contents");
}

void take_segments(const Module& module, Unit& unit) {
  const Layout& layout = unit.interface.layout;
  Word base = unit.interface.base;
  for (const auto& [region, size] :
       {std::pair{Region::code, layout.code}, std::pair{Region::constants, layout.constants},
        std::pair{Region::data, layout.data}}) {
    if (size == 0 && region != Region::code) continue;
    const auto found = std::ranges::find(module.segments, base, &Segment::base);
    if (found == module.segments.end() || found->region != region || found->size != size)
      fail_to_match();
    unit.segments.push_back(*found);
    base += size;
  }
}

// A certificate starts with the declarations of each module in turn.
void take_proofs(const Certificate& certificate, const std::vector<Encoded>& foreign_lemmas,
                 Names table, Units& units) {
  const std::vector<Encoded> declarations = read_certificate(certificate.proof, table);
  auto next = declarations.begin();
  for (Unit& unit : units) {
    const auto last = std::find_if(next, declarations.end(), [](const Encoded& each) {
      return each.declares[0] == prover::module_lemma;
    });
    if (last == declarations.end() || !unit.interface.grants.contains(certificate.policy))
      fail_to_match();
    Names used;
    for (auto each = next; each <= last; ++each)
      used.insert(used.end(), each->uses.begin(), each->uses.end());
    std::vector<Encoded>& proof = unit.proofs[certificate.policy] =
        logic::needed(foreign_lemmas, used);
    proof.insert(proof.end(), next, last + 1);
    next = last + 1;
  }
}

// A link does not need them, so it goes on without any that cannot be read.
void take_outlines(const Module& module, Units& units) {
  const auto note = module.notes.find(outline_note);
  if (note == module.notes.end()) return;
  try {
    for (Outline& outline : read_outlines(note->second)) {
      const auto is_its = [&](const Unit& unit) { return unit.interface.base == outline.base; };
      if (const auto unit = std::ranges::find_if(units, is_its); unit != units.end())
        unit->outline = std::move(outline);
    }
  } catch (const Error&) {
    return;
  }
}

Units units_of(const LinkInput& input, const std::string& lemma_file) {
  const Binary binary = read_binary(input.bytes);
  if (binary.certificates.empty()) refuse("it carries no proof");
  const auto note = binary.module.notes.find(interface_note);
  if (note == binary.module.notes.end())
    refuse("it neither exports nor imports anything, so it was not certified for linking");
  Units units;
  for (Interface& interface : read_interfaces(note->second)) {
    Unit& unit = units.emplace_back(Unit{input.name, std::move(interface)});
    unit.hosts = binary.module.imports;
    take_segments(binary.module, unit);
    if (unit.interface.entries.empty()) fail_to_match();
    for (const auto* list : {&unit.imports(), &std::as_const(unit.interface.entries)})
      for (const Entry& entry : *list) validate(entry.signature);
  }
  if (units.empty()) fail_to_match();
  take_outlines(binary.module, units);
  for (Unit& unit : units)
    if (units.size() > 1) unit.name += " (" + unit.interface.source_name + ")";
  Names table;
  const std::vector<Encoded> foreign_lemmas =
      read_foreign_lemmas(lemmas_of(binary, lemma_file), table);
  std::ranges::copy(prover::stated_names(binary.module), std::back_inserter(table));
  for (const Certificate& certificate : binary.certificates)
    take_proofs(certificate, foreign_lemmas, table, units);
  return units;
}

}  // namespace

std::string lemmas_of(const Binary& binary, const std::string& lemma_file) {
  if (!binary.lemmas.empty()) return binary.lemmas;
  return lemma_file.empty() ? shared_lemmas() : lemma_file;
}

Units read_units(const LinkInput& input, const std::string& lemma_file) {
  try {
    return units_of(input, lemma_file);
  } catch (const Error& error) {
    throw Error(error.failure, input.name + " cannot be linked: " + error.what());
  }
}

void refuse(const std::string& cause) { throw Error(Failure::rejected, cause); }

std::string specification(const Unit& unit, const Signature& signature) {
  const Linkage& linkage = unit.interface.linkage;
  std::string text = print_signature(signature);
  for (std::size_t i = 0; i < linkage.auxiliaries.size(); ++i) {
    const std::string slot =
        "slot(" + std::to_string(auxiliary_slots + static_cast<std::int64_t>(i)) + ")";
    for (std::size_t at = 0; (at = text.find(slot, at)) != std::string::npos;
         at += linkage.auxiliaries[i].size())
      text.replace(at, slot.size(), linkage.auxiliaries[i]);
  }
  const auto type = linkage.label_types.find(signature.name);
  return type == linkage.label_types.end() ? text : type->second + "\n      that is, " + text;
}

}  // namespace fpcc::linker
