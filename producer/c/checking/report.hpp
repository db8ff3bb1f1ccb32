// The message for a refused source, in the terms of C.
#pragma once

#include "producer/c/checking/proof.hpp"
#include "producer/c/checking/witness.hpp"
#include "producer/program/refusal.hpp"

namespace fpcc::c {

std::string report_witness(const Module& module, const Witness& witness);
std::string report_shortfall(const Module& module, const Function& function,
                             const Shortfall& shortfall);

// What a value holds in a run from `entry`. Nothing for a pointer that is near none of its buffers.
std::optional<std::string> held_text(const Signature& entry, const Instruction& value, Word held,
                                     bool is_signed);
// Of the variables in the part of the claim that is false.
std::vector<ShownValue> failing_values(const Module& module, const Witness& witness);

// The same messages, with the path to the failure.
Refusal refusal(const Module& module, const Witness& witness);
Refusal refusal(const Module& module, const Function& function, const Shortfall& shortfall);

}  // namespace fpcc::c
