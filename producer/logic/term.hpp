// The producer's terms: the kernel's, but with named variables and constants, so that a proof can
// be built from the inside out with no renumbering. Equal terms are the same pointer. They live as
// long as the thread that made them.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace fpcc::logic {

enum class Kind : std::uint8_t {
  variable,  // name, id
  hole,      // name, id: an unknown of the elaborator, which never reaches the kernel
  sort,      // id: 0 is Prop, 1 is Type
  constant,  // name; id leading arguments are left out, for the kernel to recover
  integer,   // number
  pi,        // parts: variable, domain, body
  lambda,    // parts: variable, body
  let,       // parts: variable, value, body, and the type if it is given
  apply,     // parts: a head that is no application, then at least one argument
  linear,    // parts: the negated goal's multiplier, then multiplier and proof in turn
};

struct Node;
using Term = const Node*;

struct Node {
  Kind kind;
  std::size_t id;
  std::string name;
  mpz_class number;
  std::vector<Term> parts;
  std::size_t serial;  // order of creation: sort by this, never by address, for repeatable output
};

Term fresh_variable(std::string_view name);
Term fresh_hole(std::string_view name);
Term sort(std::size_t level);
Term constant(std::string_view name, std::size_t omitted = 0);
Term integer(const mpz_class& number);
// A variable may be bound in several places; an occurrence means the innermost.
Term pi(Term variable, Term domain, Term body);
Term lambda(Term variable, Term body);
Term let(Term variable, Term value, Term body, Term type = nullptr);
Term apply(Term head, const std::vector<Term>& arguments);
Term linear(const std::vector<Term>& parts);
Term with_parts(Term term, const std::vector<Term>& parts);

inline Term call(std::string_view name, const std::vector<Term>& arguments) {
  return apply(constant(name), arguments);
}
// Whether the term is the named constant applied to exactly `count` arguments.
bool is_call(Term term, std::string_view name, std::size_t count);

struct BySerial {
  bool operator()(Term a, Term b) const { return a->serial < b->serial; }
};

// The notation of the logic text.
inline Term add(Term a, Term b) { return call("add", {a, b}); }
inline Term sub(Term a, Term b) { return call("sub", {a, b}); }
inline Term mul(Term a, Term b) { return call("mul", {a, b}); }
inline Term le(Term a, Term b) { return call("le", {a, b}); }
inline Term lt(Term a, Term b) { return le(add(a, integer(1)), b); }
inline Term eq(Term a, Term b) { return call("Eq", {constant("Z"), a, b}); }
inline Term conjunction(Term a, Term b) { return call("And", {a, b}); }
inline Term disjunction(Term a, Term b) { return call("Or", {a, b}); }
Term implies(Term premise, Term conclusion);  // a pi whose variable is `unused()`
Term unused();                                // the variable `_`, which nothing refers to

}  // namespace fpcc::logic
