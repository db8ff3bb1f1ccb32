// Every fact about an operator is checked by the kernel, and compared with what the machine does.
#include "producer/solver/operator_facts.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "machine/instruction.hpp"
#include "producer/language/development.hpp"
#include "producer/library/library.hpp"

namespace fpcc::solver {
namespace {

using namespace logic;
using Facts = std::vector<Fact>;

constexpr unsigned operator_count = 30;
const std::vector<Word> boundary_values{
    0,          1,          2,          3,          7,          8,          15,        31,
    32,         33,         0xf0,       0xff,       0x100,      0xffff,     0x10000,   0x12345,
    0x7fffffff, 0x80000000, 0x80000001, 0xdeadbeef, 0xfffffff9, 0xfffffffc, 0xffffffff};

Theory& theory() {
  static const auto development = library::development();
  return development->theory();
}

struct Variables {
  Term a = fresh_variable("a");
  Term b = fresh_variable("b");
  Term v = fresh_variable("v");
  Term h = fresh_variable("h");
};

Term hypothesis(const Computation& of) {
  return call("computes", {of.a, of.b, of.v, integer(of.opcode)});
}

// Each proof must be inferable, and have the type that is claimed.
void check_in_kernel(const std::vector<Computation>& given, const Facts& facts) {
  static std::size_t checked = 0;
  Declaration lemma{Declaration::lemma, "checked" + std::to_string(++checked), constant("True"),
                    constant("trivial")};
  for (const Fact& fact : facts) {
    Term inferred = fresh_variable("inferred");
    lemma.value = let(inferred, fact.proof, let(unused(), inferred, lemma.value, fact.claim));
  }
  const auto bind = [&](Term variable, Term type) {
    if (variable->kind != Kind::variable) return;
    lemma.type = pi(variable, type, lemma.type);
    lemma.value = lambda(variable, lemma.value);
  };
  for (const Computation& one : given) {
    bind(one.h, hypothesis(one));
    bind(one.v, constant("Z"));
    bind(one.a, constant("Z"));
    if (one.b != one.a) bind(one.b, constant("Z"));
  }
  theory().add(lemma);
}

Facts facts_of(const Computation& of) { return operator_facts(of.opcode, of.a, of.b, of.v, of.h); }

bool is_union(unsigned opcode) {
  return Opcode(opcode) == Opcode::bit_or || Opcode(opcode) == Opcode::bit_xor;
}

Facts every_fact(const Computation& of) {
  Facts facts = facts_of(of);
  const auto append = [&](const Facts& more) {
    facts.insert(facts.end(), more.begin(), more.end());
  };
  append(signed_facts(of.a));
  if (is_union(of.opcode)) append({below_power_fact(of, 5)});
  if (Opcode(of.opcode) == Opcode::shl) append(power_facts(of.b, 3));
  return facts;
}

struct Evaluator {
  std::map<Term, mpz_class> values;

  mpz_class value(Term term) const {
    if (term->kind == Kind::integer) return term->number;
    if (term->kind == Kind::variable) return values.at(term);
    const std::string& name = term->parts[0]->name;
    const mpz_class x = value(term->parts[1]);
    const auto word = static_cast<Word>(x.get_ui());
    if (name == "signed") return static_cast<std::int32_t>(word);
    if (name == "power") return Word{1} << word % 32;
    if (name == "reversed") return __builtin_bswap32(word);
    const mpz_class y = value(term->parts[2]);
    if (name == "add") return x + y;
    if (name == "sub") return x - y;
    if (name == "mul") return x * y;
    if (name == "land") return x & y;
    if (name == "truncated") return x / y;
    mpz_class quotient;
    mpz_fdiv_q(quotient.get_mpz_t(), x.get_mpz_t(), y.get_mpz_t());
    return name == "div" ? quotient : x - y * quotient;
  }

  bool holds(Term term) const {
    const std::vector<Term>& parts = term->parts;
    if (term->kind == Kind::pi) return !holds(parts[1]) || holds(parts[2]);
    if (is_call(term, "And", 2)) return holds(parts[1]) && holds(parts[2]);
    if (is_call(term, "Or", 2)) return holds(parts[1]) || holds(parts[2]);
    if (is_call(term, "le", 2)) return value(parts[1]) <= value(parts[2]);
    return value(parts[2]) == value(parts[3]);
  }

