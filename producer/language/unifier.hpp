// Makes two terms convertible by filling holes: first-order unification, higher-order patterns,
// and definitions unfolded only when their arguments differ.
#pragma once

#include <map>

#include "producer/language/reducer.hpp"

namespace fpcc::language {

class Unifier {
 public:
  Unifier(const Environment& environment, Holes& holes, Reducer& reducer)
      : environment_(environment), holes_(holes), reducer_(reducer) {}

  // Both leave the holes as they were if they fail.
  bool unify(Term a, Term b);
  bool match(Term a, Term b);  // the heads must be the same as they stand

 private:
  bool compare(Term a, Term b);
  bool compare_binders(Term a, Term b);
  bool compare_reduced(Term a, Term b);
  bool solve(Term flexible, Term other);
  bool fill(Term hole, Term value);
  bool fits(Term hole, Term value, Terms& bound);

  const Environment& environment_;
  Holes& holes_;
  Reducer& reducer_;
  // Verdicts on terms without holes. Without them, nested definitions are compared again and again.
  std::map<std::pair<std::size_t, std::size_t>, bool> decided_;
};

}  // namespace fpcc::language
