#include "producer/prover/measures.hpp"

#include <algorithm>
#include <set>

#include "machine/instruction.hpp"
#include "producer/flow/flow_graph.hpp"

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

// More than any sum or product of a few words.
constexpr unsigned rank_bits = 160;

std::set<std::int64_t> callees_of(const Program& program, const Procedure& procedure) {
  const std::vector<Word>& words = program.module.segments.at(0).words;
  std::set<std::int64_t> offsets;
  for (const FlowNode& node : build_flow_graph(program, *procedure.entry)) {
    if (node.offset < 0 || node.offset >= std::ssize(words)) continue;
    const Instruction instruction = decode(words[static_cast<std::size_t>(node.offset)]);
    const std::int64_t target = node.offset + instruction.number;
    if (instruction.opcode == Opcode::call && procedure_at(program, target) != nullptr)
      offsets.insert(target);
  }
  return offsets;
}

}  // namespace

// A procedure reaches all that its callees do, and more unless they reach it.
void rank_by_calls(const Program& program, std::vector<Procedure>& procedures) {
  std::map<std::int64_t, std::set<std::int64_t>> calls;
  for (const Procedure& each : procedures) calls[each.offset] = callees_of(program, each);
  for (Procedure& each : procedures) {
    std::set<std::int64_t> reached{each.offset};
    for (std::vector<std::int64_t> pending{each.offset}; !pending.empty();) {
      const std::int64_t caller = pending.back();
      pending.pop_back();
      for (const std::int64_t callee : calls[caller])
        if (reached.insert(callee).second) pending.push_back(callee);
    }
    each.rank = reached.size();
  }
}

Term measure_of(const Program& program, const Procedure& procedure, Term registers, Term memory) {
  Term rank = integer(mpz_class(procedure.rank) << rank_bits);
  const auto given = program.measures.find(static_cast<Word>(procedure.offset));
  if (given == program.measures.end()) return rank;
  return add(rank, meaning(
                       given->second.claim,
                       [&](std::int64_t slot) { return register_of(registers, slot); }, memory));
}

Term measures(const Program& program, const std::vector<Procedure>& procedures) {
  // The same variables each time, so that the term is shared.
  static thread_local const Terms variables{fresh_variable("offset"), fresh_variable("R"),
                                            fresh_variable("m")};
  std::vector<Procedure> ordered = procedures;
  std::ranges::sort(ordered, std::greater{}, &Procedure::offset);
  Term chosen = nullptr;
  for (const Procedure& each : ordered) {
    Term own = measure_of(program, each, variables[1], variables[2]);
    chosen = chosen == nullptr
                 ? own
                 : call("ifle", {constant("Z"), variables[0], number(each.offset), own, chosen});
  }
  return lambdas(variables, chosen);
}

}  // namespace fpcc::prover
