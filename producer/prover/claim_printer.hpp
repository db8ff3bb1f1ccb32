// Writes claims with the names that their values have at one point of the code.
#pragma once

#include <set>

#include "producer/program/source_map.hpp"
#include "producer/prover/walker.hpp"

namespace fpcc::prover {

class ClaimPrinter {
 public:
  ClaimPrinter(Walker& walker, const SourceMap& sources);

  // From here on, a register or a variable means what it holds in this state.
  void move_to(const State& state);
  std::string print(Term claim);
  // Each variable that was printed since the last move, with its register.
  [[nodiscard]] std::vector<std::string> names_used() const;

 private:
  struct Variable {
    std::string name;
    std::size_t order;
  };

  void name_after(Term value, const std::string& holder, const Visit& visit);
  void choose_readings();
  [[nodiscard]] const std::string* variable_of(Term term) const;
  [[nodiscard]] bool is_read_as_signed(Term term) const;
  std::string variable_text(Term term);
  std::optional<std::string> name_of(Term term);
  std::string call_text(Term call);
  std::string text(Term term, int level = 0);

  Walker& walker_;
  const State* now_ = nullptr;
  std::unordered_map<Term, const Parameter*> parameters_;
  std::unordered_map<Term, Variable> variables_;
  std::unordered_map<Term, std::string> past_;
  std::unordered_map<Term, std::size_t> lines_;  // where each value was first seen
  std::map<std::string, int> signed_uses_;       // by variable, less its other uses
  std::map<std::string, std::size_t> holders_;   // by variable: its register now
  std::set<std::string> used_;
  std::size_t parts_left_ = 0;
};

}  // namespace fpcc::prover
