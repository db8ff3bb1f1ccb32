// Assembles a source and analyses it, for the tests of inference.
#pragma once

#include <cstdint>
#include <filesystem>
#include <random>
#include <string>
#include <vector>

#include "producer/inference/analysis.hpp"
#include "producer/inference/lowering/lowering.hpp"

namespace fpcc::inference::testing {

struct Subject {
  explicit Subject(const std::string& source, bool observes_everything = false);

  [[nodiscard]] const Entry& entry() const { return program.module.entries.at(0); }
  [[nodiscard]] std::size_t block_at(const std::string& label) const;
  // Over the routine's variables. Parameters have their names, and r0 to r31 are current values.
  [[nodiscard]] std::string print(const Formula& condition) const;
  [[nodiscard]] std::vector<std::string> print(const std::vector<Formula>& conditions) const;

  Program program;
  FlowGraph graph;
  Lowered lowered;
};

// The sources in loops/, each of which is safe unless FAULT is defined.
std::vector<std::filesystem::path> loop_sources();

std::string read_source(const std::filesystem::path& path);

// Small numbers and the edges of both windows, mostly.
Word awkward_word(std::mt19937& random);

// Runs the subject on the stepper with random arguments, and requires every sure fact that it
// passes. Gives the number of facts checked.
std::size_t check_against_run(const Subject& subject, const Analysis& analysis,
                              std::mt19937& random);

}  // namespace fpcc::inference::testing
