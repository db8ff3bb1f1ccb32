#include "producer/link/entailment.hpp"

#include <algorithm>

#include "producer/prover/report.hpp"

namespace fpcc::linker {
namespace {

using namespace logic;
using namespace obligations;
using namespace prover;

// The variables and hypotheses of `entails`.
struct Hypotheses {
  Term words = fresh_variable("words");
  Term bounds = fresh_variable("bounds");
  Term placed = fresh_variable("placed");
  Term called = fresh_variable("called");
  Term permits = fresh_variable("permits");
  Term words_after = fresh_variable("words");
  Term keeps = fresh_variable("keeps");
  Term returned = fresh_variable("returned");
};

bool differs_only_in_stack(const Signature& given, const Signature& assumed) {
  const auto same = [](const Parameter& p, const Parameter& q) {
    return p.reg == q.reg && p.kind == q.kind && p.detail == q.detail && p.size == q.size &&
           p.is_signed == q.is_signed && p.is_writable == q.is_writable;
  };
  return given.stack <= assumed.stack && given.precondition == assumed.precondition &&
         given.postcondition == assumed.postcondition &&
         std::ranges::equal(given.parameters, assumed.parameters, same) &&
         std::ranges::equal(given.results, assumed.results, same);
}

Term by_reflexivity() {
  const Hypotheses h;
  Term room = linear({number(1), number(1), first_of(first_of(h.bounds))});
  Term after = lambdas({unused(), unused(), unused(), unused(), h.returned}, first_of(h.returned));
  return lambdas({unused(), unused(), unused(), h.words, h.bounds, h.placed, h.called, h.permits},
                 both(room, both(h.called, both(h.permits, both(h.placed, after)))));
}

Term address(std::uint64_t value) { return number(static_cast<std::int64_t>(value)); }

// The obligations of one entailment: those of a call of `given` by a procedure that has the
// signature `assumed`, and returns at once.
class Comparison {
 public:
  Comparison(const Signature& given, std::uint64_t top, const Signature& assumed,
             const Constraint& constraint)
      : given_(given), assumed_(assumed) {
    for (const std::string& name : constraint.names)
      shown_.emplace_back(name, register_of(auxiliaries(), std::ssize(shown_)));
    graph.assume(point_, constraint.proof,
                 meaning(constraint.condition, std::bind_front(register_of, before_), memory_));
    assume_call();
    Term room = require(le(address(stack_floor + given.stack), stack_),
                        "the export needs more stack than is assumed");
    Term meets =
        require(called(given, number(0), start_, before_, memory_),
                "a call that is assumed to be allowed must meet the export's precondition");
    Term permits = permit_buffers();
    Term placed =
        require(placed_from(false, stack_, spans_of(given, before_, memory_)),
                "the export's buffers must lie above r31, and be smaller than 2^31 bytes");
    Term rest = both(room, both(meets, both(permits, both(placed, compare_results(top)))));
    proof = lambdas(
        {start_, before_, memory_, h_.words, h_.bounds, h_.placed, h_.called, h_.permits}, rest);
  }

  Graph graph;
  Skeleton skeleton;
  Term proof = nullptr;

 private:
  void show(const std::vector<Parameter>& parameters, Term registers, const std::string& suffix) {
    for (const Parameter& each : parameters) {
      Term value = register_of(registers, each.reg);
      const bool is_signed = each.kind == Parameter::scalar && each.is_signed;
      if (!each.name.empty())
        shown_.emplace_back(each.name + suffix, is_signed ? signed_value(value) : value);
    }
  }

  void assume_call() {
    assume_words(graph, point_, h_.words, before_);
    graph.assume(point_, h_.bounds,
                 conjunction(conjunction(le(address(stack_floor + assumed_.stack), stack_),
                                         le(stack_, address(image_start))),
                             conjunction(le(address(heap_floor), mul(number(4), start_)),
                                         le(start_, heap_))));
    graph.assume(point_, h_.placed,
                 placed_from(false, stack_, spans_of(assumed_, before_, memory_)));
    graph.assume(point_, h_.called, called(assumed_, number(0), start_, before_, memory_));
    show(assumed_.parameters, before_, "");
    if (given_.stack > assumed_.stack)
      shown_.emplace_back("the bytes of stack", sub(stack_, address(stack_floor)));
  }

