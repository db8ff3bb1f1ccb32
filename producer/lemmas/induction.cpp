#include "producer/lemmas/induction.hpp"

#include <algorithm>

namespace fpcc::lemmas {

using namespace logic;
using namespace obligations;

namespace {

constexpr std::size_t max_measures = 8;

Term for_all(const Terms& variables, const char* type, Term claim) {
  for (std::size_t i = variables.size(); i > 0; --i)
    claim = pi(variables[i - 1], constant(type), claim);
  return claim;
}

Terms memories_of(const Lemma& lemma) {
  Terms memories = lemma.binders();
  memories.resize(memories.size() - lemma.variables.size());
  return memories;
}

Terms substituted(Terms terms, const Substitution& values) {
  for (Term& term : terms) term = substitute(term, values);
  return terms;
}

Terms joined(Terms first, const Terms& second) {
  std::ranges::copy(second, std::back_inserter(first));
  return first;
}

}  // namespace

Term statement_of(const Lemma& lemma) {
  return for_all(memories_of(lemma), "Memory", for_all(lemma.variables, "Z", lemma.claim));
}

Term prove_lemma(const Lemma& lemma, const std::vector<Lemma>& known, solver::Solver& solver,
                 Term measure) {
  Graph graph;
  graph.lemmas = known;
  Substitution memories;
  for (Term each : memories_of(lemma)) memories[each] = graph.other_variable(graph.root(), "m");
  Substitution values = memories;
  for (Term each : lemma.variables) values[each] = graph.integer_variable(graph.root(), each->name);
  const Terms own = substituted(lemma.variables, values);
  const Obligation* goal = graph.require({graph.root(), {{substitute(lemma.claim, values)}}});
  if (measure == nullptr)
    return discharge(graph, solver) ? nullptr
                                    : lambdas(substituted(lemma.binders(), values), goal->proof);

  // The memories stay fixed, and the hypothesis is a lemma about the variables.
  measure = substitute(measure, memories);
  Term claim = substitute(lemma.claim, memories);
  Term n = graph.integer_variable(graph.root(), "n");
  Term is_measure = fresh_variable("size");
  graph.assume(graph.root(), is_measure, eq(substitute(measure, values), n));
  Lemma hypothesis{.proof = fresh_variable("ih"),
                   .variables = lemma.variables,
                   .claim = implies(le(number(0), measure), implies(lt(measure, n), claim))};
  hypothesis.choose_patterns();
  graph.lemmas.push_back(hypothesis);
  if (values.contains(measure)) {
    Substitution before = values;
    before[measure] = sub(values[measure], number(1));
    graph.assume(graph.root(), hypothesis.instance_proof(before),
                 substitute(hypothesis.claim, before));
  }
  if (discharge(graph, solver)) return nullptr;

  Term below = fresh_variable("below");
  const Terms order{fresh_variable("low"), fresh_variable("high")};
  Term same = use("refl", 2);
  Term lower =
      logic::apply(below, joined({measure, order[0], order[1]}, joined(lemma.variables, {same})));
  Term step = let(hypothesis.proof, lambdas(joined(lemma.variables, order), lower), goal->proof,
                  statement_of(hypothesis));
  Term motive = lambda(n, for_all(lemma.variables, "Z", implies(eq(measure, n), claim)));
  Term proof =
      call("strong_induction",
           joined({motive, lambdas(joined({n, below}, joined(own, {is_measure})), step), measure},
                  joined(lemma.variables, {same})));
  return lambdas(substituted(lemma.binders(), memories), proof);
}

Term search_for_proof(const Lemma& lemma, const std::vector<Lemma>& known, solver::Solver& solver) {
  Terms measures{nullptr};
  const auto add = [&](Term measure) {
    const auto varies = [&](Term variable) { return occurs(variable, measure); };
    if (std::ranges::any_of(lemma.variables, varies) && !has_bound_variable(measure) &&
        std::ranges::count(measures, measure) == 0 && measures.size() <= max_measures)
      measures.push_back(measure);
  };
  for (Term call : subterms(lemma.claim, is_application))
    add(measure_at(function_of(call), memory_of(call), arguments_of(call)));
  std::ranges::for_each(lemma.variables.rbegin(), lemma.variables.rend(), add);
  for (Term measure : measures)
    if (Term proof = prove_lemma(lemma, known, solver, measure)) return proof;
  return nullptr;
}

}  // namespace fpcc::lemmas
