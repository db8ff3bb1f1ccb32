// Decides which functions are inlined, and which are procedures that are called by contract.
#pragma once

#include <set>

#include "producer/c/syntax/tree.hpp"

namespace fpcc::c {

// Enough functions to break every cycle of calls, and those too large to copy for each call.
// Callers come before their callees, as far as cycles allow.
std::vector<const Definition*> choose_procedures(const Unit& unit);

// The pointer parameters that are only ever dereferenced, and point to something small.
std::set<std::size_t> borrowable_parameters(Unit& unit, const Definition& definition);

// Numbers that may well bound a value: the lengths of arrays, and constants in comparisons.
std::vector<std::int64_t> likely_limits(const Unit& unit);

// Whether the one is the other, or calls it, directly or not.
bool reaches(const Definition& caller, const Definition& callee);

}  // namespace fpcc::c
