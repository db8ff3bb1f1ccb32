// The `arith` tactic, which restates the hypotheses and the goal in the solver's vocabulary.
#include <algorithm>

#include "producer/language/tactics.hpp"
#include "producer/solver/solver.hpp"

namespace fpcc::language {
namespace {

using logic::is_call;
using solver::Fact;

bool is_interpreted(Term term) {
  for (const char* name : {"And", "Or", "le", "add", "sub", "mul", "div", "mod"})
    if (is_call(term, name, 2)) return true;
  const bool is_on_integers = argument_count(term) > 0 && term->parts[1] == logic::constant("Z");
  return is_call(term, "not", 1) ||
         (is_on_integers && (is_call(term, "Eq", 3) || is_call(term, "ifle", 5)));
}

// The solver tells atoms apart by identity, so convertible ones are given one spelling.
class Atoms {
 public:
  explicit Atoms(Elaborator& elaborator) : elaborator_(elaborator) {}

  Term respell(Term term) {
    return replace(term, [this](Term part) -> Term {
      if (part->kind == Kind::pi && !occurs(part->parts[0], part->parts[2])) {
        Term premise = respell(part->parts[1]);
        return logic::implies(premise, respell(part->parts[2]));
      }
      if (part->parts.empty() || is_interpreted(part)) return nullptr;
      return atom(part);
    });
  }

  // For each two atoms that differ in one integer argument, that they agree if it does.
  std::vector<Fact> congruences() {
    constexpr std::size_t most_facts = 600;
    std::vector<Fact> facts;
    for (std::size_t i = 0; i < atoms_.size(); ++i)
      for (std::size_t k = 0; k < i && facts.size() < most_facts; ++k)
        add_congruence(atoms_[k], atoms_[i], facts);
    return facts;
  }

 private:
  Term atom(Term term) {
    if (const auto found = spelling_.find(term); found != spelling_.end()) return found->second;
    const Nesting nested;
    Term spelled = term->kind != Kind::apply ? term : map_parts(term, [this](Term part) {
      return is_binder(part) ? part : respell(part);
    });
    for (Term known : atoms_) {
      if (has_holes(known) || has_holes(spelled)) continue;
      if (known->kind == Kind::pi && spelled->kind == Kind::pi
              ? elaborator_.unifier.unify(known, spelled)
              : elaborator_.unifier.match(known, spelled))
        return spelling_[term] = known;
    }
    atoms_.push_back(spelled);
    return spelling_[term] = spelled;
  }

  void add_congruence(Term first, Term second, std::vector<Fact>& facts) {
    if (first->kind != Kind::apply || first->parts.size() != second->parts.size()) return;
    const auto [here, there] = std::ranges::mismatch(first->parts, second->parts);
    if (here == first->parts.end() || !std::equal(here + 1, first->parts.end(), there + 1)) return;
    Term a = *here;
    Term b = *there;
    if ((a->kind == Kind::integer && b->kind == Kind::integer) || !has_type(a, integers_)) return;
    Term x = logic::fresh_variable("x");
    Terms parts = first->parts;
    parts[static_cast<std::size_t>(here - first->parts.begin())] = x;
    Term general = logic::with_parts(first, parts);
    Term equation = logic::fresh_variable("equation");
    Term given = logic::fresh_variable("given");
    const auto moved = [&](const char* rule, Term motive, Term from) {
      return logic::call(rule, {integers_, a, b, equation, logic::lambda(x, motive), from});
    };
    const auto add = [&](Term conclusion, Term proof) {
      Term claim = logic::implies(logic::eq(a, b), conclusion);
      facts.push_back({logic::let(given, logic::lambda(equation, proof), given, claim), claim});
    };
    if (has_type(first, integers_)) {
      add(logic::eq(first, second),
          moved("transport", logic::eq(first, general), logic::call("refl", {integers_, first})));
    } else if (has_type(first, logic::sort(0))) {
      add(logic::implies(first, second), logic::lambda(given, moved("transport", general, given)));
      add(logic::implies(second, first),
          logic::lambda(given, moved("transport_back", general, given)));
    }
  }

  bool has_type(Term term, Term type) {
    Term found = elaborator_.reducer.type_of(term);
    return found != nullptr && elaborator_.reducer.head_normal(found) == type;
  }

  Elaborator& elaborator_;
  Term integers_ = logic::constant("Z");
  Terms atoms_;
  std::unordered_map<Term, Term> spelling_;
};

std::string explain(const solver::Answer& answer, Elaborator& elaborator) {
  if (answer.verdict == solver::Verdict::valid)
    return "`arith` finds the goal true, but can build no proof of it";
  if (answer.verdict == solver::Verdict::undecided) return "`arith` could not decide the goal";
  std::string text = "`arith` cannot prove the goal";
  if (!answer.model.empty()) text += ", which fails when";
  for (const auto& [term, value] : answer.model)
    text += "\n  " + elaborator.show(logic::eq(term, logic::integer(value)));
  return text;
}

}  // namespace

Goals Tactics::arith(const Syntax& tactic, const Goal& given) {
  Goal goal = given;
  while (goal.target->kind == Kind::pi) goal = introduce(goal, "");
  Names unfolded = environment_.transparent;
  std::vector<Fact> facts;
  for (const Local& local : goal.context.locals()) {
    if (reducer_.value_of(local.variable) != nullptr) unfolded.insert(local.variable->name);
    const bool is_new = !given.context.contains(local.variable);
    if ((is_new || !tactic[0].present()) && reducer_.is_proposition(local.type))
      facts.push_back({local.variable, local.type});
  }
  for (const Syntax& item : tactic[1].parts) {
    const Constant* constant = item.form == Form::name && goal.context.find(item.text) == nullptr
                                   ? environment_.find(item.text)
                                   : nullptr;
    if (constant != nullptr && constant->value != nullptr) {
      unfolded.insert(item.text);
      continue;
    }
    const Typed fact = settled(item, goal.context);
    if (!reducer_.is_proposition(fact.type))
      throw Mistake{item.at, "expected a proof or a definition's name, found a term of type " +
                                 show(fact.type)};
    facts.push_back({inferable(fact), fact.type});
  }

  Atoms atoms(elaborator_);
  for (Fact& fact : facts) fact.claim = atoms.respell(reducer_.simplify(fact.claim, unfolded));
  Term claim = atoms.respell(reducer_.simplify(goal.target, unfolded));
  Term proof = solver_().prove(facts, claim);
  if (proof == nullptr) {
    const std::vector<Fact> more = atoms.congruences();
    facts.insert(facts.end(), more.begin(), more.end());
    if (!more.empty()) proof = solver_().prove(facts, claim);
  }
  if (proof == nullptr) {
    Terms claims;
    for (const Fact& fact : facts) claims.push_back(fact.claim);
    throw Mistake{tactic.at, explain(solver_().decide(claims, claim), elaborator_), show(goal)};
  }
  holes_.fill(goal.hole, proof);
  return {};
}

Term Tactics::decide_either_way(Term proposition) {
  Term claim = reducer_.simplify(proposition, environment_.transparent);
  Term proof = solver_().prove({}, logic::disjunction(claim, logic::call("not", {claim})));
  if (proof == nullptr) throw Mistake{at_, show(proposition) + " is not made of comparisons"};
  return proof;
}

}  // namespace fpcc::language
