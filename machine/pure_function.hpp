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

class PureFunction {
 public:
  static constexpr std::int64_t gave_up = -1;

  // Nothing unless the code, entered at its first word, is of that kind and can run natively.
  static std::optional<PureFunction> translate(CodeSegment code);

  // The r0 with which the stepper would return to r7, or `gave_up`. Every load must be from mapped
  // memory, which only a proof makes true.
  std::int64_t run(Word r0, Word r1, Word r2, std::uint8_t* origin, std::uint64_t fuel) const {
    // The fuel register is signed, so it may give up if the fuel is near 2^63 or more.
    return native_(r0, origin, r1, r2, fuel);
  }

 private:
  using Native = std::int64_t (*)(Word, std::uint8_t*, Word, Word, std::uint64_t);
  explicit PureFunction(std::shared_ptr<void> pages)
      : native_(reinterpret_cast<Native>(pages.get())), pages_(std::move(pages)) {}

  Native native_;
  std::shared_ptr<void> pages_;
};

}  // namespace fpcc