  Term require(std::vector<Route> routes, const std::string& demand) {
    return skeleton.proof_of(graph.require({point_, std::move(routes), {{}, demand, shown_}}));
  }

  Term require(Term claim, const std::string& demand) {
    if (claim == truth()) return constant("trivial");
    if (!is_call(claim, "And", 2)) return require(std::vector<Route>{{claim}}, demand);
    Term first = require(claim->parts[1], demand);
    return both(first, require(claim->parts[2], demand));
  }

  Term permit(const Span& wanted, bool for_writing) {
    std::vector<Route> routes;
    Term lent = h_.permits;
    for (const auto& [parameter, range] : spans_of(assumed_, before_, memory_)) {
      if (parameter->is_writable || !for_writing)
        routes.insert(
            range.low == wanted.range.low ? routes.begin() : routes.end(),
            {conjunction(le(range.low, wanted.range.low), le(wanted.range.high, range.high)),
             use("inside", 5, {(for_writing ? second_of : first_of)(first_of(lent))})});
      lent = second_of(lent);
    }
    routes.push_back({le(wanted.range.high, wanted.range.low), use("covers_nothing", 3)});
    return require(routes, "the export's buffer `" + wanted.parameter->name +
                               "` must lie inside a " + (for_writing ? "writable " : "") +
                               "buffer that is assumed");
  }

  Term permit_buffers() {
    const std::vector<Span> spans = spans_of(given_, before_, memory_);
    Term all = constant("trivial");
    for (auto span = spans.rbegin(); span != spans.rend(); ++span) {
      Term reads = permit(*span, false);
      Term writes = span->parameter->is_writable ? permit(*span, true) : constant("trivial");
      all = both(both(reads, writes), all);
    }
    return all;
  }

  Term compare_results(std::uint64_t top) {
    point_ = graph.below(point_);
    Term after = graph.other_variable(point_, "R");
    Term memory = graph.memory_after(point_, {MemoryStep::call, memory_, h_.keeps,
                                              changed_by_call(given_, before_, memory_, top)});
    assume_words(graph, point_, h_.words_after, after);
    graph.assume(point_, h_.returned,
                 conjunction(returned(given_, start_, before_, after, memory_, memory),
                             restores(before_, after)));
    show(assumed_.results, after, " at the return");
    return lambdas({after, memory, h_.words_after, h_.keeps, h_.returned},
                   require(returned(assumed_, start_, before_, after, memory_, memory),
                           "the export's postcondition must give the one that is assumed"));
  }

  const Signature& given_;
  const Signature& assumed_;
  Hypotheses h_;
  Point* point_ = graph.root();
  Term start_ = graph.integer_variable(point_, "start");
  Term before_ = graph.other_variable(point_, "R");
  Term memory_ = graph.other_variable(point_, "m");
  Term stack_ = register_of(before_, stack_register);
  Term heap_ = register_of(before_, allocation_register);
  NamedValues shown_;
};

}  // namespace

Entailment EntailmentProver::prove(const Signature& given, std::uint64_t top,
                                   const Signature& assumed, const Constraint& constraint) {
  if (differs_only_in_stack(given, assumed)) return {by_reflexivity()};
  if (!solver_) solver_.emplace();
  Comparison comparison(given, top, assumed, constraint);
  const std::optional<Unproved> unproved = discharge(comparison.graph, *solver_);
  if (!unproved) return {comparison.skeleton.fill(comparison.proof)};
  const Reason& reason = unproved->obligation->reason;
  return {nullptr, (unproved->is_false ? "" : "it could not be decided that ") + reason.demand,
          counterexample(*unproved, reason.values)};
}

}  // namespace fpcc::linker
