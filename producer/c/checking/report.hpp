// The message for a refused source, in the terms of C.
#pragma once

#include "producer/c/checking/proof.hpp"
#include "producer/c/checking/witness.hpp"

namespace fpcc::c {

std::string report_witness(const Module& module, const Witness& witness);
std::string report_shortfall(const Module& module, const Function& function,
                             const Shortfall& shortfall);

}  // namespace fpcc::c
