// A module's code, with whatever its outline says of each address. The words and the entry points
// are the module's own; all else is the outline's word, which may be false or missing.
#pragma once

#include <optional>

#include "consumer/reader/module.hpp"
#include "machine/instruction.hpp"
#include "producer/program/outline.hpp"

namespace fpcc::report {

using Address = std::int64_t;  // in words; a jump can name one outside the memory

// Empty if the module has no outline. Throws Failure::malformed.
std::vector<Outline> outlines_of(const Module& module);

class AnnotatedCode {
 public:
  // Both must outlive it.
  AnnotatedCode(const Module& module, const std::vector<Outline>& outlines);

  [[nodiscard]] const Module& module() const { return module_; }
  [[nodiscard]] std::optional<Word> word_at(Address address) const;  // nothing unless it is code
  [[nodiscard]] std::string label_at(Address address) const;         // or empty
  [[nodiscard]] std::string name_of(Address address) const;          // its label, or its number
  [[nodiscard]] std::string instruction_at(Address address) const;
  [[nodiscard]] std::string host_name(const Instruction& call) const;

  // Files are numbered through all the outlines.
  [[nodiscard]] const std::vector<const SourceText*>& files() const { return files_; }
  [[nodiscard]] std::optional<SourcePlace> place_at(Address address) const;
  [[nodiscard]] std::vector<const OutlinedPoint*> points_at(Address address) const;
  [[nodiscard]] std::vector<Address> noted_jumps(Address address) const;
  [[nodiscard]] const std::map<Address, const OutlinedProcedure*>& procedures() const {
    return procedures_;
  }

 private:
  struct Part {
    const Outline* outline;
    std::size_t first_file;
  };

  const Module& module_;
  std::map<Address, const Segment*> segments_;
  std::map<Address, Part> parts_;  // by base
  std::vector<const SourceText*> files_;
  std::map<Address, std::string> labels_;
  std::multimap<Address, const OutlinedPoint*> points_;
  std::map<Address, const OutlinedProcedure*> procedures_;
};

std::string address_text(Address address);

}  // namespace fpcc::report
