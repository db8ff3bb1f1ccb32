#include "producer/prover/requirements.hpp"

#include "consumer/error.hpp"
#include "producer/prover/activation.hpp"

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

class Reads {
 public:
  Reads(const Signature& signature, const lemmas::Lemmas& lemmas) {
    graph.lemmas = lemmas.known();
    Term registers = graph.other_variable(graph.root(), "R");
    Term memory = graph.other_variable(graph.root(), "m");
    assume_words(graph, graph.root(), fresh_variable("words"), registers);
    spans_ = spans_of(signature, registers, memory);
    visit(graph.root(), called(signature, number(0), number(0), registers, memory)->parts[2]);
  }

  Graph graph;

 private:
  Point* given(Point* point, Term claim) { return graph.branch(point, fresh_variable("h"), claim); }

  // The parts of the claim that read nothing decide it, on whichever side they stand.
  Point* given_plain_parts(Point* point, Term claim, bool holds) {
    if (is_call(claim, holds ? "And" : "Or", 2))
      return given_plain_parts(given_plain_parts(point, claim->parts[1], holds), claim->parts[2],
                               holds);
    const auto reads = [](Term term) { return is_call(term, "read", 3) || is_application(term); };
    if (!subterms(claim, reads).empty()) return point;
    return given(point, holds ? claim : call("not", {claim}));
  }

  void require_inside(Point* point, Range range) {
    Term allowed = le(range.high, range.low);
    for (const Span& span : spans_)
      allowed = disjunction(
          conjunction(le(span.range.low, range.low), le(range.high, span.range.high)), allowed);
    graph.require({point, {{allowed}}});
  }

  void visit(Point* point, Term term) {
    const Terms& parts = term->parts;
    if (is_call(term, "And", 2) || is_call(term, "Or", 2)) {
      const bool holds = is_call(term, "And", 2);
      visit(given_plain_parts(point, parts[2], holds), parts[1]);
      visit(given(point, holds ? parts[1] : call("not", {parts[1]})), parts[2]);
    } else if (is_quantifier(term) || is_existential(term)) {
      visit(point, parts[2]);
      visit(point, parts[3]);
      Point* inner = graph.below(point);
      Term k = graph.integer_variable(inner, "k");
      visit(given(inner, between(parts[2], parts[3], k)), body_at(term, k));
    } else if (is_call(term, "ifle", 5)) {
      visit(point, le(parts[2], parts[3]));
      visit(given(point, le(parts[2], parts[3])), parts[4]);
      visit(given(point, lt(parts[3], parts[2])), parts[5]);
    } else if (is_application(term)) {
      visit(point, parts[4]);
      const auto ranges = lemmas::footprint_of(term, graph.lemmas);
      if (!ranges) graph.require({point, {{falsity()}}});
      for (const Range& range : ranges.value_or(std::vector<Range>())) require_inside(point, range);
    } else {
      for (Term part : parts) visit(point, part);
      if (is_call(term, "read", 3)) require_inside(point, {parts[2], add(parts[2], parts[3])});
    }
  }

  std::vector<Span> spans_;
};

}  // namespace

void check_decidable(const Program& program, const Entry& entry, const lemmas::Lemmas& lemmas,
                     solver::Solver& solver) {
  if (!has_kind(entry.signature.precondition, Formula::element)) return;
  Reads reads(entry.signature, lemmas);
  if (!discharge(reads.graph, solver)) return;
  const SourceLine& line = program.lines.at(entry.address - program.module.segments.at(0).base);
  throw Error(Failure::rejected,
              program.source_name + ":" + std::to_string(line.number) +
                  ": a host could not decide the `requires` of `" + entry.signature.name +
                  "`, which may read outside the buffers; state their lengths first");
}

}  // namespace fpcc::prover
