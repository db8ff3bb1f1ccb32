// What a binary says of the policies that it was certified for. This may choose what to report on,
// and never what to run under.
#pragma once

#include "consumer/reader/binary.hpp"

namespace fpcc {

// Their names, or else that of the default.
std::vector<std::string> stock_policies_claimed(const Binary& binary);

// To follow a rejection under `policy`. Empty unless the binary names only other policies.
std::string policy_advice(const Binary& binary, const Policy& policy);

}  // namespace fpcc
