// Runs tactic blocks. Each tactic fills the hole of the first goal and gives the goals that remain.
#pragma once

#include "producer/language/elaborator.hpp"

namespace fpcc::solver {
class Solver;
}

namespace fpcc::language {

using Goals = std::vector<Goal>;
using SolverSource = std::function<solver::Solver&()>;  // so that Z3 starts only if it is needed

class Tactics {
 public:
  Tactics(Elaborator& elaborator, SolverSource solver)
      : elaborator_(elaborator), solver_(std::move(solver)) {}

  void prove(const Syntax& block, const Goal& goal);

 private:
  // In tactics.cpp: control, and what all tactics share.
  void run(const Syntax& tactic, Goals& goals);
  void run_on_first(const Syntax& tactic, Goals& goals);
  bool attempt(const Syntax& tactic, Goals& goals);
  Goals step(const Syntax& tactic, const Goal& goal);
  void drop_solved(Goals& goals);
  std::string show(const Goal& goal);
  std::string show(Term term) { return elaborator_.show(term); }
  Goal subgoal(const Context& context, Term target);
  Local hypothesis(const Goal& goal, const Syntax& name);
  Term lemma(std::string_view name, const Terms& arguments);
  Goals open_holes(Term term, std::size_t since);
  Goal introduce(const Goal& goal, std::string_view name);  // its own name if `name` is empty
  Goal assume(const Goal& goal, std::string_view name, const Typed& fact);
  // The variables after `variables` that depend on them, and the extra ones, in order.
  std::vector<Local> dependents(const Goal& goal, const Terms& variables, const Terms& extra = {});
  Term quantified(const std::vector<Local>& locals, Term target);
  Term applied(Term proof, const std::vector<Local>& locals);
  Goal reintroduce(Goal goal, const std::vector<Local>& locals);

  // In introduction.cpp.
  Goals intro(const Syntax& tactic, const Goal& goal);
  Goals exact(const Syntax& tactic, const Goal& goal);
  Goals refine(const Syntax& tactic, const Goal& goal);
  Goals apply(const Syntax& tactic, const Goal& goal);
  Goals have(const Syntax& tactic, const Goal& goal);
  Goals let(const Syntax& tactic, const Goal& goal);
  Goals specialize(const Syntax& tactic, const Goal& goal);
  Goals exists(const Syntax& tactic, const Goal& goal);
  Goals constructor(const Syntax& tactic, const Goal& goal);
  Goals assumption(const Syntax& tactic, const Goal& goal);
  Goals trivial(const Syntax& tactic, const Goal& goal);
  Goals exfalso(const Syntax& tactic, const Goal& goal);
  Goals revert(const Syntax& tactic, const Goal& goal);
  Goals clear(const Syntax& tactic, const Goal& goal);
  bool try_apply(Typed rule, const Goal& goal, Goals& premises);
  bool try_assumption(const Goal& goal);
  Typed settled(const Syntax& term, const Context& context);

  // In elimination.cpp.
  struct Branch {
    std::string constructor;
    Goal goal;  // quantifies over the fields, the induction hypotheses, and then `reverted`
    std::vector<std::string> names;  // for the fields and induction hypotheses
    std::size_t fields;
    std::vector<Local> reverted;
  };
  using Patterns = std::span<const Syntax>;
  Goals cases(const Syntax& tactic, const Goal& goal);
  Goals strong_induction(const Syntax& tactic, const Goal& goal);
  std::vector<Branch> eliminate(const Goal& goal, const Typed& subject, bool is_induction,
                                const Terms& generalized);
  Goals enter(const Branch& branch, Patterns patterns, bool nests);
  Goals destructure(const Goal& goal, const Typed& subject, const Syntax& pattern);
  Goals destructure_all(Goals goals, const std::string& name, const Syntax& pattern);
  std::string name_for(const Syntax& pattern);

  // In equality.cpp.
  Goals rewrite(const Syntax& tactic, const Goal& goal);
  Goals subst(const Syntax& tactic, const Goal& goal);
  Goals generalize(const Syntax& tactic, const Goal& goal);
  Goals convert(const Syntax& tactic, const Goal& goal);
  Goals by_cases(const Syntax& tactic, const Goal& goal);
  Goals if_cases(const Syntax& tactic, const Goal& goal);
  Goals solve_equation(const Goal& goal, const Typed& equation);
  Goal substitute(const Goal& goal, Term proof, Term equation);
  bool inject(const Goal& goal, Term proof, Term equation, std::vector<Branch>& branches);
  Goal generalized(const Goal& goal, const Typed& subject, std::string_view name,
                   const Syntax& label);
  Term abstract(Term term, Term subterm, Term variable);
  // `place` is a hypothesis, or null for the target.
  bool try_rewrite(Goal& goal, Term place, Term proof, Term equation, bool is_backward);
  Terms places(const Goal& goal, const Syntax& location);
  Term claim_at(const Goal& goal, Term place);
  Goals split_on(const Goal& goal, Term proof, Term yes, Term no, std::string_view name);

  // In arithmetic.cpp.
  Goals arith(const Syntax& tactic, const Goal& goal);
  Term decide_either_way(Term proposition);

  Elaborator& elaborator_;
  const Environment& environment_ = elaborator_.environment;
  Holes& holes_ = elaborator_.holes;
  Reducer& reducer_ = elaborator_.reducer;
  Unifier& unifier_ = elaborator_.unifier;
  SolverSource solver_;
  Position at_;  // of the tactic being run
  std::size_t unnamed_ = 0;
};

inline Goals followed_by(Goals first, const Goals& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace fpcc::language
