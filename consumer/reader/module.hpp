// Modules, signatures and policies as plain data. policy/logic gives them their meaning.
#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "machine/layout.hpp"

namespace fpcc {

// An Expr, Condition or Shape of the logic. The kernel checks that the three are not mixed up.
struct Formula {
  // clang-format off
  enum Kind : std::uint8_t {
    number, slot, extended, element, plus, minus, times, quotient, remainder,
    choice, earlier, push, invoke, again,
    always, at_most, same, conjunction, disjunction, negation, every, some_of,
    int_shape, con_shape, ref_shape, offset_shape, union_shape, intersection_shape, rec_shape,
    self_shape
  };
  // clang-format on
  Kind kind = always;
  std::int64_t value = 0;
  std::vector<Formula> operands{};
  bool operator==(const Formula&) const = default;
};

struct FormulaForm {
  std::string_view constructor;
  bool has_value;
  std::size_t operands;
};

// Indexed by Formula::Kind.
// clang-format off
constexpr std::array<FormulaForm, 30> formula_forms{{
    {"number", true, 0}, {"slot", true, 0}, {"extended", true, 1}, {"element", true, 1},
    {"plus", false, 2}, {"minus", false, 2}, {"times", false, 2}, {"quotient", false, 2},
    {"remainder", false, 2}, {"choice", false, 4}, {"earlier", false, 1}, {"push", false, 2},
    {"invoke", false, 2}, {"again", false, 0}, {"always", false, 0}, {"at_most", false, 2},
    {"same", false, 2}, {"conjunction", false, 2}, {"disjunction", false, 2},
    {"negation", false, 1}, {"every", true, 3}, {"some_of", true, 3}, {"int_shape", false, 0},
    {"con_shape", true, 0}, {"ref_shape", false, 1}, {"offset_shape", true, 1},
    {"union_shape", false, 2}, {"intersection_shape", false, 2}, {"rec_shape", false, 1},
    {"self_shape", true, 0}}};
// clang-format on

constexpr std::int64_t result_slots = 32;  // slot 32 + r is register r at the return
constexpr std::int64_t bound_slots = 128;  // the text reader numbers quantifiers from here
constexpr std::size_t max_formula_depth = 200;

struct Parameter {
  enum Kind : std::uint8_t { scalar, buffer, structured, fixed, label };
  Kind kind = scalar;
  std::string name{};
  Word reg = 0;
  Word size = 4;  // in bytes, of a scalar or of a buffer's element
  bool is_signed = false;
  bool is_writable = false;
  // A buffer's length in elements, a structured value's shape, a fixed value as a number, or a
  // label's distance from the entry point as a number.
  Formula detail{};
};

struct Signature {
  std::string name{};
  std::vector<Parameter> parameters{};
  std::vector<Parameter> results{};
  Formula precondition{};
  Formula postcondition{};
  Word stack = 0;  // bytes that the caller must provide
};

enum class Region : std::uint8_t { code, constants, data, arguments, stack, heap, anywhere };
constexpr std::array<std::string_view, 7> region_names{"code",  "constants", "data",    "arguments",
                                                       "stack", "heap",      "anywhere"};

using Regions = std::bitset<region_names.size()>;
inline bool grants(Regions regions, Region region) {
  return regions[static_cast<std::size_t>(region)];
}

struct Segment {
  Region region = Region::code;  // code, constants or data
  Word base = 0;                 // in words, as is the size
  Word size = 0;
  std::vector<Word> words{};  // only data may list fewer than `size`; the rest starts as zero
};

struct Entry {
  Word address = 0;
  Signature signature{};
};

struct Module {
  std::vector<Segment> segments{};  // in ascending order
  std::vector<Entry> entries{};
  std::vector<Signature> imports{};            // HOST n calls imports[n]
  std::map<std::string, std::string> notes{};  // untrusted, and no part of the theorem
};

struct Policy {
  std::string name{};
  std::string text{};
  Regions reads{};
  Regions writes{};
  bool checks_results = true;
  bool is_total = false;
  std::vector<Signature> hosts{};
  std::vector<Signature> demands{};  // one named "*" applies to every entry point
};

}  // namespace fpcc
