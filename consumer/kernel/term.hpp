// The syntax of the logic. docs/logic.md states its rules.
#pragma once

#include <string_view>
#include <vector>

#include "consumer/kernel/arena.hpp"

namespace fpcc::kernel {

// Prop : Type : Large. Large has no type, so it cannot be written.
enum Sort : std::size_t { prop_sort, type_sort, large_sort };

struct Constant;
struct Term;
using TermList = std::vector<const Term*>;

struct Term {
  enum Kind : std::uint8_t {
    variable,  // index: de Bruijn index
    sort,      // index: the Sort
    global,    // constant; index: how many leading arguments are left out
    integer,   // number
    pi,        // parts: domain, body
    lambda,    // parts: body
    let,       // parts: value, body, and the value's type if it is given
    apply,     // parts: head, arguments
    linear,    // parts: a multiplier, then multipliers and proofs in turn
  };
  Kind kind;
  std::size_t index = 0;
  std::span<const Term* const> parts{};
  const Constant* constant = nullptr;
  mpz_srcptr number = nullptr;
};

// Made only by an Environment, once it is checked. Its role, never its name, says how it computes.
struct Constant {
  // clang-format off
  enum Role : std::uint8_t {
    definition, lemma, axiom, family, constructor, eliminator, integers, le,
    add, sub, mul, div, mod, land, ifle
  };
  // clang-format on
  Role role;
  std::string_view name;
  const Term* type;
  const Term* value = nullptr;  // of a definition or lemma
  std::size_t order = 0;        // of two definitions, conversion unfolds the later first
  std::size_t arity = 0;        // the arguments that an eliminator or primitive needs to compute
  const Constant* owner = nullptr;  // the family of a constructor or eliminator
  std::size_t parameters = 0;       // of a family
  std::size_t position = 0;         // of a constructor in its family
  // For each constructor, what an eliminator reduces to, under the parameters, the motive, the
  // cases and the fields. Null where that is just the case applied to the fields.
  std::span<const Term*> rules{};
};

// Builds terms, which live as long as it does.
class Terms : public Arena {
 public:
  using Arena::Arena;
  const Term* variable(std::size_t index) { return make(Term{Term::variable, index}); }
  const Term* sort(Sort level) { return make(Term{Term::sort, level}); }
  const Term* global(const Constant* constant, std::size_t omitted = 0) {
    return make(Term{Term::global, omitted, {}, constant});
  }
  const Term* integer(const mpz_class& value) {
    return make(Term{Term::integer, 0, {}, nullptr, number(value)});
  }
  const Term* node(Term::Kind kind, const TermList& parts) {
    return make(Term{kind, 0, copy<const Term*>(parts)});
  }
  const Term* pi(const Term* domain, const Term* body) { return node(Term::pi, {domain, body}); }
  const Term* lambda(const Term* body) { return node(Term::lambda, {body}); }
  const Term* apply(const Term* head, TermList arguments) {
    if (arguments.empty()) return head;
    const auto front = head->kind == Term::apply ? head->parts : std::span(&head, 1);
    arguments.insert(arguments.begin(), front.begin(), front.end());
    return node(Term::apply, arguments);
  }
};

inline const Term* head_of(const Term* term) {
  return term->kind == Term::apply ? term->parts[0] : term;
}

inline std::span<const Term* const> arguments_of(const Term* term) {
  return term->kind == Term::apply ? term->parts.subspan(1) : std::span<const Term* const>{};
}

inline bool binds(const Term* term, std::size_t part) {
  return term->kind == Term::lambda ||
         ((term->kind == Term::pi || term->kind == Term::let) && part == 1);
}

inline void require(bool holds, const char* otherwise) {
  if (!holds) throw Error(Failure::rejected, otherwise);
}

}  // namespace fpcc::kernel
