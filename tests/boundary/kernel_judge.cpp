// The kernel reduces a closed proposition to connectives and comparisons, which are then decided.
// Quantifiers are enumerated, and `rec` is unfolded as far as the value goes.
#include "tests/boundary/kernel_judge.hpp"

#include <stdexcept>

namespace fpcc::test {
namespace {

using kernel::Term;
using kernel::Thunk;

const Logic& shared_logic() {
  static Budget budget{CheckLimits{.steps = ~std::size_t{0}}};
  static const Logic logic(budget);
  return logic;
}

}  // namespace

KernelJudge::KernelJudge(const Boundary& boundary)
    : logic_(shared_logic()),
      stated_(logic_.environment, budget_),
      quote_(logic_, stated_.terms),
      checker_(logic_.environment.builtins(), budget_) {
  kernel::Terms& terms = stated_.terms;
  const kernel::Constants defined =
      state_theorems(boundary.module(), boundary.policy(), logic_, stated_).definitions;
  const std::size_t first_signature = defined.size() - 2 * boundary.module().entries.size();
  const Term* module = terms.global(defined[first_signature - 1]);
  const Term* signature = terms.global(defined[first_signature]);
  const Term* start = terms.integer(boundary.heap_start());
  const Registers& registers = boundary.state().registers;
  registers_ = terms.lambda(table(0, {registers.begin(), registers.end()}));
  memory_ = memory_of(boundary);
  pre_ = quote_.call(
      "Pre", {module, terms.integer(boundary.state().pc), signature, start, registers_, memory_});
  const Term* world = quote_.call(
      "world_of", {terms.global(defined[0]), module, signature, start, registers_, memory_});
  checker_.infer(world, {});
  world_ = thunk(world);
}

const Term* KernelJudge::table(std::uint64_t first, const std::vector<Word>& values) {
  kernel::TermList choices;
  for (const Word value : values) choices.push_back(stated_.terms.integer(value));
  return select(stated_.terms, logic_, quote_.call("Z"), stated_.terms.variable(0), first, choices);
}

// The image, the argument area and the allocated heap: all that `Pre` can speak of.
const Term* KernelJudge::memory_of(const Boundary& boundary) {
  const Segment& last = boundary.module().segments.back();
  const std::uint64_t heap_limit = boundary.state().registers[allocation_register];
  const std::array<RangeSet::Range, 3> ranges{
      {{image_start, 4 * (std::uint64_t{last.base} + last.size)},
       {arguments_start, arguments_start + boundary.argument_area().size()},
       {4 * std::uint64_t{boundary.heap_start()}, 4 * heap_limit}}};
  kernel::Terms& terms = stated_.terms;
  const Term* body = terms.integer(0);
  for (const auto& [low, high] : ranges) {
    if (low >= high) continue;
    const Term* bytes = table(low, {boundary.memory().at(low), boundary.memory().at(high)});
    body =
        quote_.call("ifle", {quote_.call("Z"), terms.integer(low), terms.variable(0), bytes, body});
  }
  return terms.lambda(body);
}

bool KernelJudge::pre() { return decide(pre_); }

std::optional<bool> KernelJudge::holds(const Formula& condition) {
  try {
    return decide(quote_.call("holds", {quote_.formula(condition), memory_, memory_, registers_}));
  } catch (const std::length_error&) {
    return std::nullopt;
  }
}

bool KernelJudge::permits(std::string_view set, std::int64_t address) {
  const std::array arguments{world_, thunk(stated_.terms.integer(address))};
  return decide(checker_.apply(checker_.force(thunk(quote_.call(set))), arguments));
}

bool KernelJudge::decide(const Term* proposition) {
  checker_.infer(proposition, {});
  return decide(checker_.force(thunk(proposition)));
}

mpz_class KernelJudge::number(Thunk* value) {
  const mpz_srcptr literal = checker_.literal(value);
  if (literal == nullptr) throw std::logic_error("a closed term is not a number");
  return mpz_class(literal);
}

bool KernelJudge::decide(kernel::Value* proposition) {
  kernel::Value* reduced = checker_.reduce(proposition, logic_.find("rec"));
  if (const auto* pi = kernel::as_closure(reduced, Term::pi)) return decide_for_all(pi);
  const std::string_view head = kernel::constant_of(reduced)->name;
  const auto parts = kernel::as_neutral(reduced)->arguments;
  const auto part = [&](std::size_t i) { return checker_.force(parts[i]); };
  if (head == "True" || head == "False") return head == "True";
  if (head == "And") return decide(part(0)) && decide(part(1));
  if (head == "Or") return decide(part(0)) || decide(part(1));
  if (head == "le") return number(parts[0]) <= number(parts[1]);
  if (head == "Eq") return decide_equal(parts);
  if (head == "Exists")
    return std::ranges::any_of(region_names, [&](std::string_view name) {
      return decide(checker_.apply(part(1), std::array{thunk(quote_.call(name))}));
    });
  if (head != "rec") throw std::logic_error("cannot decide " + std::string(head));
  Thunk* itself =
      checker_.ready(checker_.apply(checker_.force(thunk(quote_.call("rec"))), parts.first(1)));
  return decide(checker_.apply(part(0), std::array{itself, parts[1], parts[2], parts[3]}));
}

bool KernelJudge::decide_equal(std::span<Thunk* const> sides) {
  return checker_.convertible(checker_.force(sides[1]), checker_.force(sides[2]));
}

bool KernelJudge::decide_for_all(const kernel::Closure* pi) {
  kernel::Value* anywhere = checker_.codomain(pi, checker_.unknown());
  if (kernel::constant_of(checker_.domain(pi)) != logic_.find("Z"))
    return !decide(checker_.domain(pi)) || decide(anywhere);
  // Either `covers`, or the statement that every register holds a word.
  mpz_class low = 0;
  mpz_class high = register_count;
  if (const auto* guarded = kernel::as_closure(anywhere, Term::pi)) {
    const auto bounds = kernel::as_neutral(checker_.domain(guarded))->arguments;
    low = number(bounds[0]);
    high = number(bounds[1]);
  }
  for (int tried = 0; low < high; ++low) {
    if (++tried > 2000) throw std::length_error("a range is too long to enumerate");
    if (!decide(checker_.codomain(pi, thunk(stated_.terms.integer(low))))) return false;
  }
  return true;
}

}  // namespace fpcc::test