  bool all_hold(const Facts& facts) const {
    return std::ranges::all_of(facts, [&](const Fact& fact) { return holds(fact.claim); });
  }
};

TEST_CASE("the kernel accepts every fact, for unknown and literal operands") {
  const auto [a, b, v, h] = Variables{};
  for (unsigned opcode = 1; opcode <= operator_count; ++opcode) {
    std::vector<std::pair<Term, Term>> operands{{a, b}, {a, a}};
    for (const Word literal : boundary_values) {
      operands.insert(
          operands.end(),
          {{a, integer(literal)}, {integer(literal), b}, {integer(0xfedcba98), integer(literal)}});
    }
    for (std::size_t i = 0; i < operands.size(); ++i) {
      INFO(operation(Opcode(opcode)).mnemonic, ", operands ", i);
      const Computation computation{opcode, operands[i].first, operands[i].second, v, h};
      CHECK_NOTHROW(check_in_kernel({computation}, every_fact(computation)));
    }
  }
}

TEST_CASE("the kernel refuses the facts of another operator") {
  const auto [a, b, v, h] = Variables{};
  CHECK_THROWS_AS(check_in_kernel({{4, a, b, v, h}}, facts_of({1, a, b, v, h})), Error);
  CHECK_THROWS_AS(operator_facts(0, a, b, v, h), Error);
  CHECK_THROWS_AS(operator_facts(operator_count + 1, a, b, v, h), Error);
}

TEST_CASE("the facts hold of the machine's result, and of no result near it") {
  const auto [a, b, v, h] = Variables{};
  for (unsigned opcode = 1; opcode <= operator_count; ++opcode) {
    const Operation& row = operation(Opcode(opcode));
    for (const Word y : boundary_values) {
      const Facts general = every_fact({opcode, a, b, v, h});
      const Facts right_known = every_fact({opcode, a, integer(y), v, h});
      for (const Word x : boundary_values) {
        INFO(row.mnemonic, " of ", x, " and ", y);
        const Computed result = row.meaning(x, y);
        if (result.fault != Fault::none) continue;
        Evaluator evaluator{{{a, x}, {b, y}, {v, result.value}}};
        CHECK(evaluator.all_hold(general));
        CHECK(evaluator.all_hold(right_known));
        CHECK(evaluator.all_hold(facts_of({opcode, integer(x), b, v, h})));
        for (const Word change : {1U, 0xffffffffU, 0x80000000U}) {
          evaluator.values[v] = result.value + change;
          CHECK_FALSE(evaluator.all_hold(right_known));
        }
      }
    }
  }
}

TEST_CASE("the solver proves from the facts what programs need") {
  const auto [a, b, v, h] = Variables{};
  const auto n = [](long value) { return integer(value); };
  const auto mod = [&](Term x, long divisor) { return call("mod", {x, n(divisor)}); };
  const auto sign = [](Term x) { return call("signed", {x}); };
  struct Case {
    Opcode opcode;
    Term left;
    Term right;
    Term goal;
  };
  const std::vector<Case> cases{
      {Opcode::addw, a, n(0xffffffff), implies(lt(n(0), a), eq(v, sub(a, n(1))))},
      {Opcode::subw, a, b, implies(le(b, a), le(v, a))},
      {Opcode::adds, a, n(1), implies(le(n(0), sign(a)), eq(v, add(a, n(1))))},
      {Opcode::mul, a, b, implies(lt(n(0), b), le(a, v))},
      {Opcode::mulhu, a, n(0xcccccccd), eq(call("div", {v, n(4)}), call("div", {a, n(5)}))},
      {Opcode::divu, a, n(2), implies(lt(n(0), a), lt(v, a))},
      {Opcode::remu, a, b, lt(v, b)},
      {Opcode::divs, a, n(2), implies(le(n(0), sign(a)), eq(v, call("div", {a, n(2)})))},
      {Opcode::rems, a, b, implies(conjunction(le(n(0), sign(a)), lt(n(0), sign(b))), lt(v, b))},
      {Opcode::bit_and, n(0xff), b, eq(v, mod(b, 256))},
      {Opcode::bit_and, a, n(0xfffffffc), conjunction(eq(mod(v, 4), n(0)), le(a, add(v, n(3))))},
      {Opcode::bit_and, a, n(0xf0), eq(mod(v, 16), n(0))},
      {Opcode::bit_or, a, n(1), eq(mod(v, 2), n(1))},
      {Opcode::bit_or, a, b, implies(conjunction(le(a, n(255)), le(b, n(255))), le(v, n(255)))},
      {Opcode::bit_xor, a, n(0xffffffff), eq(v, sub(n(0xffffffff), a))},
      {Opcode::shl, a, n(2), conjunction(eq(mod(v, 4), n(0)), implies(le(a, n(15)), le(v, n(60))))},
      {Opcode::shl, n(1), b, implies(le(b, n(7)), conjunction(lt(n(0), v), le(v, n(128))))},
      {Opcode::shr, a, n(24), le(v, n(255))},
      {Opcode::sar, a, n(31), disjunction(eq(v, n(0)), eq(v, n(0xffffffff)))},
      {Opcode::swap, a, n(16), le(v, n(0xffff))},
      {Opcode::sltu, a, b, implies(lt(n(0), v), lt(a, b))},
  };
  Solver solver;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    INFO("case ", i);
    const auto& [opcode, left, right, goal] = cases[i];
    const Computation computation{static_cast<unsigned>(opcode), left, right, v, h};
    Facts facts = facts_of(computation);
    for (Term x : {left, right, v}) std::ranges::copy(signed_facts(x), std::back_inserter(facts));
    Term proof = solver.prove(facts, goal);
    REQUIRE(proof != nullptr);
    Term proved = fresh_variable("proved");
    CHECK_NOTHROW(check_in_kernel({computation}, {{let(proved, proof, proved, goal), goal}}));
  }
}

}  // namespace
}  // namespace fpcc::solver
