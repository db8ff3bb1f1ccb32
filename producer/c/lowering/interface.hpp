// How a C function looks to the machine: which words go in and out, in which registers, and under
// which contract.
#pragma once

#include <set>

#include "producer/c/lowering/specification.hpp"

namespace fpcc::c {

// The scalars of a type, as words or less, named by their paths. Padding has no name. Nothing if
// there are more than `limit`.
std::optional<std::vector<Field>> leaves_of(Types& types, const Type& type, std::size_t limit);

constexpr std::size_t max_passed_words = 26;
constexpr std::size_t the_result = ~std::size_t{0};

// One word of a parameter, of the object that it lends, or of the result.
struct Passed {
  std::size_t parameter;
  Field part;
};

struct Lowering;

// What one `assigns` allows, and when it applies.
struct Assignable {
  Formula when;
  std::vector<ByteRange> ranges;
};

Assignable assignable_by(const Term& clause, const Specification& at_call);
// Of the words and narrower scalars that the type is made of.
std::set<Word> widths_in(const Type& type);

// The signature lists the inputs. If it is inferred, the start and size of the object of each
// pointer among them follow.
struct Interface {
  Signature signature{};
  bool is_inferred = false;
  std::vector<Passed> inputs{};
  std::vector<Passed> outputs{};
  Formula unassigned{};  // the part of the postcondition that `assigns` gives
  std::optional<Formula> measure{};
  std::vector<Assignable> frames{};
  std::set<std::size_t> writable_if_written{};  // buffers of a callee that has no `assigns`
  std::set<std::size_t> borrowed{};             // pointers whose object is copied in, and out again
};

Word argument_register(std::size_t index);

// With `is_inferred`, a pointer needs no `\valid`, and those in `borrowed` are not passed at all.
Interface interface_of(Lowering& lowering, const Definition& definition, bool is_inferred,
                       std::set<std::size_t> borrowed, bool is_called);

// Candidates for an inferred contract, over the slots of the signature.
std::vector<Formula> guess_preconditions(const Interface& interface,
                                         const std::vector<std::int64_t>& limits);
std::vector<Formula> guess_postconditions(const Interface& interface,
                                          const std::vector<std::int64_t>& limits);

// Candidates for what the contract of a modular procedure leaves unsaid, as C takes it for granted:
// where its buffers lie, and that the static variables which it does not assign keep their values.
std::vector<Formula> guess_placements(const Interface& interface, Lowering& lowering, bool calls);
std::vector<Formula> guess_kept_statics(const Interface& interface, Lowering& lowering);

}  // namespace fpcc::c
