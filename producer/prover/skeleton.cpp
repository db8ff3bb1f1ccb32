#include "producer/prover/skeleton.hpp"

namespace fpcc::prover {

Term Skeleton::gap(std::function<Term()> filler) {
  Term hole = logic::fresh_hole("gap");
  fillers_[hole] = std::move(filler);
  return hole;
}

Term Skeleton::if_mentioned(Term variable, Term body, std::function<Term(Term)> wrap) {
  return gap([this, variable, body, wrap = std::move(wrap)] {
    Term finished = fill(body);
    return has_mentioned(variable) ? wrap(finished) : finished;
  });
}

Term Skeleton::optional_let(Term variable, Term value, Term body, Term type) {
  return if_mentioned(variable, body,
                      [=](Term finished) { return logic::let(variable, value, finished, type); });
}

Term Skeleton::fill(Term term) {
  if (const auto found = filled_.find(term); found != filled_.end()) return found->second;
  Term result = nullptr;
  if (term->kind == logic::Kind::hole) {
    result = fill(fillers_.at(term)());
  } else {
    std::vector<Term> parts;
    for (Term part : term->parts) parts.push_back(fill(part));
    result = logic::with_parts(term, parts);
  }
  filled_[result] = result;
  return filled_[term] = result;
}

}  // namespace fpcc::prover
