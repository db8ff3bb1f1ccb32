// No stock policy is vacuous: in the logic, a state meets Pre, and from it a bad program is stuck,
// so the loader's theorem is false of that program. tests/boundary shows that the states which
// are really built meet Pre.
#include "machine/instruction.hpp"
#include "policy/text.hpp"
#include "producer/language/development.hpp"
#include "producer/library/library.hpp"
#include "tests/prover/certifying.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

std::string flag(bool value) { return value ? " true" : " false"; }

std::string as_logic(const Policy& policy) {
  std::string text = "policy";
  for (const Regions regions : {policy.reads, policy.writes}) {
    text += " (Region.rec (fun _ => Bool)";
    for (std::size_t region = 0; region < regions.size(); ++region) text += flag(regions[region]);
    text += ")";
  }
  return text + flag(policy.checks_results) + flag(policy.is_total);
}

// A one-instruction filter, called with four bytes. `stuck` refutes `moves`, a step of it.
std::string refutation(const Policy& policy, const std::string& instruction,
                       const std::string& stuck) {
  const Word word =
      assemble("bad.s", ".entry f()\n" + instruction + "\n").module.segments[0].words[0];
  return "define bad_word : Z := " + std::to_string(word) +
         "\ndefine the_policy : Policy := " + as_logic(policy) + R"(
define bad : Module := module (cons (segment 0x4000000 1 (fun _ => bad_word)) nil) nil nil (fun _ => none)
define filter : Signature :=
  signature (cons (buffer 0 false 1 (slot 1)) (cons (scalar 1 0 0xffffffff) (cons (scalar 2 0 0xffffffff) nil)))
    (cons (scalar 0 0 0xffffffff) nil) always always 0
define R0 (r : Z) : Z :=
  if r <= 0 then 0x20000000 else if r <= 2 then 4 else if r <= 3 then 0x10000000 else if r <= 7 then 1
  else if r <= 8 then 0xffff0000 else 0x20000
define M0 : Memory := write (fun _ => 0) 0x10000000 4 bad_word

lemma meets_pre : Pre bad 0x4000000 filter 0xffff0000 R0 M0 := by
  refine (fun r => by arith [R0], refl, by arith [R0], by arith [R0], by arith, by arith [R0],
    (trivial, by arith [R0], by arith [R0], by arith [R0, value], by arith [R0, value], trivial),
    ((trivial, by arith [R0], by arith [R0], trivial), trivial), (?_, trivial), trivial)
  intro i here
  obtain refl : 0 = i := by arith
  refl

lemma is_stuck : not (not_stuck (world_of the_policy bad filter 0xffff0000 R0 M0) (running R0 M0 0x4000000)) := by
  intro ((at_exit, _) | (later, _, moves))
  - arith only [at_exit]
  )" + stuck +
         R"(

lemma not_certified : not (certified the_policy bad 0x4000000 filter) :=
  fun h => is_stuck (and_left (h 0xffff0000 R0 M0 meets_pre) _ reaches_now)
)";
}

std::string elaborating(const std::string& text) {
  return verdict([&] { library::development()->add({"vacuity", text}); });
}

}  // namespace

TEST_CASE("the theorem is false of a program that executes ILLEGAL or writes its code") {
  for (const BuiltInText& stock : stock_policies()) {
    INFO(stock.name);
    const Policy policy = *stock_policy(stock.name);
    CHECK(elaborating(refutation(policy, "ILLEGAL", "exact moves")) == "accepted");
    CHECK(elaborating(refutation(policy, "STB m(r3 + 0) := r0", R"(
  refine and_left (why_write (and_left moves 0x10000000 (by arith [R0]))) (left (left ?_))
  show between (4 * 0x4000000) (4 * (0x4000000 + 1)) 0x10000000
  arith only [])")) == "accepted");
  }
}

TEST_CASE(
    "under the packet policy it is false of a read one byte past the packet, but not of the last "
    "byte") {
  const std::string outside = R"(
  obtain (region, allowed, here) := why_read (and_left moves (R0 0 + INDEX) (by arith [R0]))
  cases region with
  | arguments => exact or_cases here (fun first => by arith only [(first : between 0x20000000 0x20000004 (0x20000000 + INDEX))]) absurd
  | stack => arith only [(here : between 0x10000 0x20000 (0x20000000 + INDEX))]
  | _ => exact not_true_false allowed)";
  const auto refuting = [&](const std::string& index) {
    const std::string proof =
        replaced(replaced(replaced(outside, "INDEX", index), "INDEX", index), "INDEX", index);
    return elaborating(refutation(policy_of("packet"), "LDB r0 := m(r0 + " + index + ")", proof));
  };
  CHECK(refuting("4") == "accepted");
  CHECK_SAYS(refuting("3"), "is_stuck");
}
