// The functions and lemmas that a source declares for its contracts.
#pragma once

#include <string>
#include <vector>

#include "consumer/reader/module.hpp"

namespace fpcc {

struct NamedFunction {
  std::string name{};
  std::vector<std::string> parameters{};
  Formula definition{};  // an `invoke`
  std::string place{};   // such as "sum.c:3", for messages
};

// Its claim holds whatever integers its slots are, and whatever the two memories hold.
struct StatedLemma {
  std::string name{};
  std::vector<std::string> variables{};  // slots 0 and up
  Formula claim{};
  std::string place{};
  bool is_assertion = false;  // then it is a lemma only if it has an explicit proof
};

// A lemma's claim for given values, which is known from there on.
struct Citation {
  std::size_t lemma = 0;
  std::vector<Formula> arguments{};
};

// A text in the proof language. Its lemma of the same name is the proof of a stated one.
struct ExplicitProofs {
  std::string name{};
  std::string text{};
};

struct SourceTheory {
  std::vector<NamedFunction> functions{};
  std::vector<StatedLemma> lemmas{};  // each may rely on those before it
  ExplicitProofs proofs{};
};

// In a hint, an `earlier` with one of these values reads the memory as it was on entering the loop,
// or as it is at the hint.
constexpr std::int64_t at_loop_entry = 1;
constexpr std::int64_t at_present = 2;
// With this value or a higher one, it reads the memory as it was at the mark of that number.
constexpr std::int64_t first_mark = std::int64_t{1} << 48;

}  // namespace fpcc
