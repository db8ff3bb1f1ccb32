// Questions about the shape of a term, answered once for each shared node.
#pragma once

#include <functional>

#include "producer/logic/term.hpp"

namespace fpcc::language {

using logic::Kind;
using logic::Term;
using Terms = std::vector<Term>;

inline Term head_of(Term term) { return term->kind == Kind::apply ? term->parts[0] : term; }
inline std::size_t argument_count(Term term) {
  return term->kind == Kind::apply ? term->parts.size() - 1 : 0;
}
inline Terms slice(const Terms& terms, std::size_t from, std::size_t to) {
  return {terms.data() + from, terms.data() + to};
}
inline Terms slice(const Terms& terms, std::size_t from) {
  return slice(terms, from, terms.size());
}
inline Terms arguments_of(Term term) {
  return term->kind == Kind::apply ? slice(term->parts, 1) : Terms{};
}
inline Terms joined(Terms first, const Terms& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

inline bool is_binder(Term term) {
  return term->kind == Kind::pi || term->kind == Kind::lambda || term->kind == Kind::let;
}
// Which part of a binder is in the scope of its variable.
inline std::size_t body_index(Term binder) { return binder->kind == Kind::lambda ? 1 : 2; }
// Whether the kernel can find the term's type with no goal to check it against.
inline bool is_inferable(Term term) {
  Term head = head_of(term);
  if (head->kind == Kind::let) return head != term || is_inferable(head->parts[2]);
  if (head->kind == Kind::constant) return head->id == 0;
  return head->kind != Kind::lambda && head->kind != Kind::linear && head->kind != Kind::hole;
}
Term lambdas(const Terms& variables, Term body);
// What is left of a type after its leading pis.
Term conclusion_of(Term type);

bool has_holes(Term term);
const Terms& free_variables(Term term);  // in order of creation
bool occurs(Term variable, Term term);

// Rebuilds a term from the changed parts, leaving the variable of a binder alone.
Term map_parts(Term term, const std::function<Term(Term)>& change);
// Replaces each outermost subterm for which `replacement` is not null.
Term replace(Term term, const std::function<Term(Term)>& replacement);
// The first subterm, outermost and then leftmost, that is `wanted` and is in no binder's scope.
Term find_subterm(Term term, const std::function<bool(Term)>& wanted);

// Held by every recursive function over terms, so that no text can overflow the stack.
class Nesting {
 public:
  Nesting();
  Nesting(const Nesting&) = delete;
  ~Nesting();
};

}  // namespace fpcc::language
