// Makes the records of a live call: everything that the guest can see and the host chose.
#pragma once

#include <span>

#include "consumer/trace/records.hpp"

namespace fpcc {

// Of the call that the boundary has just entered.
CallRecord observe_call(const Boundary& boundary, const PreparedEntry& entry,
                        std::span<const Argument> arguments, std::uint64_t fuel);

// Of a host function that has just ended.
AnswerRecord observe_answer(Word import, const HostCall& call, HostAnswer answer);

// Of the call that the boundary has just left. Replay makes this record too, and compares.
OutcomeRecord observe_outcome(const Boundary& boundary, const Signature& signature,
                              const Outcome& outcome);

}  // namespace fpcc
