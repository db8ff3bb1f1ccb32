// What the kernel's constants are called in Coq. Text from a binary reaches the file only here.
#pragma once

#include <string>
#include <unordered_map>

#include "consumer/kernel/term.hpp"

namespace fpcc::coq {

// A name of the policy text: the same, but for `.` and Coq's keywords.
std::string policy_name(std::string_view name);

// Any text, as a comment that it cannot end.
std::string comment(std::string_view text);

class Names {
 public:
  void set(const kernel::Constant* constant, std::string name) {
    names_[constant] = std::move(name);
  }
  // p'NUMBER_ and the letters and digits of its own name, so that it can hide no other.
  void set_untrusted(const kernel::Constant* constant);
  [[nodiscard]] std::string of(const kernel::Constant* constant) const;  // by default, the policy's

 private:
  std::unordered_map<const kernel::Constant*, std::string> names_;
};

// Has Coq unfold this definition before earlier ones, as the kernel does.
std::string unfolding_order(const kernel::Constant* definition, const Names& names);

}  // namespace fpcc::coq
