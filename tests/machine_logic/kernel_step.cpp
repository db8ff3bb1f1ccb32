// Permissions are families that do not compute, so each demand stays visible in the reduced term.
#include "tests/machine_logic/kernel_step.hpp"

#include <stdexcept>

namespace fpcc::test {
namespace {

using kernel::Thunk;
using kernel::Value;

constexpr std::string_view definitions = R"(
  inductive MayExecute (a : Z) : Prop
  inductive MayRead (a : Z) : Prop
  inductive MayWrite (a : Z) : Prop
  define any_call : Option Signature :=
    some Signature (signature (nil Parameter) (nil Parameter) always always 0)
  define open_world (host : Z) : World := world MayExecute MayRead MayWrite
    (fun i => if i < host return Option Signature then none Signature
              else if host < i return Option Signature then none Signature else any_call)
    (fun _ _ => True) false
  define memory_with (pc w : Z) : Memory := write (fun a => a * 40503 % 65521) (4 * pc) 4 w
  define step_of (host w : Z) (R : Registers) (pc : Z) : State -> Prop :=
    step (open_world host) (running R (memory_with pc w) pc))";

class Reading {
 public:
  Reading(const Logic& logic, Budget& budget)
      : logic_(logic), terms_(budget), checker_(logic.environment.builtins(), budget) {}

  KernelStep step(Word word, const MachineState& state) {
    kernel::TermList values;
    for (const Word value : state.registers) values.push_back(terms_.integer(value));
    const kernel::Term* registers =
        terms_.lambda(select(terms_, logic_, global("Z"), terms_.variable(0), 0, values));
    const kernel::Term* relation = terms_.apply(
        global("step_of"),
        {terms_.integer(declared_host), terms_.integer(word), registers, terms_.integer(state.pc)});
    checker_.infer(relation, {});

    KernelStep result;
    const auto halves = parts(apply(delay(relation), checker_.unknown()), "And");
    result.fetched = number(parts(halves[0], "MayExecute")[0]);
    Thunk* effect = halves[1];
    result.is_stuck = is(effect, "False");
    if (result.is_stuck) return result;
    if (is(effect, "And")) {
      const auto sides = parts(effect, "And");
      if (is(sides[0], "covers")) {
        result.access = access(parts(sides[0], "covers"));
        effect = sides[1];
      } else {
        effect = answered(sides[1]);
      }
    }
    read_state(parts(effect, "Eq")[2], result);
    return result;
  }

 private:
  const kernel::Term* global(std::string_view name) { return terms_.global(logic_.find(name)); }
  Thunk* delay(const kernel::Term* term) { return checker_.delay(term, nullptr); }
  Thunk* apply(Thunk* function, Thunk* argument) {
    return checker_.ready(checker_.apply(checker_.force(function), {&argument, 1}));
  }
  Thunk* apply_to(Thunk* function, std::int64_t n) {
    return apply(function, delay(terms_.integer(n)));
  }

  Value* reduce(Thunk* thunk, std::string_view name) {
    return checker_.reduce(checker_.force(thunk), logic_.find(name));
  }
  bool is(Thunk* thunk, std::string_view name) {
    return kernel::constant_of(reduce(thunk, name)) == logic_.find(name);
  }
  std::span<Thunk* const> parts(Thunk* thunk, std::string_view name) {
    if (!is(thunk, name)) throw std::logic_error("step has no " + std::string(name) + " here");
    return kernel::as_neutral(reduce(thunk, name))->arguments;
  }
  std::int64_t number(Thunk* thunk) {
    const mpz_srcptr value = checker_.literal(thunk);
    if (value == nullptr || mpz_fits_slong_p(value) == 0) throw std::logic_error("not a number");
    return mpz_get_si(value);
  }
  Word word(Thunk* thunk) {
    const std::int64_t value = number(thunk);
    if (value != static_cast<Word>(value)) throw std::logic_error("a register holds no word");
    return static_cast<Word>(value);
  }

  KernelStep::Access access(std::span<Thunk* const> covers) {
    Thunk* permission = apply_to(covers[0], 0);
    const bool is_write = is(permission, "MayWrite");
    if (!is_write) parts(permission, "MayRead");
    return {is_write, number(covers[1]), number(covers[2])};
  }

  // From readable /\ writable /\ (stopped \/ exists answer, exists memory, next = ... /\ ...).
  Thunk* answered(Thunk* contract) {
    Thunk* choices = parts(parts(contract, "And")[1], "And")[1];
    Thunk* answer = apply_to(parts(parts(choices, "Or")[1], "Exists")[1], host_answer);
    return parts(apply(parts(answer, "Exists")[1], checker_.unknown()), "And")[0];
  }

  void read_state(Thunk* state, KernelStep& result) {
    if (is(state, "stopped")) return;
    const auto fields = parts(state, "running");
    MachineState& next = result.next.emplace();
    for (Word r = 0; r < register_count; ++r) next.registers[r] = word(apply_to(fields[0], r));
    next.pc = number(fields[2]);
    if (!result.access) return;
    const auto reach = static_cast<std::int64_t>(margin);
    Thunk* bytes = apply(delay(global("byte")), fields[1]);
    for (auto a = std::max(result.access->low - reach, 0L); a < result.access->high + reach; ++a) {
      result.bytes[static_cast<std::uint64_t>(a)] = word(apply_to(bytes, a));
    }
  }

  const Logic& logic_;
  kernel::Terms terms_;
  kernel::Checker checker_;
};

constexpr std::size_t unlimited = ~std::size_t{0} / 2;

}  // namespace

KernelMachine::KernelMachine()
    : budget_(CheckLimits{.steps = unlimited, .memory = unlimited}), logic_(budget_) {
  logic_.read("definitions", definitions);
}

KernelStep KernelMachine::step(Word word, const MachineState& state) {
  return Reading(logic_, budget_).step(word, state);
}

}  // namespace fpcc::test
