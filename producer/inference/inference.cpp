// Inference for machine code: lowers it, analyses it, and writes the findings over slots.
#include "producer/inference/inference.hpp"

#include "producer/inference/analysis.hpp"
#include "producer/inference/lowering/lowering.hpp"

namespace fpcc {

Guesses infer_invariants(const Program& program, const Entry& entry, const FlowGraph& graph) {
  const inference::Lowered lowered = inference::lower(program, entry, graph);
  Guesses guesses;
  for (auto& [block, findings] : inference::analyse(lowered.routine).findings) {
    std::vector<Formula>& listed = guesses[lowered.nodes[block]];
    for (std::vector<Formula>* group : {&findings.sure, &findings.plausible}) {
      for (Formula& formula : *group) {
        Formula guess = lowered.in_slots(std::move(formula));
        if (std::ranges::find(listed, guess) == listed.end()) listed.push_back(std::move(guess));
      }
    }
  }
  return guesses;
}

}  // namespace fpcc
