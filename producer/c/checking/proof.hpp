// The source-level proof of one function: its facts, obligations and candidate invariants, as a
// graph for producer/obligations to decide. No kernel proof is built at this level.
#pragma once

#include <set>

#include "producer/c/ir/control_flow.hpp"
#include "producer/lemmas/lemmas.hpp"

namespace fpcc::c {

struct Shortfall {
  Value obligation;
  bool is_undecided = false;
  bool is_on_back_edge = false;  // of an invariant
  Formula missing{};             // the first part of the claim that does not follow
  std::size_t edge = 0;          // into an invariant's loop
  std::string open_goal{};       // as lines of a message
};

class SourceProof {
 public:
  SourceProof(Module& module, Function& function, const lemmas::Lemmas& lemmas);

  // The binding obligations that fail, in the order of the code. With `stops_early`, the first
  // only.
  std::vector<Shortfall> decide(solver::Solver& solver, bool stops_early,
                                const obligations::Progress& progress);
  // Decides the obligations of conjectures, and drops those that fail. Whether any did.
  bool test_conjectures(solver::Solver& solver);
  // Adds the conjectures that the proofs of the binding obligations and of those given rely on.
  void find_needed(std::set<std::uint32_t>& conjectures);
  // Writes down what code generation should know: the invariants and facts that were used, and the
  // wishes that were granted.
  void record();

 private:
  using Term = logic::Term;
  struct State {
    obligations::Point* point = nullptr;
    Term memory = nullptr;
    std::map<std::int64_t, Term> marks{};
  };
  struct Candidate {
    BlockId block;
    Formula claim;
    obligations::Fact* fact;
    Value given;
    bool is_pinned = false;
  };
  struct Goal {
    Value value;
    Formula claim;
    obligations::Obligation* obligation;
  };

  Term term(Value value);
  Term meaning(const Formula& formula);  // that reads no memory
  Term meaning_in(const Formula& formula, const State& state, Term on_entering = nullptr);
  void check_marks(const Formula& claim, const State& state, Location where) const;
  Term new_value(Value value, obligations::Point* point);
  std::vector<obligations::Fact*> assume(obligations::Point* point, Term claim,
                                         obligations::Tier tier = obligations::Tier::arithmetic,
                                         Term defines = nullptr);
  Term new_address(Value value);
  void separate_objects();
  [[nodiscard]] bool changes_memory(BlockId join) const;
  State enter(BlockId block);
  void propose(BlockId block, const State& state);
  void add_edge(BlockId from, BlockId to);
  void define(Value value, State& state);
  void load(Value value, State& state);
  void store_or_call(const Instruction& instruction, State& state);
  void visit(Value value, State& state);

  Module& module_;
  Function& function_;
  const lemmas::Lemmas& lemmas_;
  ControlFlow flow_;
  obligations::Graph graph_;
  std::map<BlockId, std::vector<Formula>> guesses_;
  std::vector<Term> terms_;
  Term anchor_ = nullptr;
  Term first_memory_ = nullptr;
  std::vector<std::pair<ObjectId, obligations::Range>> objects_;
  std::vector<State> ends_;
  std::map<BlockId, std::pair<obligations::Cut*, Term>> cuts_;  // with the memory that each names
  std::vector<Candidate> candidates_;
  std::vector<Goal> goals_;
  std::vector<std::pair<std::uint32_t, obligations::Fact*>> conjectured_;
  std::map<Value, std::vector<obligations::Fact*>> table_facts_;
};

}  // namespace fpcc::c
