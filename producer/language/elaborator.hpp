// Turns the parsed terms of one declaration into terms of the logic.
#pragma once

#include <span>

#include "producer/language/unifier.hpp"

namespace fpcc::language {

struct Typed {
  Term term;
  Term type;
};

// A hole that tactics are to fill. The context and target may differ from the hole's own by
// conversion, and by variables left out.
struct Goal {
  Term hole;
  Context context;
  Term target;
};

class Elaborator {
 public:
  using TacticRunner = std::function<void(Elaborator&, const Syntax& block, const Goal&)>;
  Elaborator(const Environment& constants, TacticRunner run_tactics)
      : environment(constants), run_tactics_(std::move(run_tactics)) {}

  Typed infer(const Syntax& syntax, const Context& context);
  Term check(const Syntax& syntax, const Context& context, Term type);
  Term type(const Syntax& syntax, const Context& context);  // a hole if the syntax is absent
  Local bind(const Syntax& binder, Context& context);

  // A `by` block waits until the term around it has settled its goal. This runs those that began
  // to wait after `waiting()` gave `since`.
  [[nodiscard]] std::size_t waiting() const { return waiting_.size(); }
  void run_waiting(std::size_t since);
  void drop_waiting(std::size_t since) { waiting_.resize(std::min(since, waiting_.size())); }
  // Fails if the term has a hole that was made after `holes.count()` gave `since`.
  Term complete(Term term, std::size_t since = 0);

  std::string show(Term term);

  const Environment& environment;
  Holes holes;
  Reducer reducer{environment, holes};
  Unifier unifier{environment, holes, reducer};

 private:
  // `expected` may be null. The caller compares it with the result's type.
  Typed elaborate(const Syntax& syntax, const Context& context, Term expected);
  Typed name(const Syntax& syntax, const Context& context);
  Typed application(const Syntax& head, std::span<const Syntax> arguments, const Context& context,
                    Term expected);
  Typed infix(const Syntax& syntax, const Context& context);
  Typed quantifier(const Syntax& syntax, const Context& context);
  Typed function(const Syntax& syntax, const Context& context, Term expected);
  Typed let(const Syntax& syntax, const Context& context, Term expected);
  Term tuple(std::span<const Syntax> items, const Context& context, Term expected);
  Typed pi(const Local& local, const Syntax& body, const Context& inner);
  void require_type(const Syntax& syntax, const Typed& found, Term expected);

  // In branching.cpp.
  Term result_type(const Syntax& written, const Syntax& whole, const Context& context,
                   Term expected);
  Typed conditional(const Syntax& syntax, const Context& context, Term expected);
  Typed select(const Syntax& syntax, const Context& context, Term expected);
  Typed match(const Syntax& syntax, const Context& context, Term expected);
  Term match_arm(const Syntax& arm, Term constructor, const Context& context, Term result);

  TacticRunner run_tactics_;
  std::vector<std::pair<const Syntax*, Goal>> waiting_;
};

// Each states the type only if the kernel could not infer it.
Term stated_let(const Local& local, Term value, Term body);
Term inferable(const Typed& value);

// The arm for a constructor, the arm `_`, or null. Also refuses repeated and unknown constructors.
const Syntax* find_arm(const Syntax& arms, const Constant& family, const std::string& constructor);

}  // namespace fpcc::language
