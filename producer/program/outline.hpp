// The producer's account of a proof, which travels in a note that nothing checks.
// docs/formats.md gives the layout.
#pragma once

#include <cstdint>
#include <string_view>

#include "producer/program/source_map.hpp"

namespace fpcc {

struct OutlinedObligation {
  std::string demand{};  // in words
  std::string claim{};   // what was proved to meet it
  bool operator==(const OutlinedObligation&) const = default;
};

// Just before an instruction. One that is proved on several paths apart has a point for each.
struct OutlinedPoint {
  Word offset = 0;
  std::vector<std::string> given{};
  std::vector<std::string> inferred{};
  bool is_cut_short = false;  // more is known than is listed
  std::vector<OutlinedObligation> obligations{};
  std::vector<std::string> names{};  // such as "i is r3"
  std::vector<Word> jumps{};         // where a jump through a register can go
  bool operator==(const OutlinedPoint&) const = default;
};

struct OutlinedProcedure {
  Word offset = 0;
  std::string name{};
  std::string signature{};
  std::vector<OutlinedPoint> points{};  // by offset
  bool operator==(const OutlinedProcedure&) const = default;
};

// Of one module. Offsets count words from its base.
struct Outline {
  Word base = image_start / 4;
  std::string policy{};
  std::vector<SourceText> files{};
  std::vector<SourcePlace> places{};             // by offset
  std::map<std::int64_t, std::string> labels{};  // those of imports are at negative offsets
  std::vector<OutlinedProcedure> procedures{};
  bool operator==(const Outline&) const = default;
};

constexpr const char* outline_note = "outline";

// Leaves out the sources, and if need be all the rest, rather than crowd the proof out of a binary.
std::string write_outlines(std::vector<Outline> outlines);
// Every file number and offset of the result is in range. Throws Failure::malformed.
std::vector<Outline> read_outlines(std::string_view note);

}  // namespace fpcc
