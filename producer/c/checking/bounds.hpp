// Prepares an optimised function for its proof.
#pragma once

#include "producer/c/optimisation/points_to.hpp"

namespace fpcc::c {

// Turns each `access` into the obligation that its bytes lie inside the pointer's own object. Its
// `name` is then that object's, or says what else is wrong.
void make_bounds_explicit(Module& module, Function& function);

// Says what each load from a constant can give.
void describe_tables(const Module& module, Function& function, const PointsTo& points_to);
// Pointers in static variables are kept as distances, so that a module can be placed anywhere.
void relocate_pointers(Module& module, Function& function, const PointsTo& points_to);

// Turns each `loop assigns` into invariants. This must come before the bounds are made explicit.
void make_loop_frames(Module& module, Function& function);
// Adds the obligation that nothing overflows, divides by zero or traps.
void require_completion(Module& module, Function& function);

// For the operators that have a simple condition.
std::optional<Formula> does_not_stop(const Instruction& instruction);
// Asks for the facts that would allow better code.
void add_wishes(Module& module, Function& function);

// Code for the low word of an expression's value.
Value compute_word(Builder& builder, const Formula& expression);
// Puts a test before the instruction, and a trap where the claim is false.
void insert_guard(Module& module, Function& function, Value before, const Formula& claim,
                  Trap cause);

}  // namespace fpcc::c
