// Executes a procedure symbolically, down its dominator tree. That gives the graph of facts and
// obligations, and the skeleton of the proof, which has one Hoare rule for each instruction.
// The rules named here are in producer/library/hoare.proof and procedures.proof.
#pragma once

#include <array>
#include <set>

#include "machine/instruction.hpp"
#include "producer/inference/inference.hpp"
#include "producer/lemmas/lemmas.hpp"
#include "producer/prover/activation.hpp"
#include "producer/prover/likely_types.hpp"

namespace fpcc::prover {

using obligations::Cut;
using obligations::Reason;
using obligations::SlotValues;
using NamedValues = std::vector<std::pair<std::string, Term>>;

// How many steps the proof is for. Each enclosing loop has its own count, at most the one outside.
struct Index {
  Term steps;
  Term at_most_outer = nullptr;
  const Index* outer = nullptr;
};

// What the words of a SpillArea hold in `memory`. There is none if there are no values.
struct Spills {
  Term start = nullptr;
  Word frame_size = 0;
  Term memory = nullptr;
  Term proof = nullptr;
  Terms values{};
};

std::optional<std::size_t> spill_cell(const Spills& spills, const Instruction& instruction);
// Makes each mention of cell i the slot -1 - i.
Formula with_spill_slots(const Spills& spills, Formula formula);

struct State {
  std::array<Term, register_count> registers{};
  Term memory = nullptr;
  Point* point = nullptr;
  const Index* index = nullptr;
  bool has_ticked = false;  // the goal is for one step fewer than the index
  Spills spills{};
  std::map<std::int64_t, Term> marks{};  // the memory at each that was passed
};

struct Visit {
  std::size_t node;
  State state;  // just before the instruction
};

class Walker {
 public:
  Walker(const Program& program, const std::vector<Procedure>& procedures,
         const Procedure& procedure, const Grants& grants, const lemmas::Lemmas& lemmas);
  Term walk();  // the skeleton of a proof of `routine`

  const Program& program;
  const Procedure& procedure;
  FlowGraph flow;
  Graph graph;
  Skeleton skeleton;
  Activation activation;
  std::vector<Visit> visits;

 private:
  // A cut, as the proof sees it: a hypothesis that it is safe to go there with its invariant.
  struct Label {
    Cut* cut = nullptr;
    Term hypothesis = logic::fresh_variable("label");
    State before{};  // at the cut's outer point
    State after{};   // at its inner point
    std::vector<State> arrivals{};
    std::vector<std::size_t> changed{};  // registers
    bool changes_memory = false;
    std::set<std::size_t> stored_cells{};  // of the spills, by a loop
    obligations::Fact* spills = nullptr;
    // For a loop that must end: the variant that was proved, and the variable that bounds it.
    const obligations::Obligation* variant = nullptr;
    Term bound = logic::fresh_variable("bound");
    Term is_bounded = logic::fresh_variable("bounded");
  };

  // walker.cpp
  Term arrive(std::size_t from, std::size_t node, const State& state);
  Term enter(std::size_t from, std::size_t node, const State& state);
  Term with_hints(std::size_t node, State state);
  Term with_joins(std::size_t node, State state);
  Term weakened(const State& state, const Index* to, bool has_ticked, Term proof);
  static Term at_most(const Index* index, const Index* outer);
  Term require(const State& state, std::size_t node, std::vector<obligations::Route> routes,
               const std::string& demand, const NamedValues& shown = {});
  Term require(const State& state, std::size_t node, Term claim, const std::string& demand);
  void note_types(const std::vector<Parameter>& parameters, Term registers);
  SlotValues slots_at(const State& state) const;
  void cite(std::size_t node, State& state);
  Term claim_of(const Assertion& assertion, const State& state) const;
  NamedValues values_in(const Formula& formula, const State& state) const;
  [[nodiscard]] bool is_code(std::size_t node) const;
  [[nodiscard]] Instruction instruction_at(std::size_t node) const;
  [[nodiscard]] SourceLine source_of(std::size_t node) const;
  [[nodiscard]] const std::vector<Assertion>& hints_at(std::size_t node) const;
  [[nodiscard]] const Procedure* callee_of(std::size_t node) const;

  // cuts.cpp
  Term loop(std::size_t from, std::size_t node, const State& state);
  Term join_body(std::size_t node, Label& label);
  Term jump(std::size_t from, Label& label, const State& state, bool is_back);
  void find_loop_changes(std::size_t head, Label& label) const;
  void generalise(Label& label);
  void propose(std::size_t node, Label& label, bool takes_hints);
  void record_edge(Label& label, std::size_t edge);
  Term spec(std::size_t node, const Label& label);
  Term under_invariant(const Label& label, const std::function<Term()>& body);

  // rules.cpp
  Term execute(std::size_t node, State state);
  Term compute(std::size_t node, const Instruction& instruction, State state);
  Term load(std::size_t node, const Instruction& instruction, State state);
  Term assume_tables(std::size_t node, const State& state, Term address, Term value,
                     Term is_loaded);
  Term renamed(std::size_t node, State state, Word r, Term value, Term same);
  Term store(std::size_t node, const Instruction& instruction, State state);
  Term branch(std::size_t node, const Instruction& instruction, const State& state);
  Term jump_indirect(std::size_t node, Term target, const State& state);
  Term proceed(std::size_t node, const State& state) {
    return arrive(node, flow[node].successors.at(0), state);
  }
  Term permitted(const State& state, std::size_t node, Range range, Term anchor, bool for_writing,
                 const std::string& what, bool may_be_empty = false);
  [[nodiscard]] Term anchor_of(Term value) const;

  // termination.cpp
  Term require_completion(const State& state, std::size_t node, Opcode opcode, Term a, Term b);
  Term require_descent(const State& state, std::size_t node, const Procedure& callee, Term lower,
                       Term measure);
  void require_variant(std::size_t node, Label& label);
  Terms variant_guesses(const Label& label);
  Term variant_of(const Label& label) const;
  std::pair<Terms, Term> variant_arguments(const Label& label, std::size_t edge) const;

  // spills.cpp
  Term open_spills(std::size_t from, std::size_t node, State state, const SpillArea& area);
  Term follow_spills(std::size_t from, std::size_t node, State state);
  Term reload(std::size_t node, const State& state, std::size_t cell, Term loads);
  void generalise_spills(Label& label);
  void record_spills(Label& label, std::size_t edge);

  // calls.cpp
  Term leave(std::size_t node, Term target, State state);
  Term call_host(std::size_t node, const Instruction& instruction, State state);
  Term call_procedure(std::size_t node, const Procedure& callee, State state);
  Term name_registers(State& state, Term agrees);
  Term permit_buffers(const State& state, std::size_t node, const std::vector<Span>& spans,
                      const std::string& callee);
  Term require_parts(const State& state, std::size_t node, Term claim, const std::string& demand,
                     const NamedValues& shown);

  const std::vector<Procedure>& procedures_;
  const lemmas::Lemmas& lemmas_;
  Grants grants_;
  Guesses guesses_;
  LikelyTypes types_;
  std::vector<std::vector<std::size_t>> joins_;  // by node: those that it immediately dominates
  std::vector<bool> is_join_;
  std::map<std::size_t, Label> join_labels_;
  std::map<std::size_t, Label> loop_labels_;
  std::deque<Index> indices_;
  std::unordered_map<const obligations::Fact*, Term> variants_;  // by the claim that they fall
  std::unordered_map<Term, Term> anchors_;  // a guess at the region that a value points into
};

}  // namespace fpcc::prover
