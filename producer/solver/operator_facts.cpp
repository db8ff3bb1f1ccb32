#include "producer/solver/operator_facts.hpp"

#include <set>

#include "consumer/error.hpp"
#include "machine/instruction.hpp"

namespace fpcc::solver {
namespace {

using namespace logic;
using Terms = std::vector<Term>;

Term number(long value) { return integer(value); }
Term two_to(std::size_t bits) { return integer(mpz_class(1) << bits); }
Term largest_word() { return number(0xffffffff); }
Term div(Term a, Term b) { return call("div", {a, b}); }
Term mod(Term a, Term b) { return call("mod", {a, b}); }
Term by_computation() { return constant("refl", 2); }

bool is_literal(Term term) { return term->kind == Kind::integer; }

Term signed_of(Term x) {
  if (!is_literal(x)) return call("signed", {x});
  return x->number < 0x80000000L ? x : integer(x->number - 0x100000000L);
}

Term power_of(Term n) {
  return is_literal(n) ? two_to(mpz_fdiv_ui(n->number.get_mpz_t(), 32)) : call("power", {n});
}

Term common_bits(Term a, Term b) {
  return is_literal(a) && is_literal(b) ? integer(a->number & b->number) : call("land", {a, b});
}

// Proves `binary (2^bits)`.
Term binary_proof(std::size_t bits) {
  Term proof = constant("binary_one");
  for (; bits > 0; --bits) proof = logic::apply(constant("binary_twice", 1), {proof});
  return proof;
}

std::size_t bit_length(const mpz_class& value) {
  return value == 0 ? 0 : mpz_sizeinbase(value.get_mpz_t(), 2);
}

// A lemma about one operator, or about any, applied to the hypothesis and then to the rest.
Term of_operator(const std::string& lemma, Term h, const Terms& rest = {}) {
  return logic::apply(logic::apply(constant(lemma, 3), {h}), rest);
}
Term of_any_operator(const std::string& lemma, Term h, const Terms& rest = {}) {
  return logic::apply(logic::apply(constant(lemma, 4), {h}), rest);
}

std::string bitwise_name(unsigned opcode) {
  switch (static_cast<Opcode>(opcode)) {
    case Opcode::bit_and: return "and";
    case Opcode::bit_or: return "or";
    case Opcode::bit_xor: return "xor";
    default: throw Error(Failure::internal, "a fact about bits is asked of another operator");
  }
}

Computation exchanged(const Computation& given) {
  Term h = of_operator(bitwise_name(given.opcode) + "_exchanged", given.h);
  return {given.opcode, given.b, given.a, given.v, h};
}

class Selection : private Computation {
 public:
  explicit Selection(const Computation& computation) : Computation(computation) {}

  std::vector<Fact> run() {
    range("result", v);
    range("left", a);
    if (b != a) range("right", b);
    if (opcode > static_cast<unsigned>(Opcode::swap)) refuse();
    describe();
    return std::move(facts_);
  }

 private:
  [[noreturn]] void refuse() const {
    throw Error(Failure::internal, "opcode " + std::to_string(opcode) + " is not an operator");
  }

  void state(const std::string& lemma, Term claim) {
    facts_.push_back({of_operator(lemma, h), claim});
  }

  void range(const std::string& role, Term x) {
    if (is_literal(x)) return;
    facts_.push_back({of_any_operator(role + "_low", h), le(number(0), x)});
    facts_.push_back({of_any_operator(role + "_high", h), le(x, largest_word())});
  }

  void describe() {
    Term sa = signed_of(a);
    Term sb = signed_of(b);
    Term sv = signed_of(v);
    switch (static_cast<Opcode>(opcode)) {
      case Opcode::add: return state("add_exact", eq(v, add(a, b)));
      case Opcode::sub: return state("sub_exact", eq(v, sub(a, b)));
      case Opcode::mul: return state("mul_exact", eq(v, mul(a, b)));
      case Opcode::addw: return wrapping_sum();
      case Opcode::subw: return wrapping_difference();
      case Opcode::mulw: return wrapping_product("mulw", mul(a, b));
      case Opcode::adds: return state("adds_exact", eq(sv, add(sa, sb)));
      case Opcode::subs: return state("subs_exact", eq(sv, sub(sa, sb)));
      case Opcode::muls: return state("muls_exact", eq(sv, mul(sa, sb)));
      case Opcode::mulhu: return quotient("mulhu", mul(a, b), two_to(32), v);
      case Opcode::mulhs: return quotient("mulhs", mul(sa, sb), two_to(32), sv);
      case Opcode::divu: return unsigned_quotient();
      case Opcode::remu: return unsigned_remainder();
      case Opcode::divs: return signed_division("divs", truncated(), sub(sa, mul(sb, sv)));
      case Opcode::rems: return signed_division("rems", sub(sa, mul(sb, truncated())), sv);
      case Opcode::bit_and:
      case Opcode::bit_or:
      case Opcode::bit_xor: return bitwise();
      case Opcode::shl: return wrapping_product("shl", mul(a, shift()));
      case Opcode::shr: return shift_right();
      case Opcode::sar: return signed_shift_right();
      case Opcode::ror: return rotation();
      case Opcode::seq: return equality("seq", 1, 0);
      case Opcode::sne: return equality("sne", 0, 1);
      case Opcode::sltu: return less("sltu", a, b);
      case Opcode::slts: return less("slts", sa, sb);
      case Opcode::keep: return conditional("keep", number(0), a);
      case Opcode::drop: return conditional("drop", a, number(0));
      case Opcode::high: return halves();
      case Opcode::swap: return byte_swap();
      default: refuse();
    }
  }

