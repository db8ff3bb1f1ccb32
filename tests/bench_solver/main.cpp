// Times the solver on the kind of obligation that a program gives, among ever more facts.
#include <cstdio>
#include <ctime>

#include "producer/solver/solver.hpp"

namespace {

using namespace fpcc::logic;
using fpcc::solver::Fact;
using fpcc::solver::Solver;

struct Obligation {
  std::vector<Fact> facts;
  Term goal = nullptr;
};

// A run of loads from a buffer. Each adds to an offset, with wrapping, and tests the sum.
Obligation loads(int count, bool is_opaque) {
  Obligation result;
  const auto know = [&](Term claim) { result.facts.push_back({fresh_variable("h"), claim}); };
  const auto word = [&](const char* name) {
    Term x = fresh_variable(name);
    know(conjunction(le(integer(0), x), le(x, integer(0xffffffff))));
    return x;
  };
  Term base = word("base");
  Term length = word("length");
  know(le(add(base, length), integer(0x7fffffff)));
  Term offset = integer(0);
  for (int i = 0; i < count; ++i) {
    Term byte = word("byte");
    Term sum = word("sum");
    Term exact = add(offset, byte);
    know(le(byte, integer(255)));
    know(le(sum, exact));
    know(disjunction(eq(sum, exact), eq(sum, sub(exact, integer(0x100000000)))));
    know(le(add(sum, integer(2)), length));
    offset = sum;
  }
  Term address = word("address");
  know(eq(address, add(base, offset)));
  result.goal = lt(add(address, integer(1)), add(base, length));
  if (is_opaque) {
    Term readable = call("readable", {address});
    know(implies(le(base, address), implies(result.goal, readable)));
    result.goal = readable;
  }
  return result;
}

template <typename Query>
double milliseconds_each(int count, bool is_opaque, const Query& query) {
  constexpr int repeats = 20;
  const std::clock_t start = std::clock();
  for (int i = 0; i < repeats; ++i) {
    if (!query(loads(count, is_opaque))) return -1;
  }
  return 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / repeats;
}

}  // namespace

int main() {
  Solver solver;
  const auto decide = [&](const Obligation& obligation) {
    std::vector<Term> claims;
    for (const Fact& fact : obligation.facts) claims.push_back(fact.claim);
    return solver.decide(claims, obligation.goal).verdict == fpcc::solver::Verdict::valid;
  };
  const auto prove = [&](const Obligation& obligation) {
    return solver.prove(obligation.facts, obligation.goal) != nullptr;
  };
  std::printf("CPU milliseconds a query (-1: not settled)\n");
  std::printf("facts   decide    prove  prove an opaque goal\n");
  for (const int count : {1, 4, 16, 64, 256}) {
    std::printf("%5zu %8.2f %8.2f %8.2f\n", loads(count, false).facts.size(),
                milliseconds_each(count, false, decide), milliseconds_each(count, false, prove),
                milliseconds_each(count, true, prove));
  }
}
