// Makes a finished proof smaller and cheaper to check, without changing what it proves.
#pragma once

#include "producer/language/environment.hpp"

namespace fpcc::language {

// The kernel recovers a left-out argument from a goal that unfolds to the expected constant. That
// always gives the same argument if the constant is no definition. The bold way counts on it for
// definitions too, and so now and then gives a proof that the kernel refuses.
enum class Shortening : std::uint8_t { bold, careful };

Term shorten(Term proof, const Environment& environment, Shortening way);

}  // namespace fpcc::language
