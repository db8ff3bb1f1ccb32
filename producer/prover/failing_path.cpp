// Follows the solver's model back from a failed obligation to the start of its procedure.
#include <algorithm>

#include "producer/prover/report.hpp"
#include "producer/prover/whereabouts.hpp"

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

class PathFinder {
 public:
  PathFinder(const Walker& walker, const solver::Answer& answer, const Outline& outline)
      : walker_(walker), answer_(answer), outline_(outline), whereabouts_(walker) {
    for (const Visit& visit : walker.visits) visits_[visit.node] = &visit;
  }

  std::vector<PathStep> run(const Point* failing) {
    std::vector<PathStep> path;
    const Visit* next = nullptr;
    for (const Visit* visit = &whereabouts_.visit_at(failing); visit != nullptr;) {
      path.push_back(step(*visit, next));
      const Visit* before = visit->node == 0 ? nullptr : only_way_into(*visit);
      path.back().follows_gap = visit->node != 0 && before == nullptr;
      next = path.back().follows_gap ? nullptr : visit;
      visit = path.back().follows_gap ? visits_[walker_.flow[visit->node].dominator] : before;
    }
    std::ranges::reverse(path);
    return path;
  }

 private:
  // A model has values only for what bears on the obligation, so it leaves much open.
  [[nodiscard]] bool is_refuted(Term claim) const {
    if (is_call(claim, "Or", 2)) return is_refuted(claim->parts[1]) && is_refuted(claim->parts[2]);
    const bool is_equation = is_call(claim, "Eq", 3);
    if (!is_equation && !is_call(claim, "le", 2)) return false;
    const auto excess =
        value_in(answer_, sub(claim->parts[is_equation ? 2 : 1], claim->parts.back()));
    return excess && (is_equation ? *excess != 0 : *excess > 0);
  }

  [[nodiscard]] bool is_ruled_out(const Cut& join, const Edge& edge) const {
    for (const Fact* test = edge.point->condition; test != nullptr && test != join.outer->condition;
         test = test->earlier_condition)
      if (is_refuted(test->claim)) return true;
    return std::ranges::any_of(join.variables, [&](Term variable) {
      return edge.values.contains(variable) && is_refuted(eq(variable, edge.values.at(variable)));
    });
  }

  // Null if the model does not single one out. A loop is entered from outside.
  const Visit* only_way_into(const Visit& visit) {
    std::vector<std::size_t> ways;
    std::ranges::copy_if(walker_.flow[visit.node].predecessors, std::back_inserter(ways),
                         [&](std::size_t from) { return from < visit.node; });
    if (ways.size() == 1) return visits_[ways[0]];
    const Cut* join = visit.state.point->cut;
    if (join != nullptr && join->is_loop) join = join->outer->cut;
    if (join == nullptr || answer_.verdict != solver::Verdict::invalid) return nullptr;
    const auto is_open = [&](const Edge& edge) { return !is_ruled_out(*join, edge); };
    if (std::ranges::count_if(join->edges, is_open) != 1) return nullptr;
    const Visit& from = whereabouts_.visit_at(std::ranges::find_if(join->edges, is_open)->point);
    return std::ranges::count(ways, from.node) > 0 ? &from : nullptr;
  }

  PathStep step(const Visit& visit, const Visit* next) const {
    const FlowNode& node = walker_.flow[visit.node];
    const auto offset = static_cast<Word>(node.offset);
    const Instruction instruction = decode(walker_.program.module.segments[0].words[offset]);
    PathStep made{outline_.places.at(offset), offset};
    if (node.is_loop_head) made.event = "on some turn of the loop";
    if (next != nullptr && operation(instruction.opcode).form == Form::branch)
      made.event += std::string(made.event.empty() ? "" : ", ") +
                    (node.successors[0] == next->node ? "taken" : "not taken");
    NamedValues read;
    for (std::size_t r = 0; r < register_count && instruction.opcode != Opcode::host; ++r)
      if ((registers_read(instruction) >> r & 1) != 0)
        read.emplace_back("r" + std::to_string(r), visit.state.registers[r]);
    made.values = values_in(answer_, read);
    return made;
  }

  const Walker& walker_;
  const solver::Answer& answer_;
  const Outline& outline_;
  Whereabouts whereabouts_;
  std::unordered_map<std::size_t, const Visit*> visits_;  // by node
};

}  // namespace

std::vector<PathStep> failing_path(const Walker& walker, const Unproved& unproved,
                                   const Outline& outline) {
  if (walker.visits.empty()) return {};
  return PathFinder(walker, unproved.answer, outline).run(unproved.obligation->point);
}

}  // namespace fpcc::prover
