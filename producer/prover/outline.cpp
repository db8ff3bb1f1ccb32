// The proof outline, in the manner of Felty's Figures 3 and 6.
#include <algorithm>

#include "consumer/io/source_syntax.hpp"
#include "producer/prover/claim_printer.hpp"
#include "producer/prover/report.hpp"
#include "producer/prover/whereabouts.hpp"

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

// A long program can keep thousands of facts alive; the latest say most.
constexpr std::size_t max_facts_at_a_point = 24;

// True of every register, so not worth saying.
bool is_word_bound(Term claim) {
  if (!is_call(claim, "le", 2)) return false;
  const auto is_plain = [](Term term) {
    return term->parts.empty() || term->parts[0]->kind == Kind::variable;
  };
  return (claim->parts[1] == number(0) && is_plain(claim->parts[2])) ||
         (claim->parts[2] == number(0xffffffff) && is_plain(claim->parts[1]));
}

// Null if the proof is by cases over the routes, or that none is needed.
const Route* route_taken(const Obligation& obligation) {
  if (obligation.routes.size() == 1) return obligation.routes.data();
  for (const Route& route : obligation.routes)
    if (route.lemma != nullptr && !obligation.proof->parts.empty() &&
        obligation.proof == logic::apply(route.lemma, {obligation.proof->parts.back()}))
      return &route;
  return nullptr;
}

class Outliner {
 public:
  Outliner(Walker& walker, const SourceMap& sources)
      : walker_(walker), printer_(walker, sources), whereabouts_(walker) {
    for (const Obligation& obligation : walker.graph.obligations())
      if (obligation.candidate == nullptr || obligation.candidate->is_used) keep_alive(obligation);
  }

  OutlinedProcedure run() {
    std::unordered_map<const Visit*, std::vector<const Obligation*>> duties;
    for (const Obligation& obligation : walker_.graph.obligations())
      if (obligation.candidate == nullptr)
        duties[&whereabouts_.visit_at(obligation.point)].push_back(&obligation);
    for (const Visit& visit : walker_.visits) points_.push_back(point_of(visit, duties[&visit]));
    for (const Cut& cut : walker_.graph.cuts())
      if (const Visit* meeting = whereabouts_.visit_after(&cut)) add_edges(cut, *meeting);
    std::ranges::stable_sort(points_, {}, &OutlinedPoint::offset);
    const Signature& signature = walker_.procedure.entry->signature;
    return {static_cast<Word>(walker_.procedure.offset), signature.name,
            print_signature(signature, "\n  "), std::move(points_)};
  }

 private:
  [[nodiscard]] Word offset_of(std::size_t node) const {
    return static_cast<Word>(walker_.flow[node].offset);
  }

  void keep_alive(const Obligation& obligation) {
    for (const Fact* fact : obligation.uses)
      for (const Point* point = obligation.point; point != nullptr && dominates(fact->point, point);
           point = point->parent) {
        std::vector<const Fact*>& alive = alive_[point];
        if (std::ranges::find(alive, fact) != alive.end() || alive.size() > max_facts_at_a_point)
          break;
        alive.push_back(fact);
      }
  }

  void add_claim(std::vector<std::string>& claims, Term claim) {
    if (is_word_bound(claim) || walker_.graph.symbols_of(claim).empty()) return;
    std::string text = printer_.print(claim);
    if (std::ranges::find(claims, text) == claims.end()) claims.push_back(std::move(text));
  }

  OutlinedPoint point_of(const Visit& visit, const std::vector<const Obligation*>& duties) {
    printer_.move_to(visit.state);
    std::vector<const Fact*> facts = alive_[visit.state.point];
    OutlinedPoint point{.offset = offset_of(visit.node),
                        .is_cut_short = facts.size() > max_facts_at_a_point};
    for (const Fact* fact : visit.state.point->facts)
      if (fact->given) facts.push_back(fact);
    for (const Fact* fact : facts)
      add_claim(fact->given || fact->point == walker_.graph.root() ? point.given : point.inferred,
                fact->claim);
    for (const Obligation* obligation : duties) add_obligation(point, described(*obligation));
    point.names = printer_.names_used();
    const Form form =
        operation(decode(walker_.program.module.segments[0].words[point.offset]).opcode).form;
    if (form == Form::jump_register || form == Form::call_register)
      for (const std::size_t next : walker_.flow[visit.node].successors)
        if (offset_of(next) < walker_.program.lines.size()) point.jumps.push_back(offset_of(next));
    return point;
  }

