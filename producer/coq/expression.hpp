// Coq terms, with equal ones shared, and their text.
#pragma once

#include <gmpxx.h>

#include <map>
#include <string>
#include <vector>

#include "consumer/kernel/budget.hpp"

namespace fpcc::coq {

struct Node;
using Expression = const Node*;

// A variable is known by its level: the number of binders around its own.
struct Node {
  enum Kind : std::uint8_t {
    word,      // text
    variable,  // level
    pi,        // level; parts: body, domain
    lambda,    // level; parts: body, and the domain if it is known
    apply,     // parts: head, arguments
    cast,      // parts: term, type
    inferred,  // parts: a function, whose type Coq is to infer before it looks at the goal
  };
  Kind kind;
  std::string text;
  std::size_t level;
  std::vector<Expression> parts;

  struct Facts {
    mpz_class free{};      // a bit for the level of each free variable
    std::size_t size = 0;  // about that of its text, up to a bound
  };
};

class Expressions {
 public:
  explicit Expressions(Budget& budget) : budget_(budget) {}
  Expressions(const Expressions&) = delete;
  ~Expressions() { budget_.release(bytes_); }

  Expression word(std::string text) { return intern({Node::word, std::move(text), 0, {}}); }
  Expression hole() { return word("_"); }
  Expression number(const mpz_class& value);
  Expression variable(std::size_t level) { return intern({Node::variable, "", level, {}}); }
  Expression node(Node::Kind kind, std::vector<Expression> parts, std::size_t level = 0) {
    return intern({kind, "", level, std::move(parts)});
  }
  Expression apply(Expression head, std::vector<Expression> arguments);

  // Each large term that is used twice is bound by a `let`, as far out as its variables allow.
  std::string shared_text(Expression term);
  // `names` are those of the first levels.
  std::string plain_text(Expression term, const std::vector<std::string>& names = {});

 private:
  class Printer;
  struct ByContent {
    bool operator()(const Node& a, const Node& b) const;
  };
  Expression intern(Node node);

  Budget& budget_;
  std::size_t bytes_ = 0;
  std::map<Node, Node::Facts, ByContent> nodes_;
};

std::string variable_name(std::size_t level, const std::vector<std::string>& names = {});

}  // namespace fpcc::coq
