// Names are the binary's own, and no part of the theorem. A result named `0`, or `y > 0 && y`,
// would make a printed contract seem to say what was never proved.
#pragma once

#include "consumer/reader/module.hpp"

namespace fpcc {

// Gives each parameter and result a name of its own that is an identifier and no keyword, keeping
// those that are. An entry point's name is put in quotes unless it is one word.
Signature with_plain_names(Signature signature);

}  // namespace fpcc
