// What the loader requires of a module as plain data, so that the call boundary can make the
// theorem's precondition true.
#pragma once

#include "consumer/reader/module.hpp"

namespace fpcc {

bool same_contract(const Signature& a, const Signature& b);  // names and the stack's size aside

// Both throw Failure::rejected.
void validate(const Signature& signature);
void validate(const Module& module, const Policy& policy);

}  // namespace fpcc
