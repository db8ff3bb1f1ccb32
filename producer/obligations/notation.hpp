// Formulas and shapes as terms, spelled so that they convert to their meaning in policy/logic.
#pragma once

#include <functional>
#include <map>
#include <optional>

#include "consumer/reader/module.hpp"
#include "producer/logic/term.hpp"

namespace fpcc::obligations {

using logic::Term;
using Terms = std::vector<Term>;
using Substitution = std::map<Term, Term, logic::BySerial>;
using SlotValues = std::function<Term(std::int64_t)>;

inline Term number(std::int64_t value) { return logic::integer(value); }
inline Term truth() { return logic::constant("True"); }
inline Term falsity() { return logic::constant("False"); }

// A lemma whose first `omitted` arguments the kernel recovers.
inline Term use(std::string_view lemma, std::size_t omitted, const Terms& arguments = {}) {
  return logic::apply(logic::constant(lemma, omitted), arguments);
}
inline Term both(Term a, Term b) { return use("both", 2, {a, b}); }
inline Term first_of(Term pair) { return use("and_left", 2, {pair}); }
inline Term second_of(Term pair) { return use("and_right", 2, {pair}); }
Term lambdas(const Terms& variables, Term body);

inline Term read(Term memory, Term address, Term width) {
  return logic::call("read", {memory, address, width});
}
inline Term signed_value(Term word) { return logic::call("signed", {word}); }
inline Term between(Term low, Term high, Term x) {
  return logic::conjunction(logic::le(low, x), logic::lt(x, high));
}
// The bytes from low up to high are the same in both memories.
inline Term kept(Term later, Term earlier, Term low, Term high) {
  return logic::call("kept", {later, earlier, low, high});
}
inline Term typed(Term shape, Term start, Term limit, Term memory, Term word) {
  return logic::call("typed", {shape, start, limit, memory, word});
}
inline bool is_quantifier(Term claim) {
  return logic::is_call(claim, "covers", 3) && claim->parts[1]->kind == logic::Kind::lambda;
}

// The variable, a function like a register file, that holds a module's auxiliary variables.
Term auxiliaries();
inline bool is_existential(Term claim) { return logic::is_call(claim, "somewhere", 3); }
Term body_at(Term quantifier, Term index);
bool has_bound_variable(Term term);  // of a quantifier

bool has_kind(const Formula& formula, Formula::Kind kind);

// The value of an expression, or the proposition of a condition.
// `at_call` and `at_loop` are the memories that the two kinds of `earlier` mean.
Term meaning(const Formula& formula, const SlotValues& slots, Term memory, Term at_call = nullptr,
             Term at_loop = nullptr);

Term shape_term(const Formula& shape);
Formula shape_formula(Term shape);
// What having the type amounts to. Only a `rec` stays a `typed` atom.
Term has_type(const Formula& shape, Term start, Term limit, Term memory, Term word);
Formula unrolled(const Formula& recursive);
// What `has_type` is for the atom `typed (rec body) ...`, with the `rec` unrolled once.
Term unrolled(Term atom);
// Adds each `rec` that unrolling the shape can lead to.
void collect_recursive(const Formula& shape, std::vector<Formula>& found);

Term substitute(Term term, const Substitution& values);  // bound variables must not be among them

bool occurs(Term part, Term whole);
Terms subterms(Term term, const std::function<bool(Term)>& is_wanted);  // each once
// With the arithmetic and the tests on literals done, as the kernel does them.
Term computed(Term term);

// A sum of opaque terms with coefficients; the constant is at the literal 1.
using LinearForm = std::map<Term, mpz_class, logic::BySerial>;
LinearForm linear_form(Term term);
Term sum_of(const LinearForm& form);
// The x at which `pattern` is `value`, if that is a whole combination of the other terms.
Term solved_for(Term x, Term pattern, Term value);
std::optional<mpz_class> constant_difference(Term a, Term b);

}  // namespace fpcc::obligations
