// Calls a packet filter. One with the signature of the `packet` policy that stores nothing is
// called at a fraction of the usual cost.
#pragma once

#include "consumer/sandbox/sandbox.hpp"
#include "machine/pure_function.hpp"

namespace fpcc {

class PacketFilter {
 public:
  // The sandbox must outlive this. Throws Failure::unusable if the entry point is not a filter.
  explicit PacketFilter(Sandbox& sandbox, std::string_view entry = {});

  // The verdict, or nothing if the call stopped. A packet that lies in the sandbox is not copied.
  [[gnu::always_inline]] std::optional<Word> operator()(std::span<const std::uint8_t> packet,
                                                        Word wire_length) const {
    // All that `Pre` asks of the registers that a pure function reads.
    const Word address = sandbox_.boundary_.address_in_place(Argument(packet));
    if (address != 0 && pure_ && sandbox_.plain_engine_ != nullptr) [[likely]] {
      const std::int64_t verdict = pure_->run(address, static_cast<Word>(packet.size()),
                                              wire_length, origin_, sandbox_.fuel_);
      if (verdict != PureFunction::gave_up) [[likely]]
        return static_cast<Word>(verdict);
    }
    return call(packet, wire_length);
  }

  // Sets the verdict of each, to 0 where the call stopped, and gives the number of stops.
  std::size_t burst(std::span<BurstPacket> packets) const;

  [[nodiscard]] const Outcome& last_stop() const { return last_stop_; }

 private:
  std::optional<Word> call(std::span<const std::uint8_t> packet, Word wire_length) const;

  Sandbox& sandbox_;
  const Function& function_;
  std::uint8_t* origin_;
  std::optional<PureFunction> pure_;
  mutable Outcome last_stop_;
};

}  // namespace fpcc
