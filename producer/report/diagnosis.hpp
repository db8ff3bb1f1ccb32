// Why a source was not certified, taken apart into its place, its cause and any evidence.
#pragma once

#include "producer/program/refusal.hpp"

namespace fpcc::report {

struct Diagnosis {
  Failure failure = Failure::rejected;
  std::string message{};
  std::string file{};  // empty if the message names no place
  std::size_t line = 0;
  std::size_t column = 0;  // or 0
  std::string cause{};     // the message's first line, without the place
  Evidence evidence{};     // its place has no line unless it is in one of its files
};

// `read` are the files that the command was given, for a message that comes with none.
Diagnosis diagnose(const Error& error, const std::vector<SourceText>& read);

std::string to_json(const Diagnosis& diagnosis);

}  // namespace fpcc::report
