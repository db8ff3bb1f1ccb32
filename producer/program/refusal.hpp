// A source that is not proved, with the parts of the message as data for pages and for JSON.
#pragma once

#include <memory>
#include <optional>

#include "consumer/error.hpp"
#include "consumer/reader/module.hpp"
#include "producer/program/outline.hpp"

namespace fpcc {

struct ShownValue {
  std::string name{};
  std::string value{};  // a number or a list of numbers, as in JSON; else words
};

struct PathStep {
  SourcePlace place{};
  std::optional<Word> offset{};  // of the instruction, if there is machine code yet
  std::string event{};           // such as "taken"
  std::vector<ShownValue> values{};
  bool follows_gap = false;  // the steps just before it are not listed
};

struct Evidence {
  enum Kind : std::uint8_t {
    none,
    possible,  // values that the solver could not rule out
    state,     // values that meet every invariant that is known, and break the obligation
    run,       // arguments on which the source was seen to fail
  };
  Kind kind = none;
  std::string function{};
  std::vector<ShownValue> arguments{};
  std::size_t calls = 1;             // with those arguments, of which the last fails
  std::vector<ShownValue> values{};  // where it fails
  std::vector<PathStep> path{};      // from the function's start
  SourcePlace place{};
  Outline outline{};  // the files, and with machine code also its places and labels
  Module module{};    // empty if the source was refused before it became machine code
};

// The message begins with the place and the cause.
struct Refusal : Error {
  Refusal(const std::string& message, Evidence found)
      : Error(Failure::rejected, message),
        evidence(std::make_shared<const Evidence>(std::move(found))) {}
  std::shared_ptr<const Evidence> evidence;
};

}  // namespace fpcc
