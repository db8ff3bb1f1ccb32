// The further obligations where calls must return: nothing stops, and loops and recursion end.
#include <algorithm>

#include "producer/prover/walker.hpp"

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

constexpr std::size_t max_variant_guesses = 48;

Term in_range(Term x, std::int64_t low, std::int64_t high) {
  return conjunction(le(number(low), x), le(x, number(high)));
}

Term falls(Term before, Term after) {
  return conjunction(le(number(0), before), lt(after, before));
}

}  // namespace

Term Walker::require_completion(const State& state, std::size_t node, Opcode opcode, Term a,
                                Term b) {
  const auto unsigned_fit = [](Term x) { return in_range(x, 0, 0xffffffff); };
  const auto signed_fit = [](Term x) { return in_range(x, -0x80000000LL, 0x7fffffff); };
  const bool is_signed = opcode >= Opcode::adds && opcode != Opcode::divu && opcode != Opcode::remu;
  Term x = is_signed ? signed_value(a) : a;
  Term y = is_signed ? signed_value(b) : b;
  const auto demand = [&](const char* name, Term claim, const char* text) {
    return require(state, node, {{claim, use(name + std::string("_completes"), 2)}}, text,
                   {{"the left operand", x}, {"the right operand", y}});
  };
  const char* fits = "the result must not overflow";
  const char* divides = "the divisor must not be zero";
  switch (opcode) {
    case Opcode::add: return demand("add", unsigned_fit(add(x, y)), fits);
    case Opcode::sub: return demand("sub", unsigned_fit(sub(x, y)), fits);
    case Opcode::mul: return demand("mul", unsigned_fit(mul(x, y)), fits);
    case Opcode::adds: return demand("adds", signed_fit(add(x, y)), fits);
    case Opcode::subs: return demand("subs", signed_fit(sub(x, y)), fits);
    case Opcode::muls: return demand("muls", signed_fit(mul(x, y)), fits);
    case Opcode::divu: return demand("divu", le(number(1), b), divides);
    case Opcode::remu: return demand("remu", le(number(1), b), divides);
    case Opcode::rems: return demand("rems", le(number(1), b), divides);
    case Opcode::divs:
      return demand("divs",
                    conjunction(conjunction(le(number(0), a), le(a, number(0xffffffff))),
                                conjunction(in_range(b, 1, 0xffffffff),
                                            disjunction(lt(number(-0x80000000LL), x),
                                                        lt(b, number(0xffffffff))))),
                    "the divisor must not be zero, nor the quotient overflow");
    default: return constant("trivial");
  }
}

Term Walker::require_descent(const State& state, std::size_t node, const Procedure& callee,
                             Term lower, Term measure) {
  const std::string name = "`" + callee.entry->signature.name + "`";
  const auto given = program.measures.find(static_cast<Word>(procedure.offset));
  const bool is_recursive = callee.rank == procedure.rank;
  if (!is_recursive)
    return require(state, node, falls(measure, lower),
                   "the measures of " + name + " and of its caller must be of a bounded size");
  if (given == program.measures.end())
    return require(state, node, std::vector<Route>{},
                   "this recursive call of " + name + " needs a measure that it decreases");
  // The rank makes every measure positive, which would hide one that the source lets go negative.
  Term own = measure->parts.at(2);
  const Reason reason{given->second.source,
                      "the measure must not be negative, and must fall at the call in line " +
                          std::to_string(source_of(node).number),
                      {{"the measure", own}, {"the callee's", sub(lower, measure->parts.at(1))}}};
  graph.require({state.point, {{le(number(0), own)}}, reason});
  return skeleton.proof_of(graph.require({state.point, {{falls(measure, lower)}}, reason}));
}

// Words are bounded, so a register that only rises will do as well as one that only falls.
Terms Walker::variant_guesses(const Label& label) {
  // A call changes every register, so the counter of a loop with one is in the frame.
  Terms variables = label.cut->ghosts;
  std::ranges::copy(label.cut->variables, std::back_inserter(variables));
  Terms values;
  for (Term variable : variables) values.insert(values.end(), {variable, signed_value(variable)});
  Term room = number(std::int64_t{1} << 33);
  Terms guesses;
  for (Term value : values) guesses.insert(guesses.end(), {sub(room, value), add(room, value)});
  for (const Fact* fact : label.cut->candidates)
    if (is_call(fact->claim, "le", 2))
      guesses.push_back(add(room, sub(fact->claim->parts[2], fact->claim->parts[1])));
  for (std::size_t i = 0; i < values.size(); ++i)
    for (std::size_t j = i % 2; j < values.size(); j += 2)
      if (i != j) guesses.push_back(add(room, sub(values[i], values[j])));
  guesses.resize(std::min(guesses.size(), std::max(max_variant_guesses, 2 * values.size())));
  return guesses;
}

// That a variant falls is a candidate at a cut that only the back edges enter.
void Walker::require_variant(std::size_t node, Label& label) {
  Cut* turn = graph.cut(label.cut->inner, true);
  Substitution next;
  for (const auto& [variable, value] : label.cut->edges.at(0).values)
    next[variable] = graph.other_variable(turn->inner, "next");
  for (const Edge& edge : label.cut->edges) {
    if (!edge.is_back) continue;
    Edge& copy =
        turn->edges.emplace_back(Edge{.point = edge.point, .is_back = true, .source = edge.source});
    for (const auto& [variable, value] : edge.values) copy.values[next.at(variable)] = value;
  }
  const auto given = program.variants.find(static_cast<Word>(flow[node].offset));
  Obligation obligation{
      .point = graph.below(turn->inner),
      .reason = {source_of(node), "the loop must end, and no variant was found for it: give one"}};
  if (given != program.variants.end())
    obligation.reason = {
        given->second.source,
        "the variant must fall on each turn of the loop, and not be negative before one"};
  Terms variants = given != program.variants.end() ? Terms{claim_of(given->second, label.after)}
                                                   : variant_guesses(label);
  if (variants.empty()) variants.push_back(number(0));
  if (given != program.variants.end()) obligation.reason.values = {{"the variant", variants[0]}};
  for (Term variant : variants)
    variants_[obligation.choices.emplace_back(
        graph.propose(turn, falls(variant, substitute(variant, next))))] = variant;
  label.variant = graph.require(obligation);
}

Term Walker::variant_of(const Label& label) const {
  return variants_.at(label.variant->uses.at(0));
}

// What an edge gives before the cut's own arguments, and after them. Edge 0 is the way in.
std::pair<Terms, Term> Walker::variant_arguments(const Label& label, std::size_t edge) const {
  Term variant = variant_of(label);
  if (edge == 0)
    return {{add(substitute(variant, label.cut->edges[0].values), number(1))}, linear({number(1)})};
  const Obligation* turn = label.variant->uses.at(0)->on_edges.at(edge - 1);
  Term h = fresh_variable("falls");
  Term known = let(h, turn->proof, h, turn->routes.at(0).claim);
  return {{variant, first_of(known), label.is_bounded}, second_of(known)};
}

}  // namespace fpcc::prover