  void wrapping_sum() {
    Term wrapped = sub(add(a, b), two_to(32));
    state("addw_below", le(v, add(a, b)));
    state("addw_above", le(wrapped, v));
    state("addw_cases", disjunction(eq(v, add(a, b)), eq(v, wrapped)));
  }

  void wrapping_difference() {
    state("subw_above", le(sub(a, b), v));
    state("subw_cases", disjunction(eq(v, sub(a, b)), eq(v, add(sub(a, b), two_to(32)))));
  }

  void wrapping_product(const std::string& name, Term product) {
    state(name + "_below", le(v, product));
    state(name + "_exact", implies(le(product, largest_word()), eq(v, product)));
    state(name + "_value", eq(v, mod(product, two_to(32))));
  }

  void quotient(const std::string& name, Term dividend, Term divisor, Term result) {
    Term multiple = mul(divisor, result);
    state(name + "_quotient",
          conjunction(le(multiple, dividend), lt(dividend, add(multiple, divisor))));
  }

  void divisor(const std::string& name) {
    if (!is_literal(b) || b->number == 0) state(name + "_divisor", lt(number(0), b));
  }

  void unsigned_quotient() {
    divisor("divu");
    quotient("divu", a, b, v);
    if (!is_literal(b)) state("divu_below", le(v, a));
  }

  void unsigned_remainder() {
    state("remu_below_divisor", lt(v, b));
    state("remu_below", le(v, a));
    state("remu_value", eq(v, mod(a, b)));
  }

  Term truncated() const { return call("truncated", {signed_of(a), signed_of(b)}); }

  void signed_division(const std::string& name, Term value, Term rest) {
    Term sa = signed_of(a);
    Term sb = signed_of(b);
    Term zero = number(0);
    const auto closed = [&](Term low, Term high) {
      return conjunction(le(low, rest), le(rest, high));
    };
    const auto open = [&](Term low, Term high) {
      return conjunction(lt(low, rest), lt(rest, high));
    };
    Term claim = conjunction(implies(lt(zero, sb), open(sub(zero, sb), sb)),
                             implies(lt(sb, zero), open(sb, sub(zero, sb))));
    claim = conjunction(implies(le(sa, zero), closed(sa, zero)), claim);
    divisor(name);
    state(name + "_remainder", conjunction(implies(le(zero, sa), closed(zero, sa)), claim));
    state(name + "_value", eq(signed_of(v), value));
  }

  void bitwise() {
    if (is_literal(a) && !is_literal(b)) static_cast<Computation&>(*this) = exchanged(*this);
    Term common = common_bits(a, b);
    if (static_cast<Opcode>(opcode) == Opcode::bit_and) {
      state("and_below_left", le(v, a));
      state("and_below_right", le(v, b));
      state("and_value", eq(v, common));
    } else if (static_cast<Opcode>(opcode) == Opcode::bit_or) {
      state("or_above_left", le(a, v));
      state("or_above_right", le(b, v));
      union_bounds("or");
      state("or_value", eq(v, sub(add(a, b), common)));
    } else {
      state("xor_above_left", le(sub(a, b), v));
      state("xor_above_right", le(sub(b, a), v));
      union_bounds("xor");
      state("xor_value", eq(v, sub(add(a, b), mul(number(2), common))));
    }
    if (is_literal(b) && !is_literal(a)) mask();
  }

  void union_bounds(const std::string& name) {
    state(name + "_below_sum", le(v, add(a, b)));
    const auto needed = static_cast<unsigned>(is_literal(b) ? bit_length(b->number) : 1);
    for (const unsigned bits : std::set<unsigned>{needed, 1, 8, 16, 31}) {
      if (bits >= needed && bits < 32) facts_.push_back(below_power_fact(*this, bits));
    }
  }

