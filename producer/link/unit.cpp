// Takes a binary apart. A proof is never decoded: only the constants that it uses are named again.
#include "producer/link/unit.hpp"

#include <algorithm>

#include "consumer/io/source_syntax.hpp"
#include "consumer/loader/validation.hpp"
#include "consumer/reader/bytes.hpp"
#include "consumer/reader/declarations.hpp"
#include "producer/library/library.hpp"
#include "producer/prover/certify.hpp"
#include "producer/prover/statement.hpp"

namespace fpcc::linker {
namespace {

using logic::Encoded;
using logic::Names;

// Only the kernel can tell which eliminators an inductive has, so the library is asked.
const Names& declared_with(const std::string& inductive) {
  static const auto known = [] {
    std::map<std::string, Names> declared;
    for (const Encoded& each : library::declarations())
      if (each.declares.size() > 1) declared[each.declares[0]] = each.declares;
    return declared;
  }();
  const auto found = known.find(inductive);
  if (found == known.end())
    refuse("its proof declares `" + inductive + "`, which this version of fpcc does not know");
  return found->second;
}

// The inverse of write_section. With no place to keep the declarations, it only fills the table.
void read_section(std::string_view section, Names& table, std::vector<Encoded>* kept = nullptr) {
  Bytes bytes("declarations", section);
  for (auto count = bytes.number(); count > 0; --count)
    table.emplace_back(bytes.text(max_name_bytes));
  while (bytes.left() > 0) {
    Encoded declaration;
    const std::size_t uses = bytes.number(UINT16_MAX, "a count");
    for (std::size_t i = 0; i < uses; ++i) {
      const std::size_t index = bytes.number();
      if (index >= table.size()) bytes.fail("a constant is used before it is declared");
      if (kept != nullptr) declaration.uses.push_back(table[index]);
    }
    const std::string_view text = bytes.text();
    Bytes body("declaration", text);
    for (std::size_t i = 0; i < uses; ++i) body.number();
    const auto form = static_cast<DeclarationForm>(body.number(2, "a declaration's form"));
    const std::string name(body.text(max_name_bytes));
    declaration.declares = form == DeclarationForm::inductive ? declared_with(name) : Names{name};
    table.insert(table.end(), declaration.declares.begin(), declaration.declares.end());
    if (kept == nullptr) continue;
    declaration.body = text;
    kept->push_back(std::move(declaration));
  }
}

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
void take_proofs(const Certificate& certificate, Names table, Units& units) {
  std::vector<Encoded> declarations;
  read_section(certificate.proof, table, &declarations);
  auto next = declarations.begin();
  for (Unit& unit : units) {
    const auto last = std::find_if(next, declarations.end(), [](const Encoded& each) {
      return each.declares[0] == prover::module_lemma;
    });
    if (last == declarations.end() || !unit.interface.grants.contains(certificate.policy))
      fail_to_match();
    unit.proofs[certificate.policy] = {next, last + 1};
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

Units units_of(const LinkInput& input) {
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
  read_section(binary.lemmas.empty() ? shared_lemmas() : binary.lemmas, table);
  std::ranges::copy(prover::stated_names(binary.module), std::back_inserter(table));
  for (const Certificate& certificate : binary.certificates) take_proofs(certificate, table, units);
  return units;
}

}  // namespace

Units read_units(const LinkInput& input) {
  try {
    return units_of(input);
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
