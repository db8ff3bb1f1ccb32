// A faster way into code that only reads memory and computes r0 from r0, r1 and r2, as a filter
// does.
//
// Such a run leaves no trace but its result, so all its registers can live in host registers and
// none need be loaded or stored. At anything unusual, such as a stop or low fuel, it gives up, and
// the caller makes the same call again in the ordinary way.
#pragma once

#include <optional>

#include "machine/translation.hpp"

namespace fpcc {

// One call of a burst: r0 is the guest's address of `bytes`, and r1 and r2 are the two lengths.
struct BurstPacket {
  const std::uint8_t* bytes = nullptr;
  Word captured = 0;
  Word wire_length = 0;
  Word verdict = 0;
};

class PureFunction {
 public:
  static constexpr std::int64_t gave_up = -1;

  // Nothing unless the code, entered at its first word, is of that kind and can run natively.
  static std::optional<PureFunction> translate(CodeSegment code);

  // The r0 with which the stepper would return to r7, or `gave_up`. Every load must be from mapped
  // memory, which only a proof makes true.
  std::int64_t run(Word r0, Word r1, Word r2, std::uint8_t* origin, std::uint64_t fuel) const {
    // The fuel register is signed, so it may give up if the fuel is near 2^63 or more.
    return reinterpret_cast<Single>(single_.get())(r0, origin, r1, r2, fuel);
  }

  // Runs each in turn with no return in between, and gives how many got their verdict. It gives up
  // at one that does not lie in the `size` bytes from arguments_start, too.
  std::size_t run(std::span<BurstPacket> packets, std::uint8_t* origin, std::uint64_t size,
                  std::uint64_t fuel) const {
    if (packets.empty() || !burst_) return 0;
    BurstPacket* first = packets.data();
    const auto native = reinterpret_cast<Burst>(burst_.get());
    return static_cast<std::size_t>(native(first, origin, first + packets.size(), size, fuel) -
                                    first);
  }

 private:
  using Single = std::int64_t (*)(Word, std::uint8_t*, Word, Word, std::uint64_t);
  using Burst = BurstPacket* (*)(BurstPacket*, std::uint8_t*, BurstPacket*, std::uint64_t,
                                 std::uint64_t);
  PureFunction(std::shared_ptr<void> single, std::shared_ptr<void> burst)
      : single_(std::move(single)), burst_(std::move(burst)) {}

  std::shared_ptr<void> single_;
  std::shared_ptr<void> burst_;  // null if no host register is left to walk the packets
};

}  // namespace fpcc
