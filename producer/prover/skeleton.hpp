// A proof with gaps. Its shape is known from the code alone; what goes in the gaps is known only
// once the obligations are discharged.
#pragma once

#include <functional>
#include <unordered_map>
#include <unordered_set>

#include "producer/obligations/graph.hpp"

namespace fpcc::prover {

using logic::Term;

class Skeleton {
 public:
  Term gap(std::function<Term()> filler);
  Term proof_of(const obligations::Obligation* obligation) {
    return gap([obligation] { return obligation->proof; });
  }
  // `wrap(body)` if the finished body mentions the variable, and else just the body.
  Term if_mentioned(Term variable, Term body, std::function<Term(Term)> wrap);
  Term optional_let(Term variable, Term value, Term body, Term type = nullptr);

  Term fill(Term term);
  [[nodiscard]] bool has_mentioned(Term variable) const { return filled_.contains(variable); }

 private:
  std::unordered_map<Term, std::function<Term()>> fillers_;
  std::unordered_map<Term, Term> filled_;
};

}  // namespace fpcc::prover
