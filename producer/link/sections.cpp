#include "producer/link/sections.hpp"

#include <map>

#include "consumer/reader/bytes.hpp"
#include "consumer/reader/declarations.hpp"
#include "producer/library/library.hpp"

namespace fpcc::linker {
namespace {

using logic::Encoded;
using logic::Names;

const Encoded* in_library(const std::string& name) {
  static const auto by_name = [] {
    std::map<std::string, const Encoded*> all;
    for (const Encoded& each : library::declarations()) all[each.declares[0]] = &each;
    return all;
  }();
  const auto found = by_name.find(name);
  return found == by_name.end() ? nullptr : found->second;
}

Encoded read_declaration(Bytes& bytes, const Names& table) {
  Encoded declaration;
  for (auto uses = bytes.number(UINT16_MAX, "a count"); uses > 0; --uses) {
    const std::size_t index = bytes.number();
    if (index >= table.size()) bytes.fail("a constant is used before it is declared");
    declaration.uses.push_back(table[index]);
  }
  declaration.body = bytes.text();
  Bytes body("declaration", declaration.body);
  for (std::size_t i = 0; i < declaration.uses.size(); ++i) body.number();
  const auto form = static_cast<DeclarationForm>(body.number(2, "a declaration's form"));
  const std::string name(body.text(max_name_bytes));
  declaration.declares = {name};
  if (form != DeclarationForm::inductive) return declaration;
  // Only the kernel can tell which eliminators an inductive has, so the library is asked.
  if (in_library(name) == nullptr)
    throw Error(Failure::rejected,
                "its proof declares `" + name + "`, which this version of fpcc does not know");
  declaration.declares = in_library(name)->declares;
  return declaration;
}

// Two that collide can only make the kernel reject the link.
void set_apart(Encoded& declaration) {
  std::string identity = declaration.body;
  for (const std::string& used : declaration.uses) identity += ' ' + used;
  const std::string suffix = '@' + std::to_string(std::hash<std::string>()(identity));
  for (std::string& name : declaration.declares) name += suffix;
}

std::vector<Encoded> read_section(std::string_view section, Names& table, bool is_of_lemmas) {
  Bytes bytes("declarations", section);
  for (auto count = bytes.number(); count > 0; --count)
    table.emplace_back(bytes.text(max_name_bytes));
  std::vector<Encoded> kept;
  while (bytes.left() > 0) {
    Encoded declaration = read_declaration(bytes, table);
    const Encoded* ours = in_library(declaration.declares[0]);
    const bool is_ours =
        ours != nullptr && ours->body == declaration.body && ours->uses == declaration.uses;
    if (!is_ours && (is_of_lemmas || ours != nullptr)) set_apart(declaration);
    table.insert(table.end(), declaration.declares.begin(), declaration.declares.end());
    if (!is_ours) kept.push_back(std::move(declaration));
  }
  return kept;
}

}  // namespace

std::vector<Encoded> read_foreign_lemmas(std::string_view section, Names& table) {
  return read_section(section, table, true);
}

std::vector<Encoded> read_certificate(std::string_view section, Names& table) {
  return read_section(section, table, false);
}

}  // namespace fpcc::linker