  // The parts of one demand are listed together.
  static void add_obligation(OutlinedPoint& point, OutlinedObligation obligation) {
    if (point.obligations.empty() || point.obligations.back().demand != obligation.demand)
      return point.obligations.push_back(std::move(obligation));
    point.obligations.back().claim += "\n" + obligation.claim;
  }

  OutlinedObligation described(const Obligation& obligation) {
    std::string demand = obligation.reason.demand;
    if (!obligation.choices.empty()) {
      Term bounded = obligation.uses.at(0)->claim->parts.at(1);
      return {"the loop must end, so this must fall on each turn and not be negative before one",
              printer_.print(bounded->parts.at(2))};
    }
    const Route* taken = route_taken(obligation);
    if (taken == nullptr) {
      std::string any;
      for (const Route& route : obligation.routes)
        any += (any.empty() ? "" : " || ") + printer_.print(route.claim);
      return {demand, any.empty() ? "what is known here is contradictory" : any};
    }
    if (obligation.routes.size() > 1)
      for (const auto* list : {&walker_.activation.readable, &walker_.activation.writable})
        for (const Permission& permission : *list)
          if (occurs(permission.variable, taken->lemma))
            demand = demand.substr(0, demand.find(" inside ")) + " inside " + permission.name;
    return {demand, printer_.print(taken->claim)};
  }

  // Each way into a join or a loop must establish its invariant.
  void add_edges(const Cut& cut, const Visit& meeting) {
    printer_.move_to(meeting.state);
    std::vector<std::string> claims;
    for (const Fact* fact : cut.candidates)
      if ((fact->is_used || fact->given) && claims.size() <= max_facts_at_a_point)
        add_claim(claims, fact->claim);
    if (claims.size() > max_facts_at_a_point) claims.back() = "...";
    const std::string subject =
        std::string(cut.is_loop ? "the invariant of the loop" : "the invariant where paths meet") +
        " at line " + std::to_string(walker_.program.lines.at(offset_of(meeting.node)).number);
    for (const Edge& edge : cut.edges) {
      const auto from = &whereabouts_.visit_at(edge.point) - walker_.visits.data();
      for (const std::string& claim : claims)
        add_obligation(
            points_[static_cast<std::size_t>(from)],
            {subject + (edge.is_back ? " must hold again" : " must hold on arriving"), claim});
    }
  }

  Walker& walker_;
  ClaimPrinter printer_;
  Whereabouts whereabouts_;
  std::unordered_map<const Point*, std::vector<const Fact*>> alive_;
  std::vector<OutlinedPoint> points_;  // by visit, until they are sorted
};

}  // namespace

Outline bare_outline(const Program& program, const SourceMap& sources, const std::string& policy) {
  Outline outline{program.module.segments.at(0).base, policy, sources.files, sources.places};
  if (outline.files.empty()) outline.files.push_back({program.source_name});
  if (outline.places.empty())
    for (const SourceLine& line : program.lines) outline.places.push_back({0, line.number});
  for (const auto* list : {&program.module.entries, &program.procedures, &program.linkage.imports})
    for (const Entry& entry : *list)
      outline.labels.emplace(std::int64_t{entry.address} - outline.base, entry.signature.name);
  for (const auto& [name, offset] : program.labels) outline.labels.emplace(offset, name);
  return outline;
}

OutlinedProcedure outline(Walker& walker, const SourceMap& sources) {
  return Outliner(walker, sources).run();
}

}  // namespace fpcc::prover
