// The signatures of an interface are written as a binary with no code, to share its reader.
#include "producer/program/interface.hpp"

#include "consumer/reader/bytes.hpp"
#include "producer/logic/encode.hpp"
#include "producer/program/binary_writer.hpp"

namespace fpcc {
namespace {

using logic::write_number;
using logic::write_text;

template <class Names>
void write_names(std::string& out, const Names& names) {
  write_number(out, names.size());
  for (const std::string& name : names) write_text(out, name);
}

template <class Names>
Names read_names(Bytes& bytes, std::size_t most) {
  Names names;
  for (auto count = bytes.number(most, "a count"); count > 0; --count)
    names.insert(names.end(), std::string(bytes.text(max_name_bytes)));
  return names;
}

void write(std::string& out, const Interface& interface) {
  const Linkage& linkage = interface.linkage;
  Module signatures{.entries = interface.entries, .notes = linkage.label_types};
  for (const Entry& import : linkage.imports) signatures.imports.push_back(import.signature);
  signatures.imports.push_back({.precondition = interface.constraint});
  write_text(out, interface.source_name);
  for (const Word word : {interface.base, interface.layout.code, interface.layout.constants,
                          interface.layout.data, interface.is_adapter ? 1U : 0U})
    write_number(out, word);
  write_text(out, write_binary({signatures}));
  write_names(out, interface.outer);
  write_names(out, linkage.exports);
  write_names(out, linkage.auxiliaries);
  write_number(out, interface.grants.size());
  for (const auto& [policy, grants] : interface.grants) {
    write_text(out, policy);
    write_number(out, grants.reads.to_ulong());
    write_number(out, grants.writes.to_ulong());
    write_number(out, grants.checks_results ? 1 : 0);
    write_number(out, grants.is_total ? 1 : 0);
  }
}

Interface read(Bytes& bytes) {
  const auto word = [&] { return static_cast<Word>(bytes.number(arguments_start / 4)); };
  const auto flag = [&] { return bytes.number(1, "a flag") == 1; };
  Interface interface {
    std::string(bytes.text()), word(), { word(), word(), word() }
  };
  interface.is_adapter = flag();
  Module signatures = read_binary(bytes.text()).module;
  if (signatures.imports.empty()) bytes.fail("the constraint is missing");
  interface.entries = std::move(signatures.entries);
  interface.constraint = signatures.imports.back().precondition;
  signatures.imports.pop_back();
  Linkage& linkage = interface.linkage;
  for (Signature& import : signatures.imports) linkage.add_import(std::move(import));
  linkage.label_types = std::move(signatures.notes);
  interface.outer = read_names<std::set<std::string>>(bytes, interface.entries.size());
  linkage.exports = read_names<std::set<std::string>>(bytes, interface.entries.size());
  linkage.auxiliaries = read_names<std::vector<std::string>>(bytes, max_auxiliaries);
  for (auto count = bytes.number(); count > 0; --count) {
    const std::string policy(bytes.text(max_name_bytes));
    interface.grants[policy] = {bytes.number(), bytes.number(), flag(), flag()};
  }
  return interface;
}

}  // namespace

Layout layout_of(const Module& module) {
  Layout layout;
  for (const Segment& segment : module.segments)
    (segment.region == Region::code        ? layout.code
     : segment.region == Region::constants ? layout.constants
                                           : layout.data) = segment.size;
  return layout;
}

std::string write_interfaces(const std::vector<Interface>& interfaces) {
  std::string out;
  for (const Interface& interface : interfaces) write(out, interface);
  return out;
}

std::vector<Interface> read_interfaces(std::string_view note) {
  std::vector<Interface> interfaces;
  for (Bytes bytes("the list of modules", note); bytes.left() > 0;)
    interfaces.push_back(read(bytes));
  return interfaces;
}

}  // namespace fpcc
