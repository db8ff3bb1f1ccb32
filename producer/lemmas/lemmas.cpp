#include "producer/lemmas/lemmas.hpp"

#include <algorithm>

#include "consumer/error.hpp"
#include "producer/lemmas/explicit_proofs.hpp"

namespace fpcc::lemmas {

using namespace logic;
using namespace obligations;

namespace {

Lemma descent_lemma(const NamedFunction& function) {
  Lemma lemma = equation_of(function);
  lemma.claim = descent_of(function.definition, lemma.memory, lemma.variables);
  return lemma;
}

Term given(Term premises, Term conclusion) {
  if (is_call(premises, "And", 2))
    return given(premises->parts[1], given(premises->parts[2], conclusion));
  return premises == truth() ? conclusion : implies(premises, conclusion);
}

// An explicit proof is easier with `A -> B -> C` than with `not (A /\ B) \/ C`.
Term with_premises(Term claim) {
  if (!is_call(claim, "Or", 2) || !is_call(claim->parts[1], "not", 1)) return claim;
  return given(claim->parts[1]->parts[1], claim->parts[2]);
}

// How far each end of the range moves in one recursive call, carried through `steps` of them.
std::optional<Range> swept(Range range, const Substitution& next, Term steps) {
  const auto low = constant_difference(substitute(range.low, next), range.low);
  const auto high = constant_difference(substitute(range.high, next), range.high);
  if (!low || !high) return std::nullopt;
  const auto moved = [&](Term end, const mpz_class& step) {
    return sum_of(linear_form(add(end, mul(integer(step), steps))));
  };
  return Range{moved(range.low, std::min<mpz_class>(*low, 0)),
               moved(range.high, std::max<mpz_class>(*high, 0))};
}

}  // namespace

bool is_well_founded(const Formula& function, std::size_t arity, solver::Solver& solver) {
  return prove_lemma(descent_lemma({"f", std::vector<std::string>(arity, "x"), function}), {},
                     solver) != nullptr;
}

Lemma lemma_of(const StatedLemma& stated) {
  Lemma lemma{.earlier_memory = fresh_variable("M0"), .memory = fresh_variable("M")};
  for (const std::string& name : stated.variables) lemma.variables.push_back(fresh_variable(name));
  lemma.claim = meaning(
      stated.claim,
      [&](std::int64_t slot) { return lemma.variables.at(static_cast<std::size_t>(slot)); },
      lemma.memory, lemma.earlier_memory);
  if (stated.is_assertion) lemma.claim = with_premises(lemma.claim);
  for (Term* memory : {&lemma.earlier_memory, &lemma.memory})
    if (!occurs(*memory, lemma.claim)) *memory = nullptr;
  lemma.choose_patterns();
  return lemma;
}

std::optional<std::vector<Range>> footprint_of(Term application, const std::vector<Lemma>& known) {
  if (memory_of(application) == constant("no_memory")) return std::vector<Range>();
  const Terms arguments = arguments_of(application);
  for (const Lemma& lemma : known) {
    if (lemma.kind != Lemma::frame || !is_same_function(lemma.patterns[0], application) ||
        lemma.variables.size() != arguments.size())
      continue;
    Substitution values{{lemma.memory, memory_of(application)}};
    for (std::size_t i = 0; i < arguments.size(); ++i) values[lemma.variables[i]] = arguments[i];
    std::vector<Range> ranges;
    for (Term rest = substitute(lemma.claim, values); rest->kind == Kind::pi; rest = rest->parts[2])
      ranges.push_back({rest->parts[1]->parts[3], rest->parts[1]->parts[4]});
    return ranges;
  }
  return std::nullopt;
}

Lemmas::Lemmas(const SourceTheory& theory, const std::vector<Formula>& contracts,
               solver::Solver& solver)
    : solver_(solver) {
  for (const NamedFunction& function : theory.functions) add_function(function);
  ProofText text(theory, known_, declarations_);
  for (std::size_t i = 0; i < theory.lemmas.size(); ++i) {
    const StatedLemma& stated = theory.lemmas[i];
    Lemma& lemma = stated_.emplace_back(lemma_of(stated));
    lemma.proof = text.proof_of(i);
    if (stated.is_assertion) continue;
    if (lemma.proof == nullptr) {
      Term proof = search_for_proof(lemma, known_, solver_);
      if (proof == nullptr)
        throw Error(Failure::rejected, stated.place + ": cannot prove the lemma `" + stated.name +
                                           "`, directly or by induction\n" + open_goal(theory, i));
      lemma.proof = declare(statement_of(lemma), proof);
      text.offer(i, lemma);
    }
    known_.push_back(lemma);
  }
  text.check_the_rest();
  const std::size_t named = functions_.size();
  for (const Formula& contract : contracts) add_unnamed_functions(contract);
  for (std::size_t i = named; i < functions_.size(); ++i) add_equivalences(functions_[i]);
}

solver::Fact Lemmas::cite(const Citation& citation, const SlotValues& slots, Term memory,
                          Term at_call) const {
  const Lemma& lemma = stated_.at(citation.lemma);
  Substitution values;
  if (lemma.memory != nullptr) values[lemma.memory] = memory;
  if (lemma.earlier_memory != nullptr) values[lemma.earlier_memory] = at_call;
  for (std::size_t i = 0; i < lemma.variables.size(); ++i)
    values[lemma.variables[i]] = meaning(citation.arguments.at(i), slots, memory, at_call);
  return {lemma.instance_proof(values), substitute(lemma.claim, values)};
}

Term Lemmas::declare(Term statement, Term proof) {
  const std::string name = "this.lemma" + std::to_string(declarations_.size());
  declarations_.push_back(encode({Declaration::lemma, name, statement, proof}));
  return constant(name);
}

void Lemmas::add_function(const NamedFunction& function) {
  const Lemma descent = descent_lemma(function);
  Term descends = prove_lemma(descent, known_, solver_);
  if (descends == nullptr)
    throw Error(
        Failure::rejected,
        function.place + ": " +
            (function.name.empty() ? "a function" : "the function `" + function.name + "`") +
            " is not well founded: at each recursive call its measure must be lower, and not "
            "negative");
  Lemma equation = equation_of(function);
  Term applied = equation.patterns[0];
  Term slots = fresh_variable("s");
  Terms arguments;
  if (equation.memory != nullptr) arguments.push_back(equation.memory);
  for (std::size_t i = 0; i < function.parameters.size(); ++i)
    arguments.push_back(logic::apply(slots, {number(static_cast<std::int64_t>(i))}));
  Term always = lambda(slots, logic::apply(declare(statement_of(descent), descends), arguments));
  equation.proof =
      declare(statement_of(equation),
              lambdas(equation.binders(),
                      call("applied_unfolds", {applied->parts[1], applied->parts[2],
                                               memory_of(applied), always, applied->parts[4]})));
  known_.push_back(equation);
  functions_.push_back(function);
  if (equation.memory != nullptr) add_frame(function.definition, equation);
}

// Guesses that the reads move by a fixed stride as the measure falls by one, and proves it.
void Lemmas::add_frame(const Formula& function, const Lemma& equation) {
  Term applied = equation.patterns[0];
  Term body = equation.claim->parts[3];
  std::vector<Range> ranges;
  for (Term cell : subterms(body, [](Term term) { return is_call(term, "read", 3); }))
    ranges.push_back({cell->parts[2], add(cell->parts[2], cell->parts[3])});
  Substitution next;
  for (Term inner : subterms(body, is_application)) {
    const Terms arguments = arguments_of(inner);
    if (is_same_function(inner, applied)) {
      for (std::size_t i = 0; i < arguments.size(); ++i)
        next.emplace(equation.variables.at(i), arguments[i]);
    } else if (const auto own = footprint_of(inner, known_)) {
      std::ranges::copy(*own, std::back_inserter(ranges));
    }
  }
  Term measure = measure_at(function, equation.memory, equation.variables);
  for (Term steps : {sub(measure, number(1)), measure}) {
    Lemma frame = equation;
    frame.kind = Lemma::frame;
    frame.earlier_memory = fresh_variable("M0");
    frame.claim = eq(applied, substitute(applied, {{frame.memory, frame.earlier_memory}}));
    for (const Range& range : ranges) {
      const std::optional<Range> whole = swept(range, next, steps);
      if (!whole) return;
      frame.claim =
          implies(kept(frame.memory, frame.earlier_memory, whole->low, whole->high), frame.claim);
    }
    if (Term proof = prove_lemma(frame, known_, solver_, measure)) {
      frame.proof = declare(statement_of(frame), proof);
      return known_.push_back(frame);
    }
  }
}

// A policy's function may be one of the source's, written in another way.
void Lemmas::add_equivalences(const NamedFunction& function) {
  for (const NamedFunction& other : functions_) {
    if (&other == &function) return;
    if (other.parameters.size() != function.parameters.size()) continue;
    Lemma lemma = equation_of(function);
    lemma.kind = Lemma::stated;
    lemma.claim =
        eq(lemma.patterns[0],
           application(other.definition, lemma.memory ? lemma.memory : constant("no_memory"),
                       lemma.variables));
    lemma.choose_patterns();
    Term proof = search_for_proof(lemma, known_, solver_);
    if (proof == nullptr) continue;
    lemma.proof = declare(statement_of(lemma), proof);
    known_.push_back(lemma);
  }
}

void Lemmas::add_unnamed_functions(const Formula& formula) {
  const Formula* callee = &formula;
  std::size_t arity = 0;
  for (; callee->kind == Formula::push; callee = &callee->operands[1], ++arity)
    add_unnamed_functions(callee->operands[0]);
  for (const Formula& operand : callee->operands) add_unnamed_functions(operand);
  if (callee->kind == Formula::invoke &&
      std::ranges::count(functions_, *callee, &NamedFunction::definition) == 0)
    add_function({"", std::vector<std::string>(arity, "x"), *callee, "the policy"});
}

}  // namespace fpcc::lemmas
