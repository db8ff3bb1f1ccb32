#include "producer/obligations/functions.hpp"

#include <algorithm>

namespace fpcc::obligations {

using namespace logic;

Terms arguments_of(Term application) {
  Terms arguments;
  for (Term rest = application->parts[4]; is_call(rest, "cons", 3); rest = rest->parts[3])
    arguments.push_back(rest->parts[2]);
  return arguments;
}

Formula function_of(Term application) {
  return {Formula::invoke,
          0,
          {shape_formula(application->parts[1]), shape_formula(application->parts[2])}};
}

Term list_of(const Terms& items) {
  Term list = call("nil", {constant("Z")});
  for (std::size_t i = items.size(); i > 0; --i)
    list = call("cons", {constant("Z"), items[i - 1], list});
  return list;
}

Term application(const Formula& function, Term memory, const Terms& arguments) {
  return call("applied", {shape_term(function.operands.at(0)), shape_term(function.operands.at(1)),
                          has_kind(function, Formula::element) ? memory : constant("no_memory"),
                          list_of(arguments)});
}

bool is_nonlinear(Term term) {
  const auto is_open = [&](std::size_t i) { return term->parts[i]->kind != Kind::integer; };
  if (is_call(term, "mul", 2)) return is_open(1) && is_open(2);
  return (is_call(term, "div", 2) || is_call(term, "mod", 2)) && is_open(2);
}

Terms Lemma::binders() const {
  Terms all{earlier_memory, memory};
  std::erase(all, nullptr);
  std::ranges::copy(variables, std::back_inserter(all));
  return all;
}

Term Lemma::instance_proof(const Substitution& values) const {
  Terms arguments = binders();
  for (Term& argument : arguments) argument = values.at(argument);
  return arguments.empty() ? proof : logic::apply(proof, arguments);
}

// Calls are the best evidence that a lemma is wanted. Other terms serve only if they must.
void Lemma::choose_patterns() {
  const auto add = [&](const std::function<bool(Term)>& is_wanted) {
    for (Term found : subterms(claim, is_wanted))
      if (!has_bound_variable(found)) patterns.push_back(found);
    return !patterns.empty() && std::ranges::all_of(binders(), [&](Term variable) {
      return std::ranges::any_of(patterns, [&](Term each) { return occurs(variable, each); });
    });
  };
  patterns.clear();
  if (add(is_application) || add(is_nonlinear)) return;
  add([](Term term) { return is_call(term, "read", 3); });
}

}  // namespace fpcc::obligations
