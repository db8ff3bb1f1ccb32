// The unknowns of one declaration, and substitution in terms that contain them.
//
// A hole may be filled with any term over the variables of its context. Substituting for one of
// those variables first turns the hole into a new one applied to that variable.
#pragma once

#include <memory>
#include <unordered_map>

#include "producer/language/structure.hpp"
#include "producer/language/syntax.hpp"

namespace fpcc::language {

struct Local {
  Term variable;
  Term type;
};

Terms variables_of(const std::vector<Local>& locals);
Term pis(const std::vector<Local>& locals, Term body);

// The variables in scope, oldest first. Copies share their storage.
class Context {
 public:
  Context() = default;
  explicit Context(std::vector<Local> locals)
      : locals_(std::make_shared<const std::vector<Local>>(std::move(locals))) {}

  [[nodiscard]] const std::vector<Local>& locals() const { return *locals_; }
  [[nodiscard]] const Local* find(std::string_view name) const;
  [[nodiscard]] bool contains(Term variable) const;
  [[nodiscard]] Context with(Local local) const;
  [[nodiscard]] Context without(const Terms& variables) const;

 private:
  std::shared_ptr<const std::vector<Local>> locals_ = std::make_shared<std::vector<Local>>();
};

struct Hole {
  Context context;
  Term type;  // null for a hole that is itself a type
  Position at;
  std::size_t age;  // how many holes there were when it, or the one it replaces, was made
  Term value = nullptr;
};

using Bindings = std::vector<std::pair<Term, Term>>;  // variable, replacement

class Holes {
 public:
  Term make(std::string_view name, const Context& context, Term type, Position at);
  // Stands in for `hole` in a smaller context.
  Term narrowed(Term hole, const Terms& removed, Term type);
  [[nodiscard]] const Hole& operator[](Term hole) const { return holes_.at(hole); }
  [[nodiscard]] std::size_t count() const { return holes_.size(); }
  void fill(Term hole, Term value);

  [[nodiscard]] std::size_t checkpoint() const { return filled_.size(); }
  void undo(std::size_t checkpoint);

  Term instantiate(Term term);  // replaces filled holes by their values
  Terms unfilled(Term term);    // from left to right
  Term substitute(Term term, const Bindings& bindings);
  Term open(Term binder, Term argument);  // the body, with `argument` for the variable
  Term beta(Term head, const Terms& arguments);

 private:
  using Memo = std::unordered_map<Term, Term>;
  Term instantiate(Term term, Memo& memo);
  Term substitute(Term term, const Bindings& bindings, Memo& memo);
  Term substitute_in_binder(Term binder, const Bindings& bindings, Memo& memo);
  Term substitute_in_hole(Term hole, const Bindings& bindings, Memo& memo);

  std::unordered_map<Term, Hole> holes_;
  Terms filled_;
};

}  // namespace fpcc::language
