// The steps of a link, in order, and the placing of modules.
#include "producer/link/link.hpp"

#include <algorithm>

#include "consumer/loader/loader.hpp"
#include "consumer/loader/validation.hpp"
#include "machine/instruction.hpp"
#include "producer/link/composition.hpp"
#include "producer/link/frames.hpp"
#include "producer/program/binary_writer.hpp"
#include "producer/prover/certify.hpp"

namespace fpcc {
namespace {

using namespace linker;

// Each module is preceded by its table of imports.
void choose_bases(Units& units) {
  std::uint64_t free = image_start / 4;
  for (Unit& unit : units) {
    free += unit.targets.size();
    unit.interface.base = static_cast<Word>(free);
    for (Segment& segment : unit.segments) {
      segment.base = static_cast<Word>(free);
      free += segment.size;
    }
    if (free > arguments_start / 4)
      refuse("the modules take more than " + std::to_string(arguments_start - image_start) +
             " bytes together");
  }
}

Word address_of(const Unit& unit, std::size_t entry) {
  return static_cast<Word>(unit.interface.base + unit.offset_of(entry));
}

Segment import_table(const Units& units, const Unit& unit) {
  const auto size = static_cast<Word>(unit.targets.size());
  Segment table{Region::code, unit.interface.base - size, size};
  for (Word i = size; i > 0; --i) {
    const auto [library, entry] = unit.targets[i - 1];
    const Word distance = address_of(units[library], entry) - (unit.interface.base - i);
    const std::optional<Word> jump =
        encode({.opcode = Opcode::br, .number = static_cast<std::int32_t>(distance)});
    if (!jump)
      refuse("`" + unit.imports()[i - 1].signature.name + "` lies beyond the " +
             std::to_string(number_range(Form::jump).highest) + " words that a call from " +
             unit.name + " can reach: give the module with the large data last");
    table.words.push_back(*jump);
  }
  return table;
}

Module placed(Units& units) {
  choose_bases(units);
  Module module{.imports = shared_hosts(units)};
  for (const Unit& unit : units) {
    if (!unit.targets.empty()) module.segments.push_back(import_table(units, unit));
    std::ranges::copy(unit.segments, std::back_inserter(module.segments));
    for (std::size_t i = 0; i < unit.closed.size() && !unit.interface.is_adapter; ++i)
      module.entries.push_back({address_of(unit, i), unit.closed[i].signature});
  }
  return module;
}

// Each follows its module to the new place.
void keep_outlines(const Units& units, Module& module) {
  std::vector<Outline> outlines;
  for (const Unit& unit : units)
    if (unit.outline) outlines.emplace_back(*unit.outline).base = unit.interface.base;
  if (!outlines.empty()) module.notes[outline_note] = write_outlines(std::move(outlines));
}

// Which input is at fault is worked out only once the whole has failed.
[[noreturn]] void blame(const std::vector<LinkInput>& inputs, const std::string& lemma_file,
                        const Policy& policy, const Error& failure) {
  if (failure.failure == Failure::exhausted) throw Error(failure);
  for (const LinkInput& input : inputs) try {
      const Binary binary = read_binary(input.bytes);
      validate(binary.module, {.hosts = binary.module.imports});
      for (const Certificate& certificate : binary.certificates)
        prover::check_open_module(binary, policy, lemmas_of(binary, lemma_file), certificate.proof);
    } catch (const Error& error) {
      refuse(input.name + " is rejected: its proof does not fit its code: " + error.what());
    }
  refuse(std::string("the linked proof is rejected, so a module misstates what it proves: ") +
         failure.what());
}

Linked link_here(const std::vector<LinkInput>& inputs, const LinkOptions& options) {
  Units units;
  for (const LinkInput& input : inputs)
    std::ranges::move(read_units(input, options.lemmas), std::back_inserter(units));
  std::erase_if(units, [](const Unit& unit) { return unit.interface.is_adapter; });
  if (units.empty()) throw Error(Failure::unusable, "there is nothing to link");
  close_signatures(units, options.assumptions);
  resolve_imports(units);
  const std::vector<Policy> policies =
      options.policies.empty() ? common_policies(units) : options.policies;
  for (const Policy& policy : policies) choose_certificates(units, policy);
  add_frame_adapters(units, policies);
  Binary binary{placed(units)};
  for (const Policy& policy : policies) validate(binary.module, policy);

  Linked linked;
  Composition composition(units, binary.module);
  std::vector<Interface> interfaces;
  for (const Unit& unit : units) interfaces.emplace_back(unit.interface).grants.clear();
  std::vector<std::vector<logic::Encoded>> certificates;
  for (const Policy& policy : policies) {
    const std::vector<std::string> chosen = choose_certificates(units, policy);
    certificates.push_back(composition.certificate(chosen));
    for (std::size_t i = 0; i < units.size(); ++i)
      interfaces[i].grants[policy.name] = units[i].interface.grants.at(chosen[i]);
    linked.policies.push_back(policy.name);
  }
  binary.module.notes[interface_note] = write_interfaces(interfaces);
  keep_outlines(units, binary.module);
  const std::string lemmas = prover::attach_proofs(binary, linked_names(binary.module), policies,
                                                   certificates, options.split_lemmas);
  linked.binary = write_binary(binary);
  Loader loader;
  for (const Policy& policy : policies) try {
      loader.load(linked.binary, policy, lemmas);
    } catch (const Error& error) {
      blame(inputs, options.lemmas, policy, error);
    }
  return linked;
}

}  // namespace

Linked link(const std::vector<LinkInput>& inputs, const LinkOptions& options) {
  Linked linked;
  run_with_stack(CheckLimits{}.depth, [&] { linked = link_here(inputs, options); });
  return linked;
}

}  // namespace fpcc
