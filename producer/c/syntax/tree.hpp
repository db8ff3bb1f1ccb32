// A typed syntax tree of the supported C and ACSL, with every name resolved and every conversion
// explicit. Nothing after reading knows of libclang.
#pragma once

#include <deque>
#include <optional>
#include <set>

#include "producer/c/syntax/sources.hpp"
#include "producer/c/syntax/types.hpp"

namespace fpcc::c {

struct Expression;
struct Statement;
struct Definition;
struct LogicDefinition;

// Fills one scalar, struct or bit-field of a variable. What no initialiser fills is zero.
struct Initialiser {
  Field part;
  const Expression* value;
};

// String literals and compound literals are variables too.
struct Variable {
  std::string name{};
  const Type* type = nullptr;
  Location location{};
  bool is_static = false;
  bool is_const = false;
  bool is_address_taken = false;
  bool is_initialised = false;
  bool is_exposed = false;  // the code assigns to it, or makes a pointer to it that it might use
  std::vector<Initialiser> initialisers{};

  [[nodiscard]] bool never_changes() const { return is_static && (is_const || !is_exposed); }
};

// clang-format off
enum class Operator : std::uint8_t {
  add, subtract, multiply, divide, remainder, shift_left, shift_right, bit_and, bit_or, bit_xor,
  less, greater, at_most, at_least, equal, unequal
};
// clang-format on

inline bool compares(Operator op) { return op >= Operator::less; }

struct Expression {
  enum Kind : std::uint8_t {
    number,
    named,    // a variable
    literal,  // a compound literal, whose variable is initialised here
    member,   // of the operand, a struct
    pointee,  // `*p`; `a[i]` is `*(a + i)`
    address,  // `&x`
    decay,    // of an array to a pointer
    convert,  // to this expression's type
    binary,   // `-x`, `~x` and `!x` are written with these
    both,     // `&&`
    either,   // `||`
    choice,   // `c ? a : b`
    assign,
    update,    // `x op= y` and `++x`
    postfix,   // `x++`, which is an update that yields the old value
    sequence,  // `a, b`
    call,
    block,  // `({ ... })`, whose value is that of the operand, if there is one
  };
  Kind kind = number;
  const Type* type = nullptr;
  Location location{};
  std::vector<const Expression*> operands{};
  Operator op = Operator::add;
  std::uint64_t value = 0;
  Variable* variable = nullptr;
  const Field* field = nullptr;
  const Definition* callee = nullptr;
  const Statement* body = nullptr;
};

// A term or predicate of ACSL.
struct Term {
  enum Kind : std::uint8_t {
    number,
    named,  // a variable of the program
    bound,  // by the quantifier whose `value` is the same
    result,
    member,
    pointee,
    address,  // also of an array that decays
    convert,
    binary,
    range,  // `low .. high`
    at,     // the operand at the label `name`
    call,   // of a logic function or predicate
    let,    // the second operand, with the next `bound` term standing for the first
    // These two are whole clauses. The operands of `assigns` are when it applies, then what it
    // lists.
    variant,
    assigns,
    // Predicates. A comparison is a `binary`.
    both,
    either,
    negation,
    choice,
    every,  // operands: the least value, the first value beyond, and the body
    valid,
    valid_read,
    separated,
    titled,  // an assertion that is taken as a whole, perhaps with a `name`
  };
  Kind kind = number;
  const Type* type = nullptr;  // null for a mathematical integer or a predicate
  Location location{};
  std::vector<Term> operands{};
  Operator op = Operator::add;
  std::int64_t value = 0;
  const Variable* variable = nullptr;
  const Field* field = nullptr;
  std::string name{};  // of a label, an assertion, or the behavior of an `assigns`
  const LogicDefinition* definition = nullptr;
  std::vector<std::string> labels{};
};

// Its parameters, or a lemma's variables, are the first `bound` terms of its body.
struct LogicDefinition {
  enum Kind : std::uint8_t { function, predicate, lemma };
  Kind kind = function;
  std::string name{};
  Location location{};
  std::vector<std::string> labels{};
  std::vector<std::pair<std::string, const Type*>> parameters{};
  const Type* result = nullptr;  // if it is a pointer
  Term body{};
  std::set<const LogicDefinition*> reached{};  // by the calls in its body, directly or not

  [[nodiscard]] bool is_recursive() const { return reached.contains(this); }
};

struct Contract {
  std::vector<Term> preconditions{};
  std::vector<Term> postconditions{};
  std::vector<Term> frames{};    // one `assigns` for each behavior that has any
  std::vector<Term> coverage{};  // that the behaviors are complete or disjoint
  std::optional<Term> measure{};
  std::optional<Location> termination{};  // of a `terminates`
  [[nodiscard]] bool empty() const {
    return preconditions.empty() && postconditions.empty() && frames.empty() && !measure;
  }
};

struct Statement {
  enum Kind : std::uint8_t {
    block,
    declare,
    evaluate,
    branch,     // children: then and perhaps else
    loop,       // the test, if any, comes first; `step` runs after the child
    do_loop,    // the test comes last
    select,     // a switch
    case_mark,  // for the values from `low` to `high`
    default_mark,
    label,
    jump,  // a goto
    leave_loop,
    next_turn,
    leave,  // a return
    assertion,
  };
  Kind kind = block;
  Location location{};
  std::vector<const Statement*> children{};
  const Expression* value = nullptr;
  const Expression* step = nullptr;
  const Variable* variable = nullptr;
  std::string name{};
  std::uint64_t low = 0;
  std::uint64_t high = 0;
  std::vector<Term> claims{};  // what is asserted, or a loop's clauses
};

// A function.
struct Definition {
  std::string name{};
  Location location{};
  const Type* result = nullptr;
  std::vector<Variable*> parameters{};
  const Statement* body = nullptr;  // null if it is only declared
  bool is_entry = false;
  bool is_built_in = false;
  Contract contract{};
  std::vector<const Expression*> calls{};
  std::size_t size = 0;                 // in expressions
  std::set<std::string> labels_used{};  // by its annotations
  bool is_modular = false;  // it is never inlined, and callers know nothing but its contract
};

struct Unit {
  Sources sources;
  Types types;
  std::deque<Variable> variables;
  std::deque<Expression> expressions;
  std::deque<Statement> statements;
  std::deque<Definition> definitions;
  std::deque<LogicDefinition> logic;
};

}  // namespace fpcc::c
