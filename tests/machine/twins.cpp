// The comparison of the two engines.
#include "tests/machine/twins.hpp"

#include <doctest/doctest.h>

#include <cstring>
#include <sstream>

namespace fpcc::test {
namespace {

constexpr std::size_t largest_data = 4096;

constexpr auto noise = [] {
  std::array<std::uint8_t, largest_data> bytes{};
  for (Word i = 0; i < bytes.size(); ++i) {
    bytes[i] = static_cast<std::uint8_t>((i + 1) * 0x9e3779b9 >> 24);
  }
  return bytes;
}();

void print(std::ostream& out, const char* title, const MachineState& state) {
  out << title << ": pc " << std::hex << state.pc << ", registers";
  for (const Word value : state.registers) out << ' ' << value;
  out << '\n';
}

}  // namespace

HostReply DigestHost::call(Word index, const Registers& registers, GuestMemory&) {
  if (index > 0) return {index == 1 ? HostReply::Kind::stop : HostReply::Kind::refuse};
  Word digest = 0;
  for (const Word value : registers) digest = 31 * digest + value;
  return {HostReply::Kind::answer, digest};
}

void Twins::add_data(std::uint64_t low, std::uint64_t high) {
  stepped_.map(low, high);
  translated_.map(low, high);
  permissions_.readable.add(low, high);
  permissions_.writable.add(low, high);
}

void Twins::clear_data() {
  permissions_.readable.clear();
  permissions_.writable.clear();
}

void Twins::load(const std::vector<Piece>& pieces, const Words& entries) {
  pieces_ = pieces;
  permissions_.executable.clear();
  std::vector<CodeSegment> segments;
  for (const auto& [base, words] : pieces) {
    stepped_.load_words(base, words);
    translated_.load_words(base, words);
    permissions_.executable.add(std::uint64_t{4} * base, 4 * (base + words.size()));
    segments.push_back({base, words});
  }
  translation_.emplace(segments, entries);
}

void Twins::refill() {
  for (const auto [low, high] : permissions_.writable.ranges()) {
    REQUIRE(high - low <= largest_data);
    std::memcpy(stepped_.at(low), noise.data(), high - low);
    std::memcpy(translated_.at(low), noise.data(), high - low);
  }
}

Outcome Twins::compare(const MachineState& start, std::uint64_t fuel) {
  refill();
  DigestHost host;
  MachineState expected_state = start;
  const Outcome expected = run_stepper(expected_state, stepped_, permissions_, &host, fuel);
  if (expected.ending == Ending::not_readable || expected.ending == Ending::not_writable) {
    return compare(start, expected.steps);
  }
  MachineState state = start;
  const Outcome outcome =
      translation_ ? translation_->run(state, translated_, &host, fuel) : Outcome{};

  bool same_memory = true;
  for (const auto [low, high] : permissions_.writable.ranges()) {
    same_memory &= std::memcmp(stepped_.at(low), translated_.at(low), high - low) == 0;
  }
  if (outcome != expected || state != expected_state || !same_memory) {
    std::ostringstream report;
    report << "stepper " << describe(expected, expected_state, stepped_) << "\ntranslation "
           << describe(outcome, state, translated_) << "\nfuel " << fuel << ", memory "
           << (same_memory ? "agrees\n" : "differs\n");
    print(report, "start", start);
    print(report, "stepper", expected_state);
    print(report, "translation", state);
    for (const Piece& piece : pieces_) {
      std::int64_t address = piece.base;
      for (const Word word : piece.words) {
        report << address << "  " << disassemble(word, address) << '\n';
        ++address;
      }
    }
    FAIL(report.str());
  }
  return expected;
}

}  // namespace fpcc::test
