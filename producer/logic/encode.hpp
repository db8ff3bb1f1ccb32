// Writes declarations in the format that check_declarations reads.
#pragma once

#include <string>
#include <vector>

#include "producer/logic/declaration.hpp"

namespace fpcc::logic {

// One declaration as bytes, with its constants still named, so that it can go in any section.
struct Encoded {
  std::vector<std::string> declares;  // in the kernel's order
  std::vector<std::string> uses;
  std::string body;
};

// An inductive is taken to declare `.rec` too; Theory::add corrects that where it does not.
Encoded encode(const Declaration& declaration);

using Names = std::vector<std::string>;

// A section of the declarations. `table` names the constants that precede it, and is extended
// with the section's own. A used name that is in neither is taken from the trusted logic, and so
// is every name in `also_trusted`.
std::string write_section(const std::vector<Encoded>& declarations, Names& table,
                          const Names& also_trusted = {});

// The declarations that `roots` need, directly or not, in their original order.
std::vector<Encoded> needed(const std::vector<Encoded>& library, const Names& roots);

// A library as bytes and back, for building it into the producer.
std::string pack(const std::vector<Encoded>& library);
std::vector<Encoded> unpack(std::string_view bytes);

void write_number(std::string& out, std::uint64_t number);
void write_signed(std::string& out, std::int64_t number);
void write_text(std::string& out, std::string_view text);

}  // namespace fpcc::logic
