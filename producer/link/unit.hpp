// One module, as the linker sees it.
#pragma once

#include "consumer/reader/binary.hpp"
#include "producer/link/link.hpp"
#include "producer/logic/encode.hpp"
#include "producer/program/auxiliaries.hpp"
#include "producer/program/interface.hpp"
#include "producer/program/outline.hpp"

namespace fpcc::linker {

// An entry point, by the positions of its unit and of itself in that unit.
struct Export {
  std::size_t unit = 0;
  std::size_t entry = 0;
};

// An entry point as the linked binary has it: with no auxiliary variable.
struct Closed {
  Signature signature;
  SlotFormulas auxiliaries{};  // their values in a call
};

struct Unit {
  std::string name;  // for messages
  Interface interface;
  std::vector<Segment> segments{};
  std::vector<Signature> hosts{};
  // By the name of the certificate. The last declaration is the module's lemma.
  std::map<std::string, std::vector<logic::Encoded>> proofs{};
  std::optional<Outline> outline{};

  std::vector<Closed> closed{};   // by entry point
  std::vector<Export> targets{};  // by import

  [[nodiscard]] const std::vector<Entry>& imports() const { return interface.linkage.imports; }
  [[nodiscard]] std::int64_t offset_of(std::size_t entry) const {
    return std::int64_t{interface.entries[entry].address} - std::int64_t{image_start / 4};
  }
};

using Units = std::vector<Unit>;

// The one module of a certified binary, or those of a linked one.
Units read_units(const LinkInput& input, const std::string& lemma_file = {});

// Its own, else the file's, else this release's.
std::string lemmas_of(const Binary& binary, const std::string& lemma_file);

[[noreturn]] void refuse(const std::string& cause);

// In the syntax of the module's source, as far as that is known.
std::string specification(const Unit& unit, const Signature& signature);

}  // namespace fpcc::linker
