// Each default limit of docs/trust.md ends in a refusal, in a process whose memory and processor
// time the system caps. The caps are there to turn a runaway into a failure; they are no benchmark.
#include <doctest/doctest.h>

#include "producer/program/binary_writer.hpp"
#include "tests/loader/raw_terms.hpp"
#include "tests/support/shell.hpp"
#include "tests/trial/stored.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

using enum TermOpcode;

const std::string capped = "ulimit -t 60; ulimit -v 3145728; fpcc check --policy packet ";
const std::uint64_t prop = code(other, 0);
const std::uint64_t type = code(other, 1);
const std::uint64_t pi = code(other, 2);

struct Bombs : Shell {
  Binary binary = read_binary(stored("filter.pcc"));

  std::string checking(const std::string& lemmas) {
    binary.lemmas = lemmas;
    return capped + write("bomb.pcc", write_binary(binary));
  }
};

// `Prop -> Prop`, then that to itself, and so on.
std::string doubled(int times) {
  std::string terms = numbers({prop});
  for (int i = 0; i < times; ++i) terms += numbers({code(earlier, 0), pi});
  return terms;
}

}  // namespace

TEST_CASE_FIXTURE(Bombs, "an honest binary is accepted under the caps") {
  CHECK_SAYS(checking(stored("shared.lemmas")), 0, "is proved safe");
}

TEST_CASE_FIXTURE(Bombs, "the size of the file") {
  CHECK_SAYS("truncate -s 100G large.pcc; " + capped + "large.pcc", 1, "larger than the limit");
  CHECK_SAYS(capped + "/dev/zero", 1, "larger than the limit");
}

TEST_CASE_FIXTURE(Bombs, "nesting") {
  const std::string deep = std::string(1'000'001, static_cast<char>(prop)) +
                           std::string(1'000'000, static_cast<char>(pi));
  CHECK_SAYS(checking(numbers({0}) + nameless_lemma(deep + numbers({prop}))), 1,
             "limit on nesting");
}

TEST_CASE_FIXTURE(Bombs, "steps, spent in many declarations that each need little memory") {
  std::string lemmas = numbers({0});
  for (int i = 0; i < 10'000; ++i)
    lemmas +=
        numbers({0}) + text(numbers({1}) + text(std::to_string(i)) + numbers({type}) + doubled(14));
  CHECK_SAYS(checking(lemmas), 1, "limit on steps");
}

TEST_CASE_FIXTURE(Bombs, "memory, for values") {
  CHECK_SAYS(checking(numbers({0}) + nameless_lemma(numbers({type}) + doubled(100))), 1,
             "limit on memory");
}

TEST_CASE_FIXTURE(Bombs, "memory, for the terms of the largest file") {
  const std::string terms(max_binary_bytes - 4096, static_cast<char>(prop));
  CHECK_SAYS(checking(numbers({0}) + nameless_lemma(terms)), 1, "limit on memory");
}

TEST_CASE_FIXTURE(Bombs, "memory, for the statement about the most code") {
  Segment& code = binary.module.segments[0];
  code.size = 16'000'000;
  code.words.resize(code.size);
  CHECK_SAYS(checking(stored("shared.lemmas")), 1, "limit on memory");
}

TEST_CASE_FIXTURE(Bombs, "a system with less memory than the limits assume") {
  checking(numbers({0}) + nameless_lemma(numbers({type}) + doubled(100)));
  CHECK_SAYS("ulimit -v 700000; fpcc check --policy packet bomb.pcc", 1, "no more memory");
  CHECK_SAYS("ulimit -v 200000; fpcc check --policy packet bomb.pcc", 1,
             "no room for the checker's stack");
  CHECK_SAYS(
      "ulimit -v 200000; fpcc check --policy packet bomb.pcc --check-depth 20000 --check-memory "
      "50000000",
      1, "limit on memory");
}
