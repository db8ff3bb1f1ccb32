// How a C function looks to the machine: which words go in and out, in which registers, and under
// which contract.
#pragma once

#include <set>

#include "producer/c/lowering/specification.hpp"

namespace fpcc::c {

// The scalars of a type, as words or less, named by their paths. Padding has no name. Nothing if
// there are more than `limit`.
std::optional<std::vector<Field>> leaves_of(Types& types, const Type& type, std::size_t limit);

constexpr std::size_t the_result = ~std::size_t{0};

// One word of a parameter, of the object that it lends, or of the result.
struct Passed {
  std::size_t parameter;
  Field part;
};

// The signature lists the inputs. If it is inferred, the start and size of the object of each
// pointer among them follow.
struct Interface {
  Signature signature{};
  bool is_inferred = false;
  std::vector<Passed> inputs{};
  std::vector<Passed> outputs{};
  Formula unassigned{};  // the part of the postcondition that `assigns` gives
  std::optional<Formula> measure{};
  std::set<std::size_t> borrowed{};  // pointers whose object is copied in, and out again
};

Word argument_register(std::size_t index);

// With `is_inferred`, a pointer needs no `\valid`, and those in `borrowed` are not passed at all.
Interface interface_of(Unit& unit, const Definition& definition, bool is_inferred,
                       std::set<std::size_t> borrowed, bool is_called);

// Candidates for an inferred contract, over the slots of the signature.
std::vector<Formula> guess_preconditions(const Interface& interface,
                                         const std::vector<std::int64_t>& limits);
std::vector<Formula> guess_postconditions(const Interface& interface,
                                          const std::vector<std::int64_t>& limits);

}  // namespace fpcc::c