  void mask() {
    if (b->number <= 0 || bit_length(b->number) > 32) return;
    const std::size_t low = mpz_scan1(b->number.get_mpz_t(), 0);
    const std::size_t count = bit_length(b->number) - low;
    if (mpz_popcount(b->number.get_mpz_t()) != count) return;
    Term common = common_bits(a, b);
    Term unit = two_to(low);
    Terms run{unit, two_to(count), binary_proof(low), binary_proof(count), by_computation()};
    if (low == 0) {
      facts_.push_back({of_any_operator("low_bits", h, {binary_proof(count)}),
                        eq(common, mod(a, two_to(count)))});
    } else if (low + count < 32) {
      facts_.push_back({of_any_operator("middle_bits", h, run),
                        eq(common, mul(unit, mod(div(a, unit), two_to(count))))});
    } else {
      run.push_back(by_computation());
      facts_.push_back({of_any_operator("high_bits", h, run), eq(common, mul(unit, div(a, unit)))});
    }
  }

  // The factor that b stands for, with its bounds.
  Term shift() {
    Term factor = power_of(b);
    if (is_literal(b)) return factor;
    facts_.push_back({call("power_positive", {b}), le(number(1), factor)});
    facts_.push_back({call("power_at_most", {b}), le(factor, two_to(31))});
    for (const unsigned bits : {3U, 4U, 5U, 6U, 7U, 8U, 10U, 12U, 15U})
      facts_.push_back(power_facts(b, bits).front());
    return factor;
  }

  void shift_right() {
    quotient("shr", a, shift(), v);
    if (!is_literal(b)) state("shr_below", le(v, a));
  }

  void signed_shift_right() {
    Term sa = signed_of(a);
    Term sv = signed_of(v);
    Term zero = number(0);
    quotient("sar", sa, shift(), sv);
    if (is_literal(b)) return;
    state("sar_between", conjunction(implies(le(zero, sa), conjunction(le(zero, sv), le(sv, sa))),
                                     implies(lt(sa, zero), conjunction(le(sa, sv), lt(sv, zero)))));
  }

  // Nothing linear follows from a rotation by an unknown count.
  void rotation() {
    if (!is_literal(b)) return;
    state("ror_value", eq(v, mod(div(mul(a, number(0x100000001)), shift()), two_to(32))));
  }

  void cases(const std::string& name, Term test, Term yes, Term other_test, Term no) {
    state(name + "_cases",
          disjunction(conjunction(test, eq(v, yes)), conjunction(other_test, eq(v, no))));
  }

  void equality(const std::string& name, long yes, long no) {
    state(name + "_bit", le(v, number(1)));
    cases(name, eq(a, b), number(yes), disjunction(lt(a, b), lt(b, a)), number(no));
  }

  void less(const std::string& name, Term x, Term y) {
    state(name + "_bit", le(v, number(1)));
    cases(name, lt(x, y), number(1), le(y, x), number(0));
  }

  void conditional(const std::string& name, Term if_zero, Term otherwise) {
    state(name + "_below", le(v, a));
    cases(name, le(b, number(0)), if_zero, lt(number(0), b), otherwise);
  }

  void halves() {
    Term half = two_to(16);
    state("high_value", eq(v, add(mod(a, half), mul(half, mod(b, half)))));
  }

  void byte_swap() {
    Term factor = shift();
    state("swap_below", le(mul(factor, v), largest_word()));
    quotient("swap", call("reversed", {a}), factor, v);
  }

  std::vector<Fact> facts_;
};

}  // namespace

std::vector<Fact> operator_facts(unsigned opcode, Term a, Term b, Term v, Term h) {
  return Selection({opcode, a, b, v, h}).run();
}

std::vector<Fact> signed_facts(Term x) {
  Term value = call("signed", {x});
  Term wrapped = sub(x, two_to(32));
  return {
      {call("signed_below", {x}), le(value, x)},
      {call("signed_above", {x}), le(wrapped, value)},
      {call("signed_cases", {x}), disjunction(conjunction(lt(x, two_to(31)), eq(value, x)),
                                              conjunction(le(two_to(31), x), eq(value, wrapped)))}};
}

Fact below_power_fact(const Computation& computation, unsigned bits) {
  const auto& [opcode, a, b, v, h] = computation;
  Term bound = two_to(bits);
  return {of_operator(bitwise_name(opcode) + "_below_power", h, {bound, binary_proof(bits)}),
          implies(lt(a, bound), implies(lt(b, bound), lt(v, bound)))};
}

std::vector<Fact> power_facts(Term n, unsigned bits) {
  const auto monotone = [](Term low, Term high) {
    Term ordered = le(power_of(low), power_of(high));
    return Fact{call("power_monotone", {low, high}),
                implies(le(number(0), low),
                        implies(le(low, high), implies(le(high, number(31)), ordered)))};
  };
  return {monotone(n, number(bits)), monotone(number(bits), n)};
}

}  // namespace fpcc::solver
