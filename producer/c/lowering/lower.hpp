// Lowers the syntax tree to the intermediate form, with helpers inlined and an obligation for every
// access. The result has variables, and is not yet in SSA form.
#pragma once

#include <set>

#include "producer/c/ir/ir.hpp"
#include "producer/c/syntax/tree.hpp"

namespace fpcc::c {

// Procedures that are named in `not_borrowing` are passed every pointer as it is.
Module lower(Unit& unit, const std::vector<Signature>& hosts,
             const std::set<std::string>& not_borrowing, const ExplicitProofs& proofs,
             bool must_return);

}  // namespace fpcc::c
