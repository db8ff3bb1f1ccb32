// Small random changes to each part of a binary. Most leave it well formed, so that the verdict
// falls to the kernel.
#pragma once

#include "consumer/reader/binary.hpp"
#include "tests/trial/random_arguments.hpp"

namespace fpcc::test {

void mutate_code(Module& module, Random& random);
void mutate_layout(Module& module, Random& random);  // constants, segments, entry points
void mutate_signature(Module& module, Random& random);
void mutate_policy(Policy& policy, Random& random);  // so that it demands more
void mutate_declarations(std::string& section, Random& random);

}  // namespace fpcc::test
