// What a procedure knows when it is called, and the memory that it may touch.
// The lemmas named here are in producer/library/activation.proof.
#pragma once

#include "producer/program/interface.hpp"
#include "producer/prover/skeleton.hpp"

namespace fpcc::prover {

using obligations::Graph;
using obligations::Point;
using obligations::Range;
using obligations::Terms;

struct Procedure {
  const Entry* entry;
  std::int64_t offset;  // negative for an import
  Term signature;
  bool is_outer;  // only hosts call it, so its buffers are in the arguments' area
  // Lower than that of any procedure that calls it, unless it can call that one too.
  std::size_t rank = 0;
};

struct Permission {
  Region region;
  std::string name;
  Range range;
  Term anchor;    // the value that pointers into it are made from
  Term variable;  // stands for `proof`
  Term proof;     // that the range is covered
};

// A buffer parameter, for given registers and memory.
struct Span {
  const Parameter* parameter;
  Range range;
};

inline Term byte_address(std::uint64_t address) {
  return obligations::number(static_cast<std::int64_t>(address));
}
Term register_of(Term registers, std::int64_t r);
std::vector<Span> spans_of(const Signature& signature, Term registers, Term memory);

// These three mirror `called`, `returned` and `placed_from`.
Term called(const Signature& signature, Term address, Term start, Term registers, Term memory);
Term returned(const Signature& signature, Term start, Term before, Term after, Term at_call,
              Term memory);
Term placed_from(bool are_separate, Term lowest, const std::vector<Span>& spans);

// These mirror `changed_below` and `restores`.
std::vector<Range> changed_by_call(const Signature& callee, Term registers, Term memory,
                                   std::uint64_t top = arguments_start);
Term restores(Term before, Term after);

// `words` proves that every register holds a word.
void assume_words(Graph& graph, Point* point, Term words, Term registers);

struct Activation {
  Activation(Graph& graph, const Layout& layout, const Procedure& procedure, const Grants& grants);

  // Binds the variables, for a proof of `routine`.
  Term close(Skeleton& skeleton, Term body) const;
  // Adds the regions that the filled proof relies on.
  void add_used(const Skeleton& skeleton, Grants& used) const;

  Term base;
  Term steps;
  Term start;
  Term registers;
  Term memory;
  Term calling = logic::fresh_variable("calling");
  Term exits = logic::fresh_variable("exits");
  Term callees = logic::fresh_variable("callees");
  std::vector<Permission> readable;
  std::vector<Permission> writable;
  std::vector<Span> spans;

 private:
  Term from_call(std::string_view lemma, const Terms& arguments = {}) const;
  void grant(const Layout& layout, Regions regions, bool for_writing);

  Term words_ = logic::fresh_variable("words");
};

}  // namespace fpcc::prover
