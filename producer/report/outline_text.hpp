// What `fpcc explain` prints: the code, with what holds before each instruction.
#pragma once

#include "producer/report/annotated_code.hpp"

namespace fpcc::report {

// Safe for a terminal.
std::string outline_text(const Module& module, const std::vector<Outline>& outlines);

}  // namespace fpcc::report
