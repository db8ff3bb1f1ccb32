// Running a module's code by the stepper, on processors for which there is no translator.
#include "machine/translation.hpp"

namespace fpcc {

Translation::Translation(std::span<const CodeSegment> segments, std::span<const Word>) {
  for (const CodeSegment& segment : segments) {
    const std::uint64_t low = std::uint64_t{4} * segment.base;
    permissions_.executable.add(low, low + 4 * segment.words.size());
  }
  permissions_.readable.add(0, end_of_addresses);
  permissions_.writable.add(0, end_of_addresses);
}

}  // namespace fpcc
