// Weighs each use of a guest register by its loop depth, and keeps the heaviest.
#include "machine/translator/register_plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace fpcc::translator {
namespace {

constexpr double turns_per_loop = 8;
constexpr unsigned deepest_loop = 12;
// What a host register must save, in instructions, to repay loading it and storing it on every
// call, and also pushing and popping it.
constexpr double cheap_price = 2;
constexpr double saved_price = 6;

struct Usage {
  double reads = 0;  // other than as the base of a byte address
  double writes = 0;
  double plain_bases = 0;
  double indexed_bases = 0;
};

bool may_repeat_unseen(const Site& site) {
  const Instruction& instruction = site.instruction;
  return instruction.opcode == Opcode::call || instruction.opcode == Opcode::callr ||
         (instruction.opcode == Opcode::jmp && instruction.b != return_register);
}

// How often each site is expected to run. A function, which is taken to last until the next one,
// also counts the loops around its deepest call.
std::vector<double> frequencies(const std::vector<Site>& sites) {
  std::vector<std::optional<unsigned>> call_depth(sites.size());
  for (const Site& site : sites) {
    if (site.instruction.opcode != Opcode::call || !site.target) continue;
    call_depth[*site.target] = std::max(call_depth[*site.target].value_or(0), site.loop_depth);
  }
  const unsigned least_depth = std::ranges::any_of(sites, may_repeat_unseen) ? 1 : 0;
  std::vector<double> result(sites.size());
  unsigned outer_depth = 0;
  for (std::size_t index = 0; index < sites.size(); ++index) {
    outer_depth = call_depth[index].value_or(outer_depth);
    const unsigned depth = least_depth + outer_depth + sites[index].loop_depth;
    result[index] = std::pow(turns_per_loop, std::min(depth, deepest_loop));
  }
  return result;
}

std::array<Usage, register_count> count_uses(const std::vector<Site>& sites) {
  const std::vector<double> frequency = frequencies(sites);
  std::array<Usage, register_count> usage{};
  for (std::size_t index = 0; index < sites.size(); ++index) {
    const Instruction& instruction = sites[index].instruction;
    if (instruction.opcode == Opcode::host) continue;  // it runs outside the native code
    const Operation& row = operation(instruction.opcode);
    const double weight = frequency[index];
    const std::uint32_t read = registers_read(instruction);
    for (Word guest = 0; guest < register_count; ++guest) {
      if ((read >> guest & 1) != 0) usage[guest].reads += weight;
    }
    if (registers_written(instruction) != 0) usage[instruction.a].writes += weight;
    if (row.width > 0 && row.unit == 1) {
      Usage& base = usage[instruction.b];
      base.reads -= weight;
      (instruction.immediate ? base.plain_bases : base.indexed_bases) += weight;
    }
  }
  return usage;
}

}  // namespace

std::vector<Resident> plan_registers(const Listing& listing, std::size_t cheap,
                                     std::size_t available) {
  struct Candidate {
    Resident resident;
    double saving;
  };
  std::vector<Candidate> candidates;
  const std::array<Usage, register_count> usage = count_uses(listing.sites);
  for (std::uint8_t guest = 0; guest < register_count; ++guest) {
    const Usage& use = usage[guest];
    const double bases = use.plain_bases + use.indexed_bases;
    const bool wants_pointer = use.indexed_bases > use.writes + cheap_price;
    if (wants_pointer) {
      candidates.push_back({{guest, true, false}, bases + use.indexed_bases - use.writes});
    }
    // A value that is written to memory also delays its next use.
    const double saving = use.reads + 2 * use.writes + (wants_pointer ? 0 : bases);
    candidates.push_back({{guest, false, use.writes > 0}, saving});
  }
  std::ranges::stable_sort(candidates, std::greater{}, &Candidate::saving);

  std::vector<Resident> residents;
  for (const Candidate& candidate : candidates) {
    const double price = residents.size() < cheap ? cheap_price : saved_price;
    if (residents.size() == available || candidate.saving <= price) break;
    residents.push_back(candidate.resident);
  }
  return residents;
}

}  // namespace fpcc::translator
