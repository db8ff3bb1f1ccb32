// Computation on the producer's terms, and the types of terms that are already well typed.
#pragma once

#include "producer/language/environment.hpp"
#include "producer/language/holes.hpp"

namespace fpcc::language {

class Reducer {
 public:
  Reducer(const Environment& environment, Holes& holes)
      : environment_(environment), holes_(holes) {}

  // A new variable, which unfolds to `value` if that is given.
  Local declare(std::string_view name, Term type, Term value = nullptr);
  void record(const Local& local) { variables_[local.variable].type = local.type; }
  [[nodiscard]] Term value_of(Term variable) const;

  // Each takes one step at the head, or returns null. Only `unfold` opens a definition.
  Term compute(Term term);
  Term unfold(Term term);
  Term head_normal(Term term);

  // Unfolds the named definitions throughout.
  Term unfold_all(Term term, const Names& names);
  // Computes throughout. Other definitions than `names` unfold only if their head then computes.
  Term simplify(Term term, const Names& names);

  Term type_of(Term term);  // null if it cannot be told
  Term sort_of(Term type);  // likewise
  bool is_proposition(Term type) { return sort_of(type) == logic::sort(0); }
  // What is left of a function type after the arguments, or null if it takes fewer.
  Term applied_type(Term type, const Terms& arguments);
  // The types of the fields in an application of a constructor.
  Terms field_types(Term constructed);

  void spend_step();

 private:
  using Recursion = std::function<Term(const Terms& indices, Term subject)>;
  Term compute_primitive(Term term);
  Term eliminate(Term term, const Constant& eliminator, const Recursion& recursion);
  Term unfold_and_compute(Term term);
  Term simplify_head(Term term, const Names& names);
  Term without_lets(Term term);

  struct Variable {
    Term type;
    Term value;
  };
  const Environment& environment_;
  Holes& holes_;
  std::unordered_map<Term, Variable> variables_;
  std::unordered_map<Term, Term> head_normal_;  // only of terms without holes
  std::size_t steps_ = 0;
};

}  // namespace fpcc::language
